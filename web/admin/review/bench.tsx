// One recording, with all that a reviewer can do to it. Each recording gets a bench of its own.
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Schemas } from "../../shared/api.ts";
import { Failure, refresh, useLoad } from "../parts/loading.tsx";
import { useShared } from "../parts/shared-state.ts";
import { Asked } from "./asked.tsx";
import { Editor } from "./editor.ts";
import { Findings } from "./findings.tsx";
import { History } from "./history.tsx";
import { Listening } from "./listening.tsx";
import { playsAtOnce } from "./preferences.ts";
import { Ratings } from "./ratings.tsx";
import type { Sounds } from "./sounds.ts";
import { Transcript } from "./transcript.tsx";
import { Verdicts } from "./verdicts.tsx";

/** The second half of a double press comes sooner than this, and was meant for the recording before. */
const SHOWN_FIRST_MS: number = 500;

interface BenchProps {
  recording: Schemas["Recording"];
  scales: Schemas["Scale"][];
  sounds: Sounds;
  /** The reviewer came from another recording, so this one takes the focus and may play. */
  isArrival?: boolean;
  onChanged: (recording: Schemas["Recording"]) => void;
  onJudged?: () => void;
  /** The ways to other recordings, each of which must `leave` this one. */
  ways?: (leave: (then: () => void) => void) => ComponentChildren;
}

export function Bench({
  recording,
  scales,
  sounds,
  isArrival = false,
  onChanged,
  onJudged,
  ways,
}: BenchProps): JSX.Element {
  const [editor] = useState(() => new Editor(recording, onChanged));
  const [heading, bench] = [useRef<HTMLHeadingElement>(null), useRef<HTMLDivElement>(null)];
  const sound = useLoad(() => sounds.get(recording.id));
  const [isSeen, setSeen] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setSeen(true), SHOWN_FIRST_MS);
    return () => clearTimeout(timer);
  }, []);
  useLoad(async (signal) => isSeen && editor.fetchMeasures(signal), String(isSeen));
  const isReady = isSeen && Boolean(sound.value ?? sound.error);
  // Not on the button that was pressed, where Space would then judge the next recording instead of pausing it.
  const rest = (): void => heading.current?.focus({ preventScroll: true });
  useLayoutEffect(() => {
    if (!isArrival) return;
    rest();
    if ((heading.current?.getBoundingClientRect().top ?? 0) < 0) bench.current?.scrollIntoView();
  }, []);
  const autoplay = useShared(playsAtOnce) && isArrival;
  return (
    <div class="bench" ref={bench} data-recording={recording.id}>
      {ways?.((then) => void editor.finish({}, then).catch(() => undefined))}
      <div class="card">
        <Asked recording={recording} heading={heading} />
        <Listening recording={recording} sound={sound.value} autoplay={autoplay} />
        <Failure error={sound.error} retry={refresh} />
        <Transcript recording={recording} editor={editor} onDone={rest} />
        <Verdicts recording={recording} editor={editor} isReady={isReady} onJudged={onJudged ?? rest} />
      </div>
      <div class="stack">
        {scales.length > 0 && (
          <Ratings scales={scales} ratings={recording.review.ratings} editor={editor} isReady={isReady} onDone={rest} />
        )}
        <Findings recording={recording} />
      </div>
      {recording.review.version > 0 && <History recording={recording} scales={scales} />}
    </div>
  );
}
