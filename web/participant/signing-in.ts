// Exchanges an account number for the cookie, and goes on to the next page.
import { api, type Schemas } from "../shared/api.ts";
import { say } from "../shared/words.ts";
import { signInSecret } from "./account-number.ts";
import { leaveFor, nextAddress, whoAmI } from "./journey.ts";
import { showProblem, whileWaiting } from "./page.ts";

/** With an invitation, creates the account. */
export function signIn(digits: string, invitation?: Schemas["Invitation"]): Promise<void> {
  return withSecret(digits, (secret) =>
    api("POST /auth/account-number", { body: { secret, create: invitation !== undefined, invitation } }),
  );
}

export function withSecret(digits: string, send: (secret: string) => Promise<unknown>): Promise<void> {
  // Stretching the number takes seconds on an old phone.
  return whileWaiting("working", async () => {
    await send(await signInSecret(digits, (await api("GET /auth/account-number")).salt));
  });
}

export async function goOnSignedIn(): Promise<void> {
  const me = await whoAmI();
  if (me) await leaveFor(nextAddress(me));
  showProblem(say("needs_cookies"));
}

/** Browsers keep both their cryptography and the cookie from a plain-HTTP address. */
export function warnIfInsecure(): void {
  if (!isSecureContext) showProblem(say("insecure"));
}
