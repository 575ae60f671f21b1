// The page's words, which the generator embeds in its language.
const WORDS: Record<string, string> = JSON.parse(document.getElementById("words")?.textContent ?? "{}");

/** Of Sayso's own words on this page. */
export const LOCALE: string = document.documentElement.lang;
/** The `/LANG/` that this page belongs to. */
export const LANGUAGE: string = document.documentElement.dataset.language ?? LOCALE;
export const LANGUAGES: string[] = document.documentElement.dataset.languages?.split(" ") ?? [];

type Values = Record<string, string | number>;

let numberLocale: string = LOCALE;

/** The console lets its viewer choose how numbers are written. */
export function writeNumbersAs(locale: string): void {
  numberLocale = locale;
}

export function say(key: string, values: Values = {}): string {
  return (WORDS[key] ?? key).replace(
    /\{(\w+)\}/g,
    (_, name: string) => values[name]?.toLocaleString(numberLocale) ?? "",
  );
}

export function canSay(key: string): boolean {
  return key in WORDS;
}

/** Uses `key_one`, `key_other` and so on, by the language's plural rules. */
export function sayCount(key: string, count: number, values?: Values): string {
  const form = `${key}_${new Intl.PluralRules(LOCALE).select(count)}`;
  return say(form in WORDS ? form : `${key}_other`, { count, ...values });
}

export function languageName(code: string, inLanguage: string = code): string {
  const name = new Intl.DisplayNames(inLanguage, { type: "language" }).of(code) ?? code;
  return name.charAt(0).toLocaleUpperCase(inLanguage) + name.slice(1);
}

/** As `m:ss`, or `h:mm:ss`. */
export function clock(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  const two = (part: number): string => String(part).padStart(2, "0");
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(seconds % 60)}`;
}

export function dateAndTime(at: number | string): string {
  return new Date(at).toLocaleString(LOCALE, { dateStyle: "medium", timeStyle: "short" });
}
