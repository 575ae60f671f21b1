import type { JSX } from "preact";
import type { Schemas } from "../shared/api.ts";
import { clock, say } from "../shared/words.ts";
import { Badges, When } from "./parts.tsx";

const STATES: ("read_aloud" | "superseded" | "held" | "excluded")[] = ["read_aloud", "superseded", "held", "excluded"];

function pauseOthers({ target }: Event): void {
  for (const audio of document.querySelectorAll("audio")) if (audio !== target) audio.pause();
}

export function Recordings({ of }: { of: Schemas["Recording"][] }): JSX.Element {
  return (
    <ul class="recordings">
      {of.map((recording) => (
        <li class="card" key={recording.id}>
          <div>
            <p class="said" id={`said-${recording.id}`} lang={recording.language} dir="auto" translate={false}>
              {recording.text}
            </p>
            <p class="quiet">
              <Badges
                of={[
                  recording.type !== "read" && say(`type_${recording.type}`),
                  ...STATES.map((state) => recording[state] && say(state)),
                ]}
              />
              <When at={recording.recorded_at} /> · {clock(recording.duration_ms)} ·{" "}
              {recording.consents.map(({ id, version }) => `${id} ${version}`).join(", ")}
              {recording.media && (
                <>
                  {" "}
                  ·{" "}
                  <a
                    href={`/api/v1/media/${recording.media}`}
                    target="_blank"
                    rel="noopener"
                    download={recording.type === "repeat" ? "" : undefined}
                  >
                    {say("media")}
                  </a>
                </>
              )}
            </p>
          </div>
          {!recording.excluded && (
            // biome-ignore lint/a11y/useMediaCaption: the words that were read stand beside it
            <audio
              controls
              preload="none"
              src={`/api/v1/recordings/${recording.id}/audio`}
              aria-labelledby={`said-${recording.id}`}
              onPlay={pauseOthers}
            />
          )}
        </li>
      ))}
    </ul>
  );
}
