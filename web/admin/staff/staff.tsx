import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { Opener } from "../parts/dialog.tsx";
import { Heading } from "../parts/heading.tsx";
import { Icon } from "../parts/icon.tsx";
import { signedIn } from "../parts/staff.ts";
import { Tabs } from "../parts/tabs.tsx";
import { Invite } from "./invite.tsx";
import { Members } from "./members.tsx";
import { NewToken } from "./new-token.tsx";
import { MissingAddress } from "./own-address.tsx";
import { Tokens } from "./tokens.tsx";

export function Staff({ tab }: { tab: string }): JSX.Element {
  const isTokens = tab === "tokens";
  const tabs = [
    { href: "#/staff", label: say("members"), isCurrent: !isTokens },
    { href: "#/staff/tokens", label: say("tokens"), isCurrent: isTokens },
  ];
  const label = (
    <>
      <Icon name="add" />
      {isTokens ? say("new_token") : say("invite_staff")}
    </>
  );
  const add = (
    <Opener key={tab} class="primary" label={label}>
      {(close) => (isTokens ? <NewToken onClose={close} /> : <Invite onClose={close} />)}
    </Opener>
  );
  return (
    <>
      <Heading about={say("staff_about")} actions={add}>
        {say("staff")}
      </Heading>
      <Tabs name={say("staff")} of={tabs} />
      {!isTokens && <MissingAddress self={signedIn.value} />}
      {isTokens ? <Tokens /> : <Members />}
    </>
  );
}
