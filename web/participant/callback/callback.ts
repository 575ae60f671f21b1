// The one address to which providers send people back. Anyone can write its query, so that only picks from fixed paths.
import { LANGUAGES } from "../../shared/words.ts";
import "../preferences.ts";
import { showView } from "../page.ts";

const PAGES: Map<string | undefined, string> = new Map([
  ["participant", "returning"],
  ["identity", "identities"],
  ["staff", "admin"],
]);

const answer: URLSearchParams = new URLSearchParams(location.search);
const [purpose, written]: (string | undefined)[] = answer.get("state")?.split(".") ?? [];
const page: string | undefined = PAGES.get(purpose);
const language: string | undefined = LANGUAGES.find((own) => own === written);

if (page && language) location.replace(`/${language}/${page}/#${answer}`);
else showView("lost");
