// Small programs for tests, as maps from path to text.
import { wav } from "./wav.ts";

export const PAST = "2020-01-01T00:00:00Z";
export const FUTURE = "2999-01-01T00:00:00Z";

/** Keys with texts, lists or booleans, as lines of TOML. */
export const keys = (values) =>
  Object.entries(values)
    .map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`)
    .join("");

/** `front` is the front matter: `name`, `open`, `archived`, `external_id`. */
export function study(id, front = {}, description = `About the study ${id}.`) {
  return { [`content/studies/${id}.md`]: `+++\n${keys({ name: `Study ${id}`, ...front })}+++\n\n${description}\n` };
}

/** `more` is the rest of the audience (`studies`, `not_studies`, `not_tags`) and `joins`. */
export function consent(
  id,
  { language = "en", optional = false, tags = [], versions = [{ live: PAST }], ...more } = {},
) {
  const files = {};
  let toml = keys({ description: `About ${id}`, language, optional, tags, ...more });
  versions.forEach(({ live, allowOld = false, text, onWithdrawal, journalCopy }, at) => {
    toml += `[[version]]\nfile = "v${at + 1}.html"\nlive = ${live}\nallow_old = ${allowOld}\n`;
    if (onWithdrawal) toml += `on_withdrawal = "${onWithdrawal}"\n`;
    if (journalCopy) toml += "journal_copy = true\n";
    files[`consents/${id}/v${at + 1}.html`] = `<p>${text ?? `Words of ${id} v${at + 1}`}</p>`;
  });
  return { ...files, [`consents/${id}/consent.toml`]: toml };
}

export function taskset(id, prompts, rules = ['pick = "all"'], language = "en") {
  const lines = Array.isArray(prompts) ? prompts : Array.from({ length: prompts }, (_, at) => `${id} ${at + 1}`);
  const enroll = rules.map((rule) => `[[enroll]]\n${rule}\n`).join("");
  return {
    [`tasksets/${id}/taskset.toml`]: `name = "${id}"\nlanguage = "${language}"\n${enroll}`,
    [`tasksets/${id}/prompts.txt`]: lines.join("\n"),
  };
}

/** A taskset that every member of any of the studies gets whole. */
export const tasksetOf = (studies, id, prompts) => taskset(id, prompts, [keys({ studies, pick: "all" })]);

export const SMALLEST = {
  "content/program.toml": 'name = "Test Study"\nlanguages = ["en"]\nsign_in = ["account-number"]\n',
  ...consent("main"),
  ...taskset("basic", 5),
};

/** In Spanish, the only consent is for a tag. */
export const STANDARD = {
  ...SMALLEST,
  "content/program.toml": 'name = "Test Study"\nlanguages = ["en", "es"]\n',
  ...consent("main", { versions: [{ live: PAST }, { live: "2021-01-01T00:00:00Z" }, { live: FUTURE }] }),
  ...consent("extra", { optional: true }),
  ...consent("tagged", { tags: ["als"] }),
  ...consent("opcional", { language: "es", optional: true, tags: ["ela"] }),
  ...taskset("for-tag", 3, ['priority = 0\ntags = ["als"]\npick = "all"']),
  ...taskset("frases", ["¿Qué tal?", "مرحبًا، كيف حالك؟", '<b>"Hola"</b>'], ['pick = "all"'], "es"),
};

export const SCALES = {
  "content/review.toml": '[[scale]]\nid = "clarity"\nname = "Clarity"\nmin = 1\nmax = 5\nlabels = ["None", "All"]\n',
};

export const SQUARE = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><path d="M0 0h40v40H0z"/></svg>';

/** One task of each other type, before those of `basic`. */
export const VARIED = {
  ...SMALLEST,
  "tasksets/varied/taskset.toml":
    'name = "Varied"\nlanguage = "en"\ntype = "answer"\ninstructions = "Take <your> time."\n[[enroll]]\npriority = 0\npick = "all"',
  "tasksets/varied/tasks.csv": [
    "text,type,media,alt,seconds",
    "How are you?,,,,",
    "What is here?,describe,square.svg,A black square,",
    "Good morning,repeat,clips/morning.wav,,",
    "Aaah,hold,,,2",
  ].join("\n"),
  "tasksets/varied/square.svg": SQUARE,
  "tasksets/varied/clips/morning.wav": wav({ seconds: 2 }),
};

/** The least that the sample's sign-up form accepts. */
export const SAMPLE_ANSWERS = { country: "FR", devices: ["phone"], helper: "no" };
