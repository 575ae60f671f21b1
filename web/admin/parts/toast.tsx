import type { JSX } from "preact";
import { Icon } from "./icon.tsx";
import { SharedState, useShared } from "./shared-state.ts";

const SHOWN_MS: number = 6000;
/** Behind an open dialog nothing is read out, so a message waits for the one that sent it to close. */
const DELAY_MS: number = 100;

const message: SharedState<string> = new SharedState("");
let timer: number | undefined;

/** Says that something worked, on the screen and to a screen reader. */
export function announce(text: string): void {
  clearTimeout(timer);
  message.set("");
  timer = setTimeout(() => {
    message.set(text);
    timer = setTimeout(() => message.set(""), SHOWN_MS);
  }, DELAY_MS);
}

export function Toast(): JSX.Element {
  const text = useShared(message);
  return (
    <div class="toast" role="status">
      {text && (
        <p>
          <Icon name="done" />
          {text}
        </p>
      )}
    </div>
  );
}
