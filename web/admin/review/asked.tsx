// What the speaker was asked to say, and what a listener should know first.

import type { JSX, Ref } from "preact";
import { apiAddress, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { SpeakerLink } from "../participants/labels.tsx";
import { Dialog, Opener } from "../parts/dialog.tsx";
import { Badge, nameOfLanguage, When } from "../parts/facts.tsx";
import { StudyNames } from "../parts/study-names.tsx";
import { Capture, Flags } from "../recordings/capture.tsx";
import { pauseOthers } from "../recordings/player.tsx";
import { currentStudy } from "../shell/study-view.ts";
import { StateBadge } from "./labels.tsx";

interface AskedProps {
  recording: Schemas["Recording"];
  heading: Ref<HTMLHeadingElement>;
}

export function Asked({ recording, heading }: AskedProps): JSX.Element {
  const { id, text, type, language, media, speaker_id, recorded_at, review, held } = recording;
  const address = apiAddress(`/media/${media}`);
  return (
    <div class="asked">
      <div class="quiet source">
        <SpeakerLink id={speaker_id} /> <span>{nameOfLanguage(language)}</span> <When at={recorded_at} />{" "}
        <Opener class="plain small" label={say("details")}>
          {(close) => (
            <Dialog title={say("details")} onClose={close}>
              <Capture recording={recording} />
            </Dialog>
          )}
        </Opener>
      </div>
      <h2
        ref={heading}
        tabIndex={-1}
        class={text.length > 160 ? "is-long" : undefined}
        aria-describedby={`marks-${id}`}
      >
        <bdi dir="auto" lang={language} translate={false}>
          {text || say("no_prompt")}
        </bdi>
      </h2>
      <p id={`marks-${id}`}>
        {type !== "read" && <Badge>{say(`type_${type}`)}</Badge>}
        {!currentStudy() && <StudyNames of={recording.studies} />}
        <StateBadge review={review} />
        <Flags recording={recording} />
      </p>
      {media && type === "describe" && <img src={address} alt={say("shown_picture")} />}
      {media && type === "repeat" && (
        // biome-ignore lint/a11y/useMediaCaption: its words are the heading above
        <audio controls preload="none" src={address} aria-label={say("heard_clip")} onPlay={pauseOthers} />
      )}
      {held && review.state !== "accepted" && (
        <p class="notice">
          {say("held_about")} {say("held_release")}
        </p>
      )}
      {review.note && (
        <p class="quiet">
          {say("note")}: <bdi class="written">{review.note}</bdi>
        </p>
      )}
    </div>
  );
}
