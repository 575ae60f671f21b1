// The ways to sign in that the deployment has on.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { submitting, TextField } from "../parts/field.tsx";
import { Heading } from "../parts/heading.tsx";
import { Failure, Loaded, useAction, useLoad } from "../parts/loading.tsx";
import { awaitedMail, MailedCode, sendMail } from "./mailed-code.tsx";
import { nameOfMethod } from "./method-name.ts";
import { leaveFor } from "./provider.ts";

interface MethodsProps {
  /** Why the last try failed. */
  refusal: unknown;
  onProved: () => Promise<void>;
}

export function Methods({ refusal, onProved }: MethodsProps): JSX.Element {
  const offered = useLoad(() => api("GET /console/methods"));
  const [mailedTo, setMailedTo] = useState(refusal ? undefined : awaitedMail);
  const [typed, setTyped] = useState(mailedTo ?? "");
  const [answered, setAnswered] = useState<unknown>();
  const { run, isBusy, error } = useAction();
  const news = refusal === answered ? undefined : refusal;
  const attempt = (work: () => Promise<unknown>): void => {
    setAnswered(refusal);
    void run(work);
  };
  if (mailedTo) {
    return <MailedCode email={mailedTo} refusal={news} onProved={onProved} onBack={() => setMailedTo(undefined)} />;
  }
  const choose = (id: string): Promise<void> =>
    id === "access" ? api("POST /console/access").then(onProved) : leaveFor(id);
  const ways = (methods: Schemas["Method"][]): JSX.Element => {
    const isOn = (wanted: string): boolean => methods.some(({ id }) => id === wanted);
    const buttons = methods.filter(({ id }) => id !== "email" && id !== "link");
    return (
      <div class="ways">
        {buttons.length > 0 && (
          <div class="stack">
            {buttons.map((method) => (
              <button
                key={method.id}
                type="button"
                aria-disabled={isBusy}
                onClick={() => attempt(() => choose(method.id))}
              >
                {say("sign_in_with", { name: nameOfMethod(method) })}
              </button>
            ))}
          </div>
        )}
        {isOn("email") && (
          <form onSubmit={submitting(() => attempt(async () => setMailedTo(await sendMail(typed))))}>
            <TextField
              kind="email"
              autocomplete="email"
              required
              label={say("email")}
              value={typed}
              onChange={setTyped}
            />
            <button type="submit" class="primary" aria-disabled={isBusy}>
              {say("mail_me")}
            </button>
          </form>
        )}
        {isOn("link") && (
          <p class={methods.length > 1 ? "quiet" : undefined}>
            {methods.length > 1 ? say("or_by_link") : say("only_by_link")} <code>npx sayso console</code>
          </p>
        )}
        {methods.length === 0 && <p class="notice">{say("no_methods")}</p>}
      </div>
    );
  };
  return (
    <>
      <Heading>{say("sign_in")}</Heading>
      <Failure error={error ?? news} />
      <Loaded from={offered}>{({ methods }) => ways(methods)}</Loaded>
    </>
  );
}
