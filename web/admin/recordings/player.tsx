import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { apiAddress, type Schemas } from "../../shared/api.ts";
import { clock, say } from "../../shared/words.ts";
import { Icon } from "../parts/icon.tsx";
import { Slider, usePlayhead } from "./playhead.tsx";
import { Waveform } from "./waveform.tsx";

/** About 40 seconds. A longer take is drawn only once it is played, so that a list does not fetch hundreds of megabytes. */
const DRAWN_UNASKED_BYTES: number = 4_000_000;
const ARROWS: Record<string, number> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

export function pauseOthers({ target }: Event): void {
  for (const audio of document.querySelectorAll("audio")) if (audio !== target) audio.pause();
}

export function Player({ recording }: { recording: Schemas["Recording"] }): JSX.Element {
  const { id, text: name, bytes, duration_ms } = recording;
  const [path, seconds] = [`/recordings/${id}/audio`, duration_ms / 1000];
  const audio = useRef<HTMLAudioElement>(null);
  const [state, setState] = useState<"new" | "playing" | "paused" | "failed">("new");
  const playhead = usePlayhead(audio, seconds, state === "playing");
  const { at, seek, stride } = playhead;
  const toggle = (): void => {
    if (state === "failed") audio.current?.load();
    // Under the same address it would be played from the browser's memory, and be missing from the audit trail.
    if (audio.current?.ended) audio.current.src = apiAddress(path, { again: Date.now() });
    // A failure to load comes as an `error` event too, and being paused at once is none.
    if (state !== "playing") audio.current?.play().catch(() => undefined);
    else audio.current?.pause();
  };
  const press = (event: KeyboardEvent): void => {
    const direction = ARROWS[event.key];
    if (event.altKey || event.metaKey || (!direction && event.key !== " ")) return;
    event.preventDefault();
    if (direction) seek(at + direction * stride);
    else toggle();
  };
  return (
    <div class="player" dir="ltr">
      {/* It loads nothing until it is played, since the audit trail counts each load as a play. */}
      {/* biome-ignore lint/a11y/useMediaCaption: the words that were asked for stand beside it */}
      <audio
        ref={audio}
        preload="none"
        src={apiAddress(path)}
        onPlay={pauseOthers}
        onPlaying={() => setState("playing")}
        onPause={() => setState((before) => (before === "failed" ? before : "paused"))}
        onEnded={() => playhead.show(0)}
        onError={() => setState("failed")}
      />
      <button
        type="button"
        aria-label={say(state === "playing" ? "pause_named" : "play_named", { name })}
        onClick={toggle}
      >
        <Icon name={state === "playing" ? "pause" : "play"} />
      </button>
      <div class="track">
        <Waveform
          url={apiAddress(path, { purpose: "waveform" })}
          isWanted={bytes <= DRAWN_UNASKED_BYTES || state !== "new"}
          played={at / seconds}
        />
        <Slider name={name} durationMs={duration_ms} playhead={playhead} onKeyDown={press} />
      </div>
      <span class="quiet">{clock(at > 0 ? at * 1000 : duration_ms)}</span>
      {state === "failed" && (
        <p class="flaw" role="alert" dir="auto">
          {say("not_played")}
        </p>
      )}
    </div>
  );
}
