// The console: signs in, then shows the screen that the address names after its #.

import { type JSX, render } from "preact";
import { say } from "../shared/words.ts";
import { here } from "./parts/address.ts";
import { chosenFormats } from "./parts/formats.ts";
import { focusHeading } from "./parts/heading.tsx";
import { SharedState, useShared } from "./parts/shared-state.ts";
import { askWhoIsSignedIn, type Self, signedIn } from "./parts/staff.ts";
import { Toast } from "./parts/toast.tsx";
import { placeOf, Screen } from "./shell/screen.tsx";
import { Sidebar } from "./shell/sidebar.tsx";
import { loadStudies, ownStudies } from "./shell/study-view.ts";
import { arrivalInAddress } from "./sign-in/arrival.ts";
import { Entrance } from "./sign-in/entrance.tsx";

const root: HTMLElement = document.getElementById("console") ?? document.body;
const hash: SharedState<string> = new SharedState(location.hash);

function Console({ self }: { self: Self }): JSX.Element {
  useShared(hash);
  useShared(chosenFormats);
  useShared(ownStudies);
  const address = here();
  return (
    <div class="shell">
      <button type="button" class="skip" onClick={focusHeading}>
        {say("skip")}
      </button>
      <Sidebar section={placeOf(address)} self={self} />
      <main>
        <Screen address={address} />
        <Toast />
      </main>
    </div>
  );
}

/** Meanwhile their role or studies may have changed, or another tab signed in. If asking fails, so will the next request. */
function recheck(): void {
  const before = signedIn.value;
  if (document.hidden || !before) return;
  askWhoIsSignedIn()
    .then(() => (signedIn.value === before ? undefined : loadStudies()))
    .catch(() => undefined);
}

/** As on most sites that have a search. */
function focusSearch(event: KeyboardEvent): void {
  const isTyping = (event.target as Element).matches("input:not([type=checkbox]), select, textarea");
  const search = document.querySelector<HTMLInputElement>("main input[type=search]");
  if (event.key !== "/" || event.ctrlKey || event.metaKey || isTyping || !search) return;
  event.preventDefault();
  search.focus();
  search.select();
}

addEventListener("hashchange", () => (arrivalInAddress() ? location.reload() : hash.set(location.hash)));
addEventListener("keydown", focusSearch);
document.addEventListener("visibilitychange", recheck);
render(<Entrance>{(self) => <Console self={self} />}</Entrance>, root);
