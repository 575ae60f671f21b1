import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { say } from "../../shared/words.ts";
import { CHOSEN_STUDY, here, href } from "../parts/address.ts";
import { FormDialog, Opener } from "../parts/dialog.tsx";
import { Choices, type Option } from "../parts/field.tsx";
import { Icon } from "../parts/icon.tsx";
import { signedIn } from "../parts/staff.ts";
import { currentStudy, hasStudies, ownStudies, studyHref } from "./study-view.ts";

/** Screens whose address names something that the next study may not have. */
const LISTS: string[] = ["participants", "review", "tasksets", "consents", "studies"];

function everything(): string {
  return signedIn.value?.whole_program ? say("whole_program") : say("all_my_studies");
}

/** The same screen, without its filters and pages. */
function sameScreen(): string {
  const { pathname } = here();
  const [, name = ""] = pathname.split("/");
  return href(LISTS.includes(name) ? `/${name}` : pathname);
}

function ChooseStudy({ onClose }: { onClose: () => void }): JSX.Element {
  const [id, setId] = useState(CHOSEN_STUDY ?? "");
  const options: Option<string>[] = [
    { value: "", label: everything() },
    ...ownStudies.value.map(({ id, name, archived }) => ({
      value: id,
      label: name,
      hint: archived ? say("task_archived") : undefined,
    })),
  ];
  const show = async (): Promise<void> => {
    if (id !== (CHOSEN_STUDY ?? "")) location.assign(studyHref(id, sameScreen()));
  };
  return (
    <FormDialog title={say("choose_view")} confirm={say("show_view")} act={show} onClose={onClose}>
      <Choices label={say("study")} options={options} value={id} onChange={setId} />
      <p class="quiet">{say("view_about")}</p>
    </FormDialog>
  );
}

/** Says whose console this is, and changes it for those who have a choice. */
export function StudySwitch(): JSX.Element | null {
  if (!hasStudies()) return null;
  const name = currentStudy()?.name ?? everything();
  const shown = (
    <span>
      <span class="hint">{say("viewing")}</span> <bdi>{name}</bdi>
    </span>
  );
  if (!signedIn.value?.whole_program && ownStudies.value.length === 1) return <p class="study-switch">{shown}</p>;
  const label = (
    <>
      {shown}
      <Icon name="sortable" />
    </>
  );
  return (
    <Opener class={CHOSEN_STUDY ? "study-switch narrowed" : "study-switch"} label={label}>
      {(close) => <ChooseStudy onClose={close} />}
    </Opener>
  );
}

/** Stands in place of a form whose result must belong to one study. */
export function ChooseStudyFirst(): JSX.Element {
  return (
    <div class="notice">
      <p role="alert">{say("choose_study")}</p>
      <p class="actions">
        {ownStudies.value.map(({ id, name }) => (
          <a key={id} class="button small" href={studyHref(id)}>
            <bdi>{name}</bdi>
          </a>
        ))}
      </p>
    </div>
  );
}
