import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { go, hereWith, param } from "../parts/address.ts";
import { Audience } from "../parts/audience.tsx";
import { Badge, Facts, nameOfLanguage } from "../parts/facts.tsx";
import { type Option, SelectField } from "../parts/field.tsx";
import { Heading, Panel } from "../parts/heading.tsx";
import { Loaded, useLoad } from "../parts/loading.tsx";
import { Proposals } from "../parts/proposals.tsx";
import { isAdmin, seesWholeProgram } from "../parts/staff.ts";
import { studyName } from "../shell/study-view.ts";
import { Changes } from "./changes.tsx";
import { ConsentText } from "./text.tsx";
import { EditedWarning, Versions } from "./versions.tsx";

type View = Schemas["ConsentView"];

export function Consent({ id }: { id: string }): JSX.Element {
  const detail = useLoad(() => api("GET /consents/{id}", { path: { id } }), id);
  const consent = detail.last;
  const about = consent && (
    <>
      <Badge tone={consent.optional ? undefined : "info"}>{consent.optional ? say("optional") : say("required")}</Badge>
      {nameOfLanguage(consent.language)} · <Audience of={consent} /> · {id}
    </>
  );
  return (
    <>
      <Heading back={{ href: "#/consents", label: say("consents") }} about={about}>
        {consent?.description ?? id}
      </Heading>
      <Loaded from={detail}>{(loaded) => <Report consent={loaded} />}</Loaded>
    </>
  );
}

function Report({ consent }: { consent: View }): JSX.Element {
  const { id, versions } = consent;
  const readable = versions.filter(({ state }) => state !== "scheduled" || mayPreview(consent));
  const shown =
    readable.find(({ version }) => version === param("version")) ??
    readable.find(({ state }) => state === "live") ??
    readable[0];
  const options = readable.map(({ version, state }) => ({
    value: version,
    label: `${version} (${say(`state_${state}`)})`,
  }));
  return (
    <div class="stack">
      {versions.map(({ changed, version }) => changed && <EditedWarning id={id} version={version} />)}
      {consent.joins && <p class="notice">{say("joins_about", { study: studyName(consent.joins) })}</p>}
      <Facts
        look="figures"
        of={[
          [say("audience"), consent.audience],
          [say("agreed"), consent.agreed],
          [say("declined"), consent.declined],
          [say("due"), consent.due],
        ]}
      />
      <Versions of={versions} shown={shown?.version} />
      <p class="quiet">{say("counts_about")}</p>
      <Proposals of={[{ form: "new-version", label: say("to_new_version"), params: { consent: id } }]} />
      {shown && <Reading consent={consent} version={shown.version} options={options} />}
    </div>
  );
}

/** A version that is not live yet. */
function mayPreview({ studies, joins }: View): boolean {
  return seesWholeProgram() || (isAdmin() && (joins !== null || studies.length > 0));
}

function textOf(consent: View, version: string): Promise<Schemas["ConsentText"]> {
  const path = { id: consent.id, version };
  return mayPreview(consent)
    ? api("GET /consents/{id}/{version}/preview", { path })
    : api("GET /consents/{id}/{version}", { path });
}

interface ReadingProps {
  consent: View;
  version: string;
  /** The versions, oldest first. */
  options: Option<string>[];
}

function Reading({ consent, version, options }: ReadingProps): JSX.Element {
  const others = options.filter(({ value }) => value !== version);
  const against = others.find(({ value }) => value === param("against"))?.value ?? "";
  const wanted = options.map(({ value }) => value).filter((value) => value === version || value === against);
  const texts = useLoad(() => Promise.all(wanted.map((value) => textOf(consent, value))), wanted.join(" "));
  return (
    <Panel title={say("consent_text")}>
      {others.length > 0 && (
        <div class="fields">
          <SelectField
            label={say("version")}
            options={options}
            value={version}
            onChange={(value) => go(hereWith({ version: value }))}
          />
          <SelectField
            label={say("compare_with")}
            options={[{ value: "", label: say("no_comparison") }, ...others]}
            value={against}
            onChange={(value) => go(hereWith({ against: value }))}
          />
        </div>
      )}
      <Loaded from={texts} keep>
        {([older, newer]) => older && (newer ? <Changes older={older} newer={newer} /> : <ConsentText of={older} />)}
      </Loaded>
    </Panel>
  );
}
