import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { Dialog, Opener } from "../parts/dialog.tsx";
import { Facts, When } from "../parts/facts.tsx";
import { Icon } from "../parts/icon.tsx";
import { Failure, useAction } from "../parts/loading.tsx";
import { isAdmin, type Self } from "../parts/staff.ts";
import { hasStudies } from "../shell/study-view.ts";
import { signOutEverywhere } from "../sign-in/sign-out.ts";
import { Studies } from "./labels.tsx";
import { MissingAddress } from "./own-address.tsx";

/** Shows who is signed in. */
export function AccountButton({ self }: { self: Self }): JSX.Element {
  const [name, role] = [self.email ?? say("account"), say(`role_${self.role}`)];
  const label = (
    <>
      <Icon name="account" />
      <span class="who">
        <bdi>{name}</bdi> <span>{role}</span>
      </span>
    </>
  );
  return (
    <Opener class="place" label={label} name={`${self.email ? say("account_of", { email: name }) : name} ${role}`}>
      {(close) => <Account self={self} onClose={close} />}
    </Opener>
  );
}

function Account({ self, onClose }: { self: Self; onClose: () => void }): JSX.Element {
  const { run, isBusy, error } = useAction();
  const role = (
    <>
      {say(`role_${self.role}`)} <span class="hint">{say(`role_${self.role}_about`)}</span>
    </>
  );
  return (
    <Dialog title={say("account")} onClose={onClose}>
      {isAdmin() && <MissingAddress self={self} />}
      <Facts
        of={[
          [say("email"), self.email && <bdi>{self.email}</bdi>],
          [say("role"), role],
          [say("studies"), hasStudies() && <Studies of={self.studies} />],
          [say("access_ends"), self.expires_at && <When at={self.expires_at} />],
        ]}
      />
      <p class="quiet">{say("sign_out_everywhere_about")}</p>
      <Failure error={error} />
      <button type="button" class="wary" aria-disabled={isBusy} onClick={() => run(signOutEverywhere)}>
        {say("sign_out_everywhere")}
      </button>
    </Dialog>
  );
}
