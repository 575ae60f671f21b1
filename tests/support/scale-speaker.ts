// Prompts, takes and requests of the sizes that the recorder makes, for measurements.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { Agent, request } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { sha256 } from "./client.ts";
import { seeded } from "./random.ts";
import { sounded } from "./wav.ts";

export const DEVICE = {
  user_agent:
    "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0 Mobile Safari/537.36",
  screen: "412x915",
  touch: true,
};

/** As from Chromium, whose list of settings is the longest. */
const CAPTURE = JSON.stringify({
  path: "track-processor",
  settings: {
    autoGainControl: false,
    channelCount: 1,
    echoCancellation: false,
    latency: 0.01,
    noiseSuppression: false,
    sampleRate: 48_000,
    sampleSize: 16,
    voiceIsolation: false,
  },
  read_aloud: false,
  ending: "stopped",
  silent: false,
  gap_count: 0,
  gaps: [],
});

const WORDS = "please open the window near my garden today and bring some warm water for our little friend";

/** Each is different, and has about 40 characters. */
export function prompts(count, seed, vocabulary = WORDS) {
  const [random, words] = [seeded(seed), vocabulary.split(" ")];
  const word = () => words[Math.floor(random() * words.length)];
  return Array.from({ length: count }, (_, at) => `${Array.from({ length: 7 }, word).join(" ")} ${at + 1}.`);
}

/** 48 kHz, 16 bits, mono. */
export function takeOf(seconds) {
  const body = sounded({ lead: 0.5, sound: seconds - 1, tail: 0.5, rate: 48_000 });
  return { body, sha256: sha256(body) };
}

export const FIVE_SECONDS = takeOf(5);
/** Lighter than `fetch`, which matters since the clients share the machine with workerd. */
const agent = new Agent({ keepAlive: true, timeout: 3000 });

/** Sends a person's takes, each of their next task. */
export class Speaker {
  #said = 0;

  constructor(person) {
    this.person = person;
  }

  async say({ url = this.person.url, task = this.#nextTask(), take = FIVE_SECONDS } = {}) {
    const { sitting, headers } = this.person;
    const query = new URLSearchParams({ sitting, task, offset_ms: 0, sha256: take.sha256, capture: CAPTURE });
    const options = { method: "PUT", agent, headers: { ...headers, "content-type": "audio/wav" } };
    const sending = request(`${url}/api/v1/me/takes/${randomUUID()}?${query}`, options).end(take.body);
    const [reply] = await once(sending, "response");
    const body = await text(reply);
    if (reply.statusCode !== 201) throw new Error(`An upload got ${reply.statusCode}: ${body}`);
    return JSON.parse(body);
  }

  #nextTask() {
    const { tasks } = this.person;
    return tasks[this.#said++ % tasks.length].id;
  }
}

export async function until(isTrue, { everyMs = 50, forMs = 300_000 } = {}) {
  for (const end = Date.now() + forMs; !(await isTrue()); await setTimeout(everyMs)) {
    if (Date.now() > end) throw new Error(`After ${forMs / 1000} s, still not ${isTrue}`);
  }
}

export const unmeasured = (rig) => rig.sql("SELECT count(*) AS due FROM recordings WHERE measure_at NOTNULL")[0].due;

/** A look at the newest recording has the measurer start at once. */
export async function untilMeasured(rig) {
  await rig.owner.ok("/recordings?order=desc&limit=1");
  await until(() => !unmeasured(rig));
}
