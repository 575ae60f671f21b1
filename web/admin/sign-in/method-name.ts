import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";

const OWN: Map<string, string> = new Map([
  ["link", say("method_link")],
  ["email", say("method_email")],
  ["secret", say("method_secret")],
  ["access", "Cloudflare Access"],
]);

export function nameOfMethod({ id, name }: Schemas["Method"]): string {
  return name ?? OWN.get(id) ?? id;
}
