import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { UnsavedLinks } from "../adding/links.tsx";
import { Progress } from "../jobs/progress.tsx";
import { Opener } from "../parts/dialog.tsx";
import { timeZone, zoneName } from "../parts/formats.ts";
import { Icon, type IconName } from "../parts/icon.tsx";
import { Failure, useAction } from "../parts/loading.tsx";
import { canListen, isAdmin, isProgramAdmin, type Self } from "../parts/staff.ts";
import { signOut } from "../sign-in/sign-out.ts";
import { AccountButton } from "../staff/account.tsx";
import { Brand } from "./brand.tsx";
import { Settings } from "./settings.tsx";
import { StudySwitch } from "./study-switch.tsx";
import { hasStudies } from "./study-view.ts";

export function Sidebar({ section, self }: { section: string; self: Self }): JSX.Element {
  const leaving = useAction();
  const place = (to: string, icon: IconName, name: string): JSX.Element => (
    <a class="button place" href={`#/${to}`} aria-current={section === to ? "page" : undefined}>
      <Icon name={icon} />
      {name}
    </a>
  );
  const zone = (
    <>
      <Icon name="clock" />
      <span>{zoneName(timeZone())}</span>
    </>
  );
  return (
    <header class="sidebar">
      <div>
        <Brand />
        <StudySwitch />
        <nav aria-label={say("menu")}>
          {place("", "overview", say("overview"))}
          {place("participants", "participants", say("participants"))}
          {hasStudies() && place("studies", "studies", say("studies"))}
          {canListen() && place("review", "review", say("review"))}
          {place("export", "download", say("export"))}
          {place("tasksets", "tasksets", say("tasksets"))}
          {place("consents", "consents", say("consents"))}
          {place("invitations", "invitations", say("invitations"))}
          {isAdmin() && place("jobs", "history", say("jobs"))}
          {isAdmin() && place("staff", "staff", say("staff"))}
          {isAdmin() && place("audit", "audit", say("audit"))}
          {isProgramAdmin() && place("deployment", "deployment", say("deployment"))}
        </nav>
        {isAdmin() && (
          <div class="reminders">
            <UnsavedLinks />
            <Progress />
          </div>
        )}
        <div class="own">
          <AccountButton self={self} />
          <Opener class="place" label={zone} name={say("formats_now", { zone: zoneName(timeZone()) })}>
            {(close) => <Settings onClose={close} />}
          </Opener>
          <button type="button" class="place" aria-label={say("sign_out")} onClick={() => leaving.run(signOut)}>
            <Icon name="leave" />
            <span>{say("sign_out")}</span>
          </button>
          <Failure error={leaving.error} />
        </div>
      </div>
    </header>
  );
}
