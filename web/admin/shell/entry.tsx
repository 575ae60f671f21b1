// Signing in with a link's code, and the screen for someone who is not signed in.
import type { JSX } from "preact";
import { api, codeOf } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Heading } from "../parts/heading.tsx";
import { signedInAs } from "../parts/staff.ts";

export type Entry = "signed_in" | "signed_out" | "link_spent";

export function linkCode(): string | null {
  return new URLSearchParams(location.hash.slice(1)).get("code");
}

function refused(error: unknown): false {
  if (codeOf(error) === "unauthenticated" || codeOf(error) === "forbidden") return false;
  throw error;
}

export async function enter(): Promise<Entry> {
  const code = linkCode();
  if (code) {
    await api("POST /console/sign-in", { body: { code } }).catch(refused);
    history.replaceState(null, "", location.pathname);
  }
  const staff = await api("GET /console/me").catch(refused);
  if (!staff) return code ? "link_spent" : "signed_out";
  signedInAs(staff);
  return "signed_in";
}

export function SignedOut({ why }: { why: Entry }): JSX.Element {
  return (
    <div class="card">
      <Heading>{say("sign_in")}</Heading>
      {why === "link_spent" && <p class="notice">{say("link_spent")}</p>}
      <p>{say("how_to_sign_in")}</p>
      <p>
        <code>npx sayso console</code>
      </p>
    </div>
  );
}
