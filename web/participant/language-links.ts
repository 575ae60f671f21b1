// Names each link to a language in that language.
import { languageName } from "../shared/words.ts";

export function nameLanguageLinks(): void {
  for (const link of document.querySelectorAll<HTMLAnchorElement>("a[hreflang]")) {
    link.textContent = languageName(link.hreflang);
  }
}
