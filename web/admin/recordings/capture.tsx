// How a take was captured. A device may report anything, so nothing here trusts its shape.

import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say, sayCount } from "../../shared/words.ts";
import { deviceName } from "../participant/device-name.ts";
import { Badge, Facts, type Tone, When } from "../parts/facts.tsx";
import { duration, fileSize, number } from "../parts/formats.ts";
import { listOfStudies } from "../parts/study-names.tsx";

type Recording = Schemas["Recording"];

const ENDINGS: unknown[] = ["stopped", "limit", "interrupted", "recovered"];
const PROCESSING: [setting: string, name: string][] = [
  ["echoCancellation", say("echo_cancellation")],
  ["noiseSuppression", say("noise_suppression")],
  ["autoGainControl", say("gain_control")],
];

function endingOf({ ending }: Recording["capture"]): string | false {
  return ENDINGS.includes(ending) && say(`ending_${ending}`);
}

function gapCount({ gap_count }: Recording["capture"]): number {
  return typeof gap_count === "number" ? gap_count : 0;
}

function gapsOf(capture: Recording["capture"]): string | false {
  const gaps = (Array.isArray(capture.gaps) ? capture.gaps : []).filter(Array.isArray);
  const placed = gaps.map(([at, length]) =>
    say("gap_at", { length: Number(length), at: duration(Number(at), "second") }),
  );
  return placed.join("; ") || (capture.gap_count === 0 && say("no_gaps"));
}

function processingOf({ settings }: Recording["capture"]): string | false {
  if (typeof settings !== "object" || settings === null) return false;
  const applied = PROCESSING.filter(([setting]) => (settings as Record<string, unknown>)[setting]);
  return applied.map(([, name]) => name).join(", ") || say("unprocessed");
}

/** What a listener should know before trusting the take. */
export function Flags({ recording }: { recording: Recording }): JSX.Element {
  const { capture, excluded, held, imported, superseded, read_aloud, review } = recording;
  const flags: [string | false, Tone?][] = [
    [excluded && say("excluded"), "bad"],
    [capture.silent === true && !recording.flags.includes("silent") && say("silent"), "bad"],
    [review.personal && say("personal"), "warn"],
    [held && review.state !== "accepted" && say("held"), "warn"],
    ...recording.flags.map((flag): [string, Tone] => [say(`flag_${flag}`), flag === "silent" ? "bad" : "warn"]),
    [capture.ending !== "stopped" && endingOf(capture), "warn"],
    [gapCount(capture) > 0 && sayCount("gaps", gapCount(capture)), "warn"],
    [superseded && say("superseded")],
    [imported && say("imported")],
    [read_aloud && say("read_aloud")],
  ];
  return <>{flags.map(([text, tone]) => text && <Badge tone={tone}>{text}</Badge>)}</>;
}

export function Capture({ recording }: { recording: Recording }): JSX.Element {
  const { capture, consents, withdrawn, taskset } = recording;
  const agreed = consents.map(({ id, version }) =>
    withdrawn.includes(id) ? say("since_withdrawn", { consent: `${id} ${version}` }) : `${id} ${version}`,
  );
  const size = fileSize(recording.bytes, "kilobyte");
  return (
    <Facts
      of={[
        [say("when"), <When key="when" at={recording.recorded_at} />],
        [say("length"), duration(recording.duration_ms)],
        [say("taskset"), taskset],
        [say("studies"), listOfStudies(recording.studies)],
        [say("consents"), agreed.join(", ")],
        [say("held"), recording.held && say("held_about")],
        [say("ending"), endingOf(capture)],
        [say("dropped_sound"), gapsOf(capture)],
        [say("device"), deviceName(recording.device)],
        [say("microphone"), processingOf(capture)],
        [
          say("sound_file"),
          sayCount("sound_format", recording.channels, { rate: number(recording.sample_rate), size }),
        ],
        [say("recording_id"), <code key="id">{recording.id}</code>],
      ]}
    />
  );
}
