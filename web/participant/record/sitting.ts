// The consent check, and the sitting that it opens.
import { api, codeOf, type Schemas } from "../../shared/api.ts";
import { type DeviceNote, deviceNote, era, forgetSitting } from "../device/notes.ts";
import { lastSpeaker, type Me, nextAddress, studiesOf, whoAmI } from "../journey.ts";

/** It runs out this much early, so that no take starts on the very edge. */
const MARGIN_MS: number = 60_000;

interface Kept {
  speaker: string;
  facts: Schemas["Sitting"];
  /** As they were just before it opened. An earlier release kept none. */
  studies?: string;
  era: string | undefined;
  /** By the device's clock. */
  openedAt: number;
  /** The furthest that it is known to have run. */
  offsetMs: number;
}

const kept: DeviceNote<Kept> = deviceNote("sitting");

export class Sitting {
  readonly speaker: string;
  readonly facts: Schemas["Sitting"];
  readonly studies: string;
  readonly #era: string | undefined;
  readonly #openedAt: number;
  /** What the page's timer would have read when it opened. */
  #openedByTimer: number;
  #isEnded: boolean = false;

  constructor({ speaker, facts, studies = "", era, openedAt, offsetMs }: Kept) {
    this.speaker = speaker;
    this.facts = facts;
    this.studies = studies;
    this.#era = era;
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
    const isOver = this.#isEnded || era.read() !== this.#era || (lastSpeaker.read() ?? this.speaker) !== this.speaker;
    return isOver ? 0 : Math.max(0, length - MARGIN_MS - this.offsetMs);
  }

  remember(): Promise<void> {
    return kept.write({
      speaker: this.speaker,
      facts: this.facts,
      studies: this.studies,
      era: this.#era,
      openedAt: this.#openedAt,
      offsetMs: this.offsetMs,
    });
  }

  end(): void {
    this.#isEnded = true;
    // Another tab may have opened a newer one.
    void kept.read().then((found) => (found?.facts.id === this.facts.id ? kept.write() : undefined));
  }
}

/** `leaveFor` is the page that must come first. Without it, no consent applies or none is agreed. */
export type Admission = { me: Me; sitting: Sitting } | { sitting?: undefined; leaveFor?: string };

/** `listedIn` lets the new sitting take tasks that were unassigned after the device had fetched its list. */
export async function checkConsent(listedIn?: string): Promise<Admission> {
  const admission = await admit(listedIn);
  await (admission.sitting?.remember() ?? forgetSitting());
  return admission;
}

async function admit(listedIn?: string): Promise<Admission> {
  const [eraBefore, last, me] = await Promise.all([era.read(), Sitting.recall(), whoAmI()]);
  if (!me?.speaker_id || me.suspended || me.consents_due.length > 0) return { leaveFor: nextAddress(me) };
  try {
    const askedAt = performance.now();
    const facts = await api("POST /me/sittings", { body: { device: describeDevice(), listed_in: listedIn } });
    // If the reply was slow, takes were made meanwhile under the last sitting. This one's must be dated after them.
    const byLast = last ? Date.parse(last.facts.opened_at) + last.offsetMs - Date.parse(facts.opened_at) : 0;
    const offsetMs = Math.round(Math.max(0, Math.min(byLast, performance.now() - askedAt)));
    const opened = { speaker: me.speaker_id, facts, era: eraBefore, openedAt: Date.now() - offsetMs, offsetMs };
    return { me, sitting: new Sitting({ ...opened, studies: studiesOf(me) }) };
  } catch (error) {
    if (codeOf(error) !== "consent_due" && codeOf(error) !== "suspended") throw error;
    // A version may have gone live, or staff may have acted, between the two questions.
    const now = await whoAmI();
    return now?.consents_due.length === 0 && !now.suspended ? {} : { leaveFor: nextAddress(now) };
  }
}

function describeDevice(): Record<string, unknown> {
  return {
    user_agent: navigator.userAgent,
    screen: `${screen.width}x${screen.height}`,
    touch: navigator.maxTouchPoints > 0,
  };
}
