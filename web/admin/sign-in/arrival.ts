// The secret that a link or a provider puts after the #.
export type Arrival =
  | { from: "link" | "passed" | "mail" | "owner"; secret: string }
  | { from: "provider"; state: string; code?: string; iss?: string; error?: string };

export function arrivalInAddress(): Arrival | undefined {
  if (location.hash.startsWith("#/")) return undefined;
  const { state, code, iss, error, token, owner, invited } = Object.fromEntries(
    new URLSearchParams(location.hash.slice(1)),
  );
  // A provider's answer has a `code` too.
  if (state) return { from: "provider", state, code, iss, error };
  if (token) return { from: "mail", secret: token };
  if (invited) return { from: "passed", secret: invited };
  if (owner) return { from: "owner", secret: owner };
  return code ? { from: "link", secret: code } : undefined;
}

/** Moves it from the address bar to the history entry's state, where it cannot be copied but outlasts a reload. */
export function takeArrival(): Arrival | undefined {
  const arrival = arrivalInAddress();
  if (arrival) history.replaceState({ arrival }, "", location.pathname);
  return history.state?.arrival;
}

/** Once it is spent, or refused for good. `hash` is the screen to show instead. */
export function dropArrival(hash: string = location.hash): void {
  history.replaceState(null, "", location.pathname + location.search + hash);
}
