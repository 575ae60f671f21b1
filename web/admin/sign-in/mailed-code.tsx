// Asking for a mail, and typing its code.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { withPlainDigits } from "../../participant/account-number.ts";
import { api } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { readEmail } from "../parts/email.ts";
import { submitting, TextField } from "../parts/field.tsx";
import { Heading } from "../parts/heading.tsx";
import { Failure, useAction, worded } from "../parts/loading.tsx";
import { recall, remember } from "../parts/stored.ts";

const GOOD_FOR_MS: number = 3_600_000;

/** Gives the address that it went to. */
export async function sendMail(typed: string): Promise<string> {
  const email = readEmail(typed);
  const body = { email, language: LANGUAGE };
  await api("POST /console/email", { body }).catch(worded({ bad_request: say("email_flaw") }));
  remember("sessionStorage", "mail", { email, until: Date.now() + GOOD_FOR_MS });
  return email;
}

/** A phone may reload the page while its owner reads their mail. */
export function awaitedMail(): string | undefined {
  const mail = recall<{ email: string; until: number }>("sessionStorage", "mail");
  return mail && mail.until > Date.now() ? mail.email : undefined;
}

export function stopAwaitingMail(): void {
  remember("sessionStorage", "mail", null);
}

interface MailedCodeProps {
  email: string;
  refusal: unknown;
  onProved: () => Promise<void>;
  onBack: () => void;
}

export function MailedCode({ email, refusal, onProved, onBack }: MailedCodeProps): JSX.Element {
  const [code, setCode] = useState("");
  const [isResent, setResent] = useState(false);
  const { run, isBusy, error } = useAction();
  const confirm = async (): Promise<void> => {
    setResent(false);
    const body = { email, code: withPlainDigits(code) };
    await api("POST /console/email/confirm", { body }).catch(worded({ bad_request: say("invalid_code") }));
    await onProved();
  };
  const resend = async (): Promise<void> => {
    setResent(false);
    await sendMail(email);
    setCode("");
    setResent(true);
  };
  const back = (): void => {
    stopAwaitingMail();
    onBack();
  };
  return (
    <form onSubmit={submitting(() => run(confirm))}>
      <Heading>{say("check_mail")}</Heading>
      <p>{say("mail_sent", { email })}</p>
      <TextField
        kind="digits"
        autocomplete="one-time-code"
        required
        label={say("mail_code")}
        value={code}
        onChange={setCode}
      />
      <Failure error={error ?? refusal} />
      <div role="status">{isResent && <p class="notice">{say("mail_resent")}</p>}</div>
      <button type="submit" class="primary" aria-disabled={isBusy}>
        {say("sign_in_now")}
      </button>
      <div class="actions spread others">
        <button type="button" class="plain" onClick={() => run(resend)}>
          {say("mail_again")}
        </button>
        <button type="button" class="plain" onClick={back}>
          {say("another_way")}
        </button>
      </div>
    </form>
  );
}
