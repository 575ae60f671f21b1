import { say } from "../../shared/words.ts";
import { Refusal } from "./loading.tsx";

/** As the server will keep it. Throws on what is plainly no address, which the server would say only in English. */
export function readEmail(typed: string): string {
  const email = typed.trim().toLowerCase();
  if (!/^[^\s@,;<>]+@[^\s@,;<>]+\.[^\s@,;<>.]+$/.test(email)) throw new Refusal(say("email_flaw"));
  return email;
}
