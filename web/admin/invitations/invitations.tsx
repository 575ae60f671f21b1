import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Schemas } from "../../shared/api.ts";
import { saveFile } from "../../shared/save-file.ts";
import { LANGUAGE, LANGUAGES, say } from "../../shared/words.ts";
import { choice, go, hereWith, param } from "../parts/address.ts";
import { LANGUAGE_OPTIONS } from "../parts/facts.tsx";
import { SelectField } from "../parts/field.tsx";
import { CopyButton } from "../parts/handing-over.tsx";
import { Heading, Panel } from "../parts/heading.tsx";
import { Icon } from "../parts/icon.tsx";
import { Failure, Loaded, useAction } from "../parts/loading.tsx";
import { isAdmin } from "../parts/staff.ts";
import { TagsField } from "../parts/tags.tsx";
import { type Study, studyName } from "../shell/study-view.ts";
import { lacksStudy, StudyField, StudyLacking, studyToJoin } from "../studies/study-field.tsx";
import { Gives, useInvitation } from "./gives.tsx";
import { fitsCode, QrCode, qrPicture } from "./qr-code.tsx";

export function Invitations(): JSX.Element {
  return (
    <div class="invitations">
      <Heading about={say("invitations_about")}>{say("invitations")}</Heading>
      <StudyField />
      {lacksStudy() ? <StudyLacking /> : <Invitation study={studyToJoin()} />}
    </div>
  );
}

function Invitation({ study }: { study?: Study }): JSX.Element {
  const language = choice("language", [LANGUAGE, ...LANGUAGES]);
  const [tags, setTags] = useState(param("tags"));
  useLayoutEffect(() => setTags(param("tags")), [param("tags")]);
  const type = (typed: string): void => {
    setTags(typed);
    history.replaceState(null, "", hereWith({ tags: typed }));
  };
  const invitation = useInvitation(language, tags, study?.id);
  return (
    <>
      {study && invitation.last?.study === study.id && invitation.last.needs_external_id && <IdNeeded study={study} />}
      <div class="columns">
        <div class="stack">
          <Panel title={say("invite_whom")}>
            <SelectField
              label={say("language")}
              options={LANGUAGE_OPTIONS}
              value={language}
              onChange={(value) => go(hereWith({ language: value }), "replace")}
            />
            <TagsField label={say("tags")} value={tags} onChange={type} />
            <p class="quiet">{say("tags_not_secret")}</p>
          </Panel>
          <Loaded from={invitation} keep>
            {(preview) => <Gives of={preview} />}
          </Loaded>
        </div>
        {invitation.last && !invitation.error && (
          <Poster of={invitation.last} language={language} isCurrent={invitation.value !== undefined} />
        )}
      </div>
    </>
  );
}

function IdNeeded({ study }: { study: Study }): JSX.Element {
  return (
    <p class="notice id-needed" role="status">
      <strong>{say("invite_needs_id")}</strong> {say("invite_needs_id_about")}{" "}
      {isAdmin() && <a href={`#/studies/${study.id}`}>{say("invite_to_ids")}</a>}
    </p>
  );
}

interface PosterProps {
  of: Schemas["InvitationPreview"];
  language: string;
  /** False while the link lags behind the form, when handing it over would give the wrong tags. */
  isCurrent: boolean;
}

function Poster({ of: { url, tags, study }, language, isCurrent }: PosterProps): JSX.Element {
  const saving = useAction();
  const name = `${["invitation", study ?? [], language, ...tags.slice(0, 3)].flat().join("-")}.png`;
  const download = async (): Promise<void> => saveFile(await qrPicture(url), name);
  return (
    <section class="card poster" aria-label={say("link")} aria-busy={!isCurrent}>
      <p class="program">{document.body.dataset.program}</p>
      {study && (
        <p class="study">
          <bdi>{studyName(study)}</bdi>
        </p>
      )}
      {fitsCode(url) ? <QrCode text={url} name={say("qr_code")} /> : <p class="notice">{say("too_long_for_code")}</p>}
      <p>
        <a href={url} target="_blank" rel="noopener" dir="ltr">
          {url}
        </a>
      </p>
      <fieldset class="actions" disabled={!isCurrent}>
        <CopyButton class="primary" label={say("copy_link")} text={url} />
        {fitsCode(url) && (
          <button type="button" onClick={() => saving.run(download)}>
            <Icon name="download" />
            {say("download_code")}
          </button>
        )}
        <button type="button" onClick={() => print()}>
          <Icon name="print" />
          {say("print")}
        </button>
      </fieldset>
      <Failure error={saving.error} />
    </section>
  );
}
