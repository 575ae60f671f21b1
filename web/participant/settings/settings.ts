// Preferences, for anyone: those chosen before signing in join the account afterwards.
import { LANGUAGE, LOCALE, say } from "../../shared/words.ts";
import { wasSignedIn, whoAmI } from "../journey.ts";
import { keepPage } from "../offline/keep-page.ts";
import { element, write } from "../page.ts";
import { type Preferences, prefer, preferenceListeners, preferences } from "../preferences.ts";
import { voiceFor } from "../sound/loudspeaker.ts";

type Control = HTMLInputElement | HTMLSelectElement;

const DOUBLE_PRESS_MS: number[] = [0, 250, 500, 750, 1000, 1500, 2000, 3000, 5000];
const SCAN_MS: number[] = [1000, 2000, 3000, 5000, 8000, 12_000, 20_000, 30_000];

const form: HTMLFormElement = element("settings");
const seconds: Intl.NumberFormat = new Intl.NumberFormat(LOCALE, {
  style: "unit",
  unit: "second",
  unitDisplay: "long",
});

draw();
preferenceListeners.add(draw);
globalThis.speechSynthesis?.addEventListener?.("voiceschanged", draw);
void keepPage();
// Offline, the device's copy serves.
if (wasSignedIn.read()) whoAmI().catch(() => {});

form.onchange = async ({ target }) => {
  const { name, type, value, checked } = target as HTMLInputElement;
  write("saved", "");
  const isSaved = await prefer({ [name]: type === "checkbox" ? checked : type === "radio" ? value : Number(value) });
  write("saved", say(isSaved ? "saved" : "saved_here"));
};

// Going back keeps what was typed on the page before, and its invitation.
element("done").onclick = (event) => {
  if (!document.referrer.startsWith(location.origin) || history.length < 2) return;
  event.preventDefault();
  history.back();
};

function draw(): void {
  const within = (ms: number): string => (ms === 0 ? say("never") : say("within", { time: seconds.format(ms / 1000) }));
  offer("double-press", [...DOUBLE_PRESS_MS, preferences.double_press_ms], within);
  offer("scan", [...SCAN_MS, preferences.scan_ms], (ms) => seconds.format(ms / 1000));
  for (const control of form.querySelectorAll<Control>("[name]")) {
    const chosen = preferences[control.name as keyof Preferences];
    if (control instanceof HTMLSelectElement) control.value = String(chosen);
    else control.checked = chosen === true || chosen === control.value;
  }
  element("scan-field").hidden = preferences.one_switch === "off";
  element("no-voice").hidden = !preferences.read_aloud || voiceFor(LANGUAGE) !== undefined;
}

/** The API takes times that the list does not have, so the one that is chosen is always added. */
function offer(id: string, times: number[], name: (ms: number) => string): void {
  const [select, sorted] = [element<HTMLSelectElement>(id), [...new Set(times)].sort((a, b) => a - b)];
  if ([...select.options].map(({ value }) => value).join() === sorted.join()) return;
  select.replaceChildren(...sorted.map((ms) => new Option(name(ms), String(ms))));
}
