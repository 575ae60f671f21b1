// A tab holds a take's lock while it records or sends it. The browser lets go of it if the tab dies.
/** Missing before Safari 15.4. */
export const HAS_LOCKS: boolean = "locks" in navigator;

/** Gives a function that lets go, or nothing if another tab has the lock. */
export function lockTake(uuid: string): Promise<(() => void) | undefined> {
  return new Promise((resolve) => {
    const hold = (lock: Lock | null): Promise<void> | undefined =>
      lock ? new Promise((release) => resolve(release)) : void resolve(undefined);
    const withoutLock = (): void => resolve(() => {});
    if (HAS_LOCKS) navigator.locks.request(`sayso-take-${uuid}`, { ifAvailable: true }, hold).catch(withoutLock);
    else withoutLock();
  });
}
