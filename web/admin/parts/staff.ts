// Who is signed in, and what they may do. The server decides; this only hides what it would refuse.
import { api, codeOf, type Schemas } from "../../shared/api.ts";
import { CHOSEN_STUDY } from "./address.ts";
import { SharedState } from "./shared-state.ts";

export type Self = Schemas["SignedInStaff"];

export const signedIn: SharedState<Self | undefined> = new SharedState<Self | undefined>(undefined);

/** False if nobody is. Whoever was stays on the screen then, so that what they typed does too. */
export async function askWhoIsSignedIn(): Promise<boolean> {
  try {
    const self = await api("GET /console/me");
    if (JSON.stringify(self) !== JSON.stringify(signedIn.value)) signedIn.set(self);
    return true;
  } catch (error) {
    if (codeOf(error) === "unauthenticated" || codeOf(error) === "forbidden") return false;
    throw error;
  }
}

/** False while they view one study, as the server then takes them for its staff. */
export function seesWholeProgram(): boolean {
  return signedIn.value?.whole_program === true && !CHOSEN_STUDY;
}

export function isOwner(): boolean {
  return signedIn.value?.role === "owner";
}

/** Also if they are limited to studies. */
export function isAdmin(): boolean {
  return isOwner() || signedIn.value?.role === "admin";
}

/** For what reaches beyond any study. */
export function isProgramAdmin(): boolean {
  return seesWholeProgram() && isAdmin();
}

export function canListen(): boolean {
  return isAdmin() || signedIn.value?.role === "reviewer";
}
