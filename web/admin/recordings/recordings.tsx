import type { JSX } from "preact";
import { api, apiAddress, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { choice, hereWith, href } from "../parts/address.ts";
import { Dialog, Opener } from "../parts/dialog.tsx";
import { When } from "../parts/facts.tsx";
import { Empty } from "../parts/heading.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { canListen, isProgramAdmin } from "../parts/staff.ts";
import { StudyNames } from "../parts/study-names.tsx";
import { Tabs } from "../parts/tabs.tsx";
import { DeleteRecording } from "../requests/deleting.tsx";
import { StateBadge } from "../review/labels.tsx";
import { currentStudy } from "../shell/study-view.ts";
import { TaskText } from "../tasksets/task-text.tsx";
import { Capture, Flags } from "./capture.tsx";
import { Player } from "./player.tsx";

const ORDERS: ["desc", "asc"] = ["desc", "asc"];

interface RecordingsProps {
  person: { speaker_id: string };
  empty?: JSX.Element | null;
}

export function Recordings({
  person: { speaker_id },
  empty = <Empty title={say("no_recordings")} />,
}: RecordingsProps): JSX.Element {
  const order = choice("order", ORDERS);
  const page = usePage((paging) => api("GET /recordings", { query: { ...paging, speaker_id, order } }), order, 25);
  const orders = ORDERS.map((offered) => ({
    href: hereWith({ order: offered }),
    label: offered === "desc" ? say("newest_first") : say("oldest_first"),
    isCurrent: offered === order,
  }));
  return (
    <Paged from={page} empty={empty}>
      {(recordings) => (
        <>
          <div class="toolbar">
            <Tabs look="pills" name={say("order")} of={orders} />
            {canListen() ? (
              <a class="button small" href={href("/review", { speaker: speaker_id })}>
                {say("review_theirs")}
              </a>
            ) : (
              <p class="quiet">{say("cannot_listen")}</p>
            )}
          </div>
          <ul class="card rows recordings" aria-label={say("recordings")}>
            {recordings.map((recording) => (
              <Row key={recording.id} recording={recording} />
            ))}
          </ul>
        </>
      )}
    </Paged>
  );
}

function Row({ recording }: { recording: Schemas["Recording"] }): JSX.Element {
  const { text, language, media, type } = recording;
  const said = (
    <p class="said">
      <TaskText task={recording} language={language} />
    </p>
  );
  return (
    <li>
      <div class="words">
        {said}
        <div class="quiet">
          <When at={recording.recorded_at} />{" "}
          <Opener class="plain small" label={say("details")} name={say("details_of", { name: text })}>
            {(close) => (
              <Dialog title={say("details")} onClose={close}>
                {said}
                <Capture recording={recording} />
                {media && (
                  <a
                    href={apiAddress(`/media/${media}`)}
                    target="_blank"
                    rel="noopener"
                    download={type === "repeat" ? "" : undefined}
                  >
                    {say("media")}
                  </a>
                )}
              </Dialog>
            )}
          </Opener>{" "}
          {canListen() && !recording.excluded && (
            <a
              class="button plain small"
              href={`#/review/${recording.id}`}
              aria-label={say("review_named", { name: text })}
            >
              {say("review")}
            </a>
          )}{" "}
          {isProgramAdmin() && (
            <Opener class="plain small" label={say("delete")} name={say("delete_recording_named", { name: text })}>
              {(close) => (
                <DeleteRecording recording={recording} onClose={close}>
                  {said}
                </DeleteRecording>
              )}
            </Opener>
          )}{" "}
          {!currentStudy() && <StudyNames of={recording.studies} />}
          <StateBadge review={recording.review} />
          <Flags recording={recording} />
        </div>
      </div>
      {canListen() && !recording.excluded && <Player recording={recording} />}
    </li>
  );
}
