// Where the link from `sayso deploy` leads.
import type { JSX } from "preact";
import { api } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { submitting } from "../parts/field.tsx";
import { Heading } from "../parts/heading.tsx";
import { Failure, useAction, worded } from "../parts/loading.tsx";
import { useOwnAddress } from "../staff/own-address.tsx";

export function FirstOwner({ secret, onProved }: { secret: string; onProved: () => Promise<void> }): JSX.Element {
  const address = useOwnAddress();
  const { run, isBusy, error } = useAction();
  const claim = async (): Promise<void> => {
    const spent = say("owner_link_spent");
    const refused = worded({ unauthenticated: spent, forbidden: spent, taken: spent, bad_request: say("email_flaw") });
    await api("POST /console/claim", { body: { secret, email: address.read() } }).then(onProved, refused);
  };
  return (
    <form onSubmit={submitting(() => run(claim))}>
      <Heading about={say("first_owner_about")}>{say("first_owner")}</Heading>
      {address.fields}
      <Failure error={error} />
      <button type="submit" class="primary" aria-disabled={isBusy}>
        {say("become_owner")}
      </button>
    </form>
  );
}
