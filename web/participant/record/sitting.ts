// The consent check, and the sitting that it opens.
import { api, codeOf, type Schemas } from "../../shared/api.ts";
import { leaveFor, type Me, nextAddress, whoAmI } from "../journey.ts";

/** Takes that are not sent by then wait on the device until the consent is answered. */
const LONGEST_DELAY_MS: number = 3000;

export class Sitting {
  readonly facts: Schemas["Sitting"];
  readonly #openedByTimer: number = performance.now();
  readonly #openedByClock: number = Date.now();
  #isEnded: boolean = false;

  constructor(facts: Schemas["Sitting"]) {
    this.facts = facts;
  }

  /** The timer stands still while a device sleeps, and the clock can be set back. The larger is the safe one. */
  get offsetMs(): number {
    return Math.round(Math.max(performance.now() - this.#openedByTimer, Date.now() - this.#openedByClock));
  }

  /** It runs out a minute early, so that no take starts on the very edge. */
  get isOpen(): boolean {
    const length = Date.parse(this.facts.expires_at) - Date.parse(this.facts.opened_at);
    return !this.#isEnded && this.offsetMs < length - 60_000;
  }

  end(): void {
    this.#isEnded = true;
  }
}

export interface Admission {
  me: Me;
  speaker: string;
  /** Missing if no consent applies, or none is agreed. */
  sitting: Sitting | undefined;
}

/** Leaves the page if sign-in, sign-up or a consent is due. `beforeConsent` runs first in the last case. */
export async function checkConsent(beforeConsent: (speaker: string) => Promise<void>): Promise<Admission> {
  const me = await whoAmI();
  if (!me?.speaker_id) return leaveFor(nextAddress(me));
  if (me.consents_due.length > 0) {
    await Promise.race([beforeConsent(me.speaker_id), new Promise((resolve) => setTimeout(resolve, LONGEST_DELAY_MS))]);
    return leaveFor(nextAddress(me));
  }
  try {
    const facts = await api("POST /me/sittings", { body: { device: describeDevice() } });
    return { me, speaker: me.speaker_id, sitting: new Sitting(facts) };
  } catch (error) {
    if (codeOf(error) !== "consent_due") throw error;
    // A version may have gone live between the two questions.
    const now = await whoAmI();
    return now?.consents_due.length === 0
      ? { me, speaker: me.speaker_id, sitting: undefined }
      : leaveFor(nextAddress(now));
  }
}

function describeDevice(): Record<string, unknown> {
  return {
    user_agent: navigator.userAgent,
    screen: `${screen.width}x${screen.height}`,
    touch: navigator.maxTouchPoints > 0,
  };
}
