import { api, codeOf } from "../../shared/api.ts";

/** Leaves nothing of this member's in the tab. */
export function startAfresh(): void {
  sessionStorage.clear();
  history.replaceState(null, "", location.pathname + location.hash);
  location.reload();
}

export async function signOut(): Promise<void> {
  await api("POST /console/sign-out").catch((error: unknown) => {
    if (codeOf(error) !== "unauthenticated") throw error;
  });
  startAfresh();
}

export async function signOutEverywhere(): Promise<void> {
  await api("POST /console/sign-out-everywhere");
  startAfresh();
}
