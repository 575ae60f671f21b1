import type { JSX } from "preact";
import { api } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Heading } from "../parts/heading.tsx";
import { Failure, Loaded, useAction, useLoad, worded } from "../parts/loading.tsx";

const spent: (error: unknown) => never = worded({ invalid_code: say("link_spent"), bad_request: say("link_spent") });

/** Opening it only asks whose the link is. */
export function MailedLink({ token, onProved }: { token: string; onProved: () => Promise<void> }): JSX.Element {
  const body = { token };
  const whose = useLoad(() => api("POST /auth/email/check", { body }).catch(spent));
  const { run, isBusy, error } = useAction();
  const confirm = (): Promise<void> => api("POST /console/email/confirm", { body }).then(onProved, spent);
  return (
    <>
      <Heading>{say("sign_in")}</Heading>
      <Failure error={error} />
      <Loaded from={whose}>
        {({ email }) => (
          <button type="button" class="primary" aria-disabled={isBusy} onClick={() => run(confirm)}>
            {say("sign_in_as", { email })}
          </button>
        )}
      </Loaded>
    </>
  );
}
