// The consent check, and the sitting that it opens.
import { api, codeOf, type Schemas } from "../../shared/api.ts";
import { type DeviceNote, deviceNote, forgetSitting } from "../device/notes.ts";
import { type Me, nextAddress, whoAmI } from "../journey.ts";

/** It runs out this much early, so that no take starts on the very edge. */
const MARGIN_MS: number = 60_000;

interface Kept {
  speaker: string;
  facts: Schemas["Sitting"];
  /** By the device's clock. */
  openedAt: number;
  /** The furthest that it is known to have run. */
  offsetMs: number;
}

const kept: DeviceNote<Kept> = deviceNote("sitting");

export class Sitting {
  readonly speaker: string;
  readonly facts: Schemas["Sitting"];
  readonly #openedAt: number;
  /** What the page's timer would have read when it opened. */
  #openedByTimer: number;
  #isEnded: boolean = false;

  constructor({ speaker, facts, openedAt, offsetMs }: Kept) {
    this.speaker = speaker;
    this.facts = facts;
    this.#openedAt = openedAt;
    this.#openedByTimer = performance.now() - offsetMs;
  }

  static async recall(): Promise<Sitting | undefined> {
    const found = await kept.read();
    return found && new Sitting(found);
  }

  /** The timer stands still while a device sleeps, and the clock can be set back. The larger is the safe one. */
  get offsetMs(): number {
    this.#openedByTimer = Math.min(this.#openedByTimer, performance.now() - (Date.now() - this.#openedAt));
    return Math.round(performance.now() - this.#openedByTimer);
  }

  get remainingMs(): number {
    const length = Date.parse(this.facts.expires_at) - Date.parse(this.facts.opened_at);
    return this.#isEnded ? 0 : Math.max(0, length - MARGIN_MS - this.offsetMs);
  }

  remember(): Promise<void> {
    return kept.write({ speaker: this.speaker, facts: this.facts, openedAt: this.#openedAt, offsetMs: this.offsetMs });
  }

  end(): void {
    if (!this.#isEnded) void forgetSitting();
    this.#isEnded = true;
  }
}

/** `leaveFor` is the page that must come first. Without it, no consent applies or none is agreed. */
export type Admission = { me: Me; sitting: Sitting } | { sitting?: undefined; leaveFor?: string };

export async function checkConsent(): Promise<Admission> {
  const admission = await admit();
  await (admission.sitting?.remember() ?? forgetSitting());
  return admission;
}

async function admit(): Promise<Admission> {
  const me = await whoAmI();
  if (!me?.speaker_id || me.consents_due.length > 0) return { leaveFor: nextAddress(me) };
  try {
    const facts = await api("POST /me/sittings", { body: { device: describeDevice() } });
    return { me, sitting: new Sitting({ speaker: me.speaker_id, facts, openedAt: Date.now(), offsetMs: 0 }) };
  } catch (error) {
    if (codeOf(error) !== "consent_due") throw error;
    // A version may have gone live between the two questions.
    const now = await whoAmI();
    return now?.consents_due.length === 0 ? {} : { leaveFor: nextAddress(now) };
  }
}

function describeDevice(): Record<string, unknown> {
  return {
    user_agent: navigator.userAgent,
    screen: `${screen.width}x${screen.height}`,
    touch: navigator.maxTouchPoints > 0,
  };
}
