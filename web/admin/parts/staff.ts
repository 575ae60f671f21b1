// What the person who is signed in may do. The server decides; this only hides what it would refuse.
import type { Schemas } from "../../shared/api.ts";

let member: Schemas["SignedInStaff"] | undefined;

export function signedInAs(staff: Schemas["SignedInStaff"]): void {
  member = staff;
}

export function seesWholeProgram(): boolean {
  return member?.whole_program === true;
}

export function canChange(): boolean {
  return seesWholeProgram() && (member?.role === "admin" || member?.role === "owner");
}

export function canListen(): boolean {
  return member !== undefined && member.role !== "viewer";
}
