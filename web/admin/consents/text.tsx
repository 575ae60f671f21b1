import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";

/** As a participant sees it. The server has sanitised it, and the page's policy would run no script in it anyway. */
export function ConsentText({ of }: { of: Schemas["ConsentText"] }): JSX.Element {
  return (
    <article
      class="consent-text"
      lang={of.language}
      dir="auto"
      translate={false}
      aria-label={of.description}
      dangerouslySetInnerHTML={{ __html: of.html }}
    />
  );
}
