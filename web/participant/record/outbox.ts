// Sends takes, each by itself, and keeps each on the device until the server confirms its checksum.
import { ApiError, api } from "../../shared/api.ts";
import { dropTake, keepTake, keptTakes, type Take } from "./take-store.ts";

const FIRST_WAIT_MS: number = 1000;
const LONGEST_WAIT_MS: number = 60_000;

export interface Parcel {
  take: Take;
  /** If false, it is only in this page's memory. */
  isOnDevice: boolean;
  /** Why the server will not have it. It is offered again when the page next opens. */
  refusal?: ApiError;
}

export class Outbox {
  readonly parcels: Set<Parcel> = new Set();
  /** `failure` is why a take was not accepted just now. */
  onChange: (failure?: ApiError) => void = () => {};
  #round: Promise<void> = Promise.resolve();
  #wait: number = FIRST_WAIT_MS;
  #retry: ReturnType<typeof setTimeout> | undefined;

  static async of(speaker: string): Promise<Outbox> {
    const outbox = new Outbox();
    for (const take of await keptTakes(speaker)) outbox.parcels.add({ take, isOnDevice: true });
    addEventListener("online", () => void outbox.send());
    return outbox;
  }

  async add(take: Take): Promise<void> {
    this.parcels.add({ take, isOnDevice: await keepTake(take) });
    this.onChange();
    void this.send();
  }

  /** Tries every waiting take once, after any round that is under way. */
  send(): Promise<void> {
    this.#round = this.#round.then(async () => {
      clearTimeout(this.#retry);
      for (const parcel of this.waiting) await this.#deliver(parcel);
      this.#wait = this.waiting.length > 0 ? Math.min(this.#wait * 2, LONGEST_WAIT_MS) : FIRST_WAIT_MS;
      if (this.waiting.length > 0) this.#retry = setTimeout(() => void this.send(), this.#wait);
    });
    return this.#round;
  }

  get waiting(): Parcel[] {
    return [...this.parcels].filter((parcel) => !parcel.refusal);
  }

  async #deliver(parcel: Parcel): Promise<void> {
    const { uuid, sitting, task, offsetMs, sha256, capture, wav } = parcel.take;
    const query = { sitting, task, offset_ms: offsetMs, sha256, capture: JSON.stringify(capture) };
    try {
      const receipt = await api("PUT /me/takes/{uuid}", { path: { uuid }, query, wav });
      if (receipt.sha256 !== sha256) return;
      await dropTake(uuid);
      this.parcels.delete(parcel);
      this.onChange();
    } catch (error) {
      const failure = error instanceof ApiError ? error : new ApiError(0);
      if (!mayPass(failure)) parcel.refusal = failure;
      this.onChange(failure);
    }
  }
}

/** A reply that is not the API's own, such as a hotel's sign-in page, counts as `internal`. */
function mayPass({ status, code }: ApiError): boolean {
  return [0, 401, 408, 429].includes(status) || status >= 500 || code === "internal" || code === "checksum_mismatch";
}
