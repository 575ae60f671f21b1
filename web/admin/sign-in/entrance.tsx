// Stands before the console until someone is signed in.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { ApiError, api } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Heading } from "../parts/heading.tsx";
import { Failure, Refusal, worded } from "../parts/loading.tsx";
import { useShared } from "../parts/shared-state.ts";
import { askWhoIsSignedIn, type Self, signedIn } from "../parts/staff.ts";
import { Brand } from "../shell/brand.tsx";
import { loadStudies } from "../shell/study-view.ts";
import { type Arrival, dropArrival, takeArrival } from "./arrival.ts";
import { FirstOwner } from "./first-owner.tsx";
import { stopAwaitingMail } from "./mailed-code.tsx";
import { MailedLink } from "./mailed-link.tsx";
import { Methods } from "./methods.tsx";
import { PassedLink } from "./passed-link.tsx";
import { finishTrip, leftFrom } from "./provider.ts";

type Step =
  | { at: "waiting" | "inside" }
  | { at: "methods" | "failed"; error?: unknown }
  | { at: "mail" | "passed" | "owner"; secret: string };

/** Gives the refusal, if any. Throws if another try might work, and the arrival is then kept for it. */
async function spend(arrival: Arrival): Promise<unknown> {
  const spent = worded({ unauthenticated: say("link_spent"), invalid_code: say("link_spent") });
  const request =
    arrival.from === "provider"
      ? finishTrip(arrival)
      : api("POST /console/sign-in", { body: { code: arrival.secret } }).catch(spent);
  const refusal = await request.catch((error: unknown) => {
    if (error instanceof Refusal || (error instanceof ApiError && [400, 401, 403].includes(error.status))) return error;
    throw error;
  });
  dropArrival(arrival.from === "provider" ? leftFrom() : "");
  return refusal;
}

/** `hasProved` says that the server has just sent its cookie. */
async function nextStep(hasProved: boolean): Promise<Step> {
  const arrival = takeArrival();
  // These wait for a press: a mail scanner opens links, and runs their scripts.
  if (arrival?.from === "mail" || arrival?.from === "passed" || arrival?.from === "owner")
    return { at: arrival.from, secret: arrival.secret };
  const refusal = arrival && (await spend(arrival));
  if (await askWhoIsSignedIn()) {
    stopAwaitingMail();
    await loadStudies();
    return { at: "inside" };
  }
  return { at: "methods", error: refusal ?? ((arrival || hasProved) && new Refusal(say("needs_cookies"))) };
}

export function Entrance({ children }: { children: (self: Self) => JSX.Element }): JSX.Element | null {
  const [step, setStep] = useState<Step>({ at: "waiting" });
  const self = useShared(signedIn);
  const advance = (hasProved = false): Promise<void> =>
    nextStep(hasProved).then(setStep, (error: unknown) => setStep({ at: "failed", error }));
  const goOn = (hasProved: boolean): Promise<void> => {
    dropArrival();
    return advance(hasProved);
  };
  useEffect(() => void advance(), []);
  if (step.at === "inside" && self) return children(self);
  if (step.at === "waiting") return null;
  const onProved = (): Promise<void> => goOn(true);
  return (
    <main class="gate">
      <Brand />
      <div class="card">
        {step.at === "methods" && <Methods refusal={step.error} onProved={onProved} />}
        {step.at === "mail" && <MailedLink token={step.secret} onProved={onProved} />}
        {step.at === "passed" && <PassedLink code={step.secret} onProved={onProved} />}
        {step.at === "owner" && <FirstOwner secret={step.secret} onProved={onProved} />}
        {step.at === "failed" && (
          <>
            <Heading>{say("sign_in")}</Heading>
            <Failure error={step.error} retry={() => advance()} />
          </>
        )}
      </div>
      {step.at !== "methods" && takeArrival() && (
        <button type="button" class="plain" onClick={() => goOn(false)}>
          {say("another_way")}
        </button>
      )}
    </main>
  );
}
