// A study's ID for someone, as they type it.
import { say } from "../../shared/words.ts";
import { EXTERNAL_ID } from "../invitation.ts";
import { flagField } from "../page.ts";

/** Gives nothing, and says why beside the field, if it cannot be an ID. */
export function readId(input: HTMLInputElement): string | undefined {
  const typed = input.value.replace(/[\p{Cf}\p{Cc}]/gu, "").trim();
  const isId = EXTERNAL_ID.test(typed);
  flagField(input, isId ? "" : say("not_an_id"));
  return isId ? typed : undefined;
}
