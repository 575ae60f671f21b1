// One program for all the console's tests. Each keeps to the people with a tag of its own.
import { randomUUID } from "node:crypto";
import { test as base, button, expect } from "./browser.ts";
import { Person, sha256 } from "./client.ts";
import { consent, FUTURE, PAST, SMALLEST, STANDARD, study, taskset, tasksetOf } from "./content.ts";
import { servedOnce } from "./fixtures.ts";
import { wav } from "./wav.ts";

export { button, downloadFrom, expect, heading, inspect } from "./browser.ts";

export const MARKUP = '<img src=x onerror="alert(1)"><b>bold</b>';

const CLINIC = {
  ...STANDARD,
  "content/program.toml": 'name = "Test Study"\nlanguages = ["en", "es", "ar"]\n',
  ...consent("main", {
    versions: [
      { live: PAST, text: "We keep your voice for five years." },
      { live: "2021-01-01T00:00:00Z", text: "We keep your voice for ten years." },
      { live: FUTURE, text: "We keep your voice for ten years, and may &lt;share&gt; it." },
    ],
  }),
  "content/review.toml": `
    [[scale]]
    id = "clarity"
    name = "Clarity"
    min = 1
    max = 5
    labels = ["Unclear", "Clear"]
    [[scale]]
    id = "effort"
    name = "Effort"
    min = 0
    max = 100`,
  ...consent("arabic", { language: "ar" }),
  ...taskset("spare", ["Café au lait", "Tea for two", MARKUP, "Water, please"], []),
  ...taskset("long", 60, ['tags = ["long"]\npick = "all"']),
};

/** All that belongs to the second study has "zebra" in it. */
const PARTNERS = {
  ...SMALLEST,
  "content/program.toml": 'name = "Test Study"\nlanguages = ["en", "ar"]\n',
  ...consent("arabic", { language: "ar" }),
  ...study("north", { name: "North Clinic", external_id: "required" }),
  ...consent("north-terms", { studies: ["north"] }),
  ...tasksetOf(["north"], "north-words", 2),
  ...taskset("spare", 3, []),
  ...study("zebra", { name: "Zebra Trial", open: true, external_id: "optional" }),
  ...consent("zebra-terms", { studies: ["zebra"] }),
  ...tasksetOf(["zebra"], "zebra-words", 2),
  ...study("east", { name: "East Clinic", open: true }),
  ...study("west", { name: "West Clinic", open: true }),
  ...consent("west-terms", { optional: true, joins: "west", tags: ["western"], not_studies: ["east"] }),
  ...tasksetOf(["west"], "west-words", 2),
};

/** `clinic` has no studies. */
export const test = base.extend({ clinic: servedOnce(CLINIC), partners: servedOnce(PARTNERS) });

async function enter(page, link: string, hash: string): Promise<void> {
  const { origin, hash: fragment } = new URL(link);
  const data = { code: fragment.split("=")[1] };
  const reply = await page.request.post(`${origin}/api/v1/console/sign-in`, { data, headers: { origin } });
  expect(reply.ok()).toBe(true);
  await page.goto(`${origin}/admin/${hash}`);
}

/** Signs `staff` in, and opens the console at `hash`. */
export async function openConsole(page, staff, hash = "") {
  await enter(page, (await staff.ok("/console/links", {})).url, hash);
}

/** The same for a new member with this role, whose address it gives. */
export async function openConsoleAs(page, program, role: string, hash: string, more = {}): Promise<string> {
  const { email, link } = await colleague(program, role, more);
  // A console that is already open would only follow the hash, as whoever it had signed in.
  await page.goto("about:blank");
  await enter(page, link, hash);
  return email;
}

/** Adds participants who have not signed up, and gives their links. */
export async function invite(program, rows) {
  return (await program.owner.ok("/participants", { rows })).rows.map(({ link }) => link);
}

/** Someone with this tag who has recorded their first tasks, each with other bytes. Gives the recordings' IDs too. */
export async function speaker(program, tag: string, takes: number, sound = {}) {
  const [person, ids] = [await Person.ready(program, { tags: [tag] }), []];
  for (const [seed, { id: task }] of person.tasks.slice(0, takes).entries()) {
    ids.push((await person.upload({ task, body: wav({ seed, ...sound }) })).json.id);
  }
  return { person, ids };
}

/** Imports a new speaker's answer to a question, with no transcript. */
export async function importAnswer(program, tag: string, prompt: string) {
  const [file, speaker_id] = [wav(), randomUUID().slice(0, 8)];
  const details = JSON.stringify({
    speaker_id,
    name: "answer.wav",
    sha256: sha256(file),
    taskset: "elsewhere",
    type: "answer",
    prompt,
    language: "en",
    recorded_at: "2022-03-04T05:06:07Z",
    consents: [{ id: "main", version: "v2", agreed_at: "2022-03-01T00:00:00Z" }],
    tags: [tag],
  });
  const body = Buffer.concat([Buffer.from(details), file]);
  const reply = await program.owner.post(`/imports?details_bytes=${Buffer.byteLength(details)}`, body);
  expect(reply.json.error).toBeUndefined();
  return { id: reply.json.id, speaker_id };
}

/** Waits until all of a speaker's recordings are measured. Listing them hastens that. */
export async function measured(program, speaker_id: string): Promise<void> {
  const isDone = async () =>
    (await program.owner.all(`/recordings?speaker_id=${speaker_id}`)).every(({ measures }) => measures);
  await expect.poll(isDone, { intervals: [100], timeout: 120_000 }).toBe(true);
}

export const reviewOf = async (program, id: string) => (await program.owner.ok(`/recordings/${id}`)).review;

/** Changes a review as it stands now. */
export async function judge(staff, id: string, change) {
  const { version } = (await staff.ok(`/recordings/${id}`)).review;
  expect((await staff.patch(`/recordings/${id}/review`, { version, ...change })).status).toBe(200);
}

export const dialog = (page) => page.getByRole("dialog");
export const row = (page, name) => page.getByRole("row", { name });
export const place = (page, name) => page.getByRole("main").getByRole("link", { name, exact: true });
export const figure = (page, name) => page.locator(".figures > div", { hasText: name }).first().getByRole("definition");
export const detailOf = (program, speaker) => program.owner.ok(`/participants/${speaker}`);

/** Presses the open dialog's button, and waits until the console says `outcome`. */
export async function confirm(page, name, outcome) {
  await button(dialog(page), name).click();
  await expect(page.locator(".toast")).toHaveText(outcome);
}

/** Makes a member of staff with an address of their own. `link` signs them in once. */
export async function colleague(program, role, more = {}) {
  const email = `${role}-${randomUUID().slice(0, 8)}@example.org`;
  const { id } = await program.owner.ok("/staff", { email, role, ...more });
  return { id, email, link: (await program.owner.ok(`/staff/${id}/link`, {})).url };
}
