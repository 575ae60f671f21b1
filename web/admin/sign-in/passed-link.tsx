import type { JSX } from "preact";
import { api } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Heading } from "../parts/heading.tsx";
import { Failure, useAction, worded } from "../parts/loading.tsx";

/** The link that an admin made for a colleague, and may well have mailed. */
export function PassedLink({ code, onProved }: { code: string; onProved: () => Promise<void> }): JSX.Element {
  const { run, isBusy, error } = useAction();
  const spend = (): Promise<void> =>
    api("POST /console/sign-in", { body: { code } }).then(onProved, worded({ unauthenticated: say("link_spent") }));
  return (
    <>
      <Heading>{say("sign_in")}</Heading>
      <Failure error={error} />
      <button type="button" class="primary" aria-disabled={isBusy} onClick={() => run(spend)}>
        {say("sign_in_now")}
      </button>
    </>
  );
}
