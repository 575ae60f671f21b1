// The console: signs in, then shows the screen that the address names after its #.
import { type JSX, render } from "preact";
import { say } from "../shared/words.ts";
import { here } from "./parts/address.ts";
import { chosenFormats } from "./parts/formats.ts";
import { focusHeading } from "./parts/heading.tsx";
import { Failure } from "./parts/loading.tsx";
import { SharedState, useShared } from "./parts/shared-state.ts";
import { Toast } from "./parts/toast.tsx";
import { enter, linkCode, SignedOut } from "./shell/entry.tsx";
import { placeOf, Screen } from "./shell/screen.tsx";
import { Brand, Sidebar } from "./shell/sidebar.tsx";

const root: HTMLElement = document.getElementById("console") ?? document.body;
const hash: SharedState<string> = new SharedState(location.hash);

function Console(): JSX.Element {
  useShared(hash);
  useShared(chosenFormats);
  const address = here();
  return (
    <div class="shell">
      <button type="button" class="skip" onClick={focusHeading}>
        {say("skip")}
      </button>
      <Sidebar section={placeOf(address)} />
      <main>
        <Screen address={address} />
        <Toast />
      </main>
    </div>
  );
}

function showGate(content: JSX.Element): void {
  render(
    <main class="gate">
      <Brand />
      {content}
    </main>,
    root,
  );
}

function start(): void {
  enter().then(
    (entry) => (entry === "signed_in" ? render(<Console />, root) : showGate(<SignedOut why={entry} />)),
    (error: unknown) => showGate(<Failure error={error} retry={start} />),
  );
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

addEventListener("hashchange", () => (linkCode() ? location.reload() : hash.set(location.hash)));
addEventListener("keydown", focusSearch);
start();
