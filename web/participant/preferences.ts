// How someone wants the pages to look and behave. The account holds them, and the device has a copy.
import { api, codeOf, type Schemas } from "../shared/api.ts";
import { type Note, note } from "./storage.ts";

type Chosen = Schemas["Preferences"];
export type Preferences = Required<Chosen>;

const USUAL: Preferences = {
  text_size: "normal",
  high_contrast: false,
  auto_advance: true,
  read_aloud: false,
  one_switch: "off",
  scan_ms: 3000,
  double_press_ms: 500,
};

const copy: Note = note("localStorage", "sayso-preferences");
/** Changes made offline or before signing in, which have yet to reach the account. */
const unsaved: Note = note("localStorage", "sayso-unsaved-preferences");

export const preferences: Preferences = { ...USUAL };
export const preferenceListeners: Set<() => void> = new Set();
/** An answer from the server that set out before these were made must not undo them. */
const changedHere: Chosen = {};
let saving: Promise<boolean> = Promise.resolve(true);

function read(from: Note): Chosen | undefined {
  try {
    return JSON.parse(from.read() ?? "");
  } catch {
    return undefined;
  }
}

function apply(chosen: Chosen | undefined): void {
  Object.assign(preferences, chosen);
  document.documentElement.dataset.textSize = preferences.text_size;
  document.documentElement.toggleAttribute("data-high-contrast", preferences.high_contrast);
  for (const listener of preferenceListeners) listener();
}

apply(read(copy));
for (const event of ["storage", "pageshow"]) addEventListener(event, () => apply(read(copy)));

export function followAccount(stored: Chosen): void {
  apply({ ...USUAL, ...stored, ...read(unsaved), ...changedHere });
  copy.write(JSON.stringify(preferences));
  if (unsaved.read()) void savePreferences();
}

/** Takes effect at once. Gives whether the account has it too. */
export function prefer(change: Chosen): Promise<boolean> {
  Object.assign(changedHere, change);
  apply(change);
  copy.write(JSON.stringify(preferences));
  unsaved.write(JSON.stringify({ ...read(unsaved), ...change }));
  return savePreferences(change);
}

/** `change` stands in for the note where storage is forbidden. */
export function savePreferences(change?: Chosen): Promise<boolean> {
  saving = saving.then(async () => {
    const [written, body] = [unsaved.read(), read(unsaved) ?? change];
    const failure = body && (await api("POST /me/preferences", { body }).then(() => undefined, codeOf));
    if ((!failure || failure === "bad_request") && unsaved.read() === written) unsaved.write();
    return !failure;
  });
  return saving;
}
