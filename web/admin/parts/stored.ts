// What the browser remembers for the console. A browser may refuse to, and the console then works without.
type Place = "localStorage" | "sessionStorage";

export function recall<T>(place: Place, key: string): T | undefined {
  try {
    return JSON.parse(window[place].getItem(`sayso-console-${key}`) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** False if the browser refused. */
export function remember(place: Place, key: string, value: unknown): boolean {
  try {
    window[place].setItem(`sayso-console-${key}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
