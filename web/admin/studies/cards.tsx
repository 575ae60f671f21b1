// Cards to hand out, one for each free external ID.
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { LANGUAGE, LANGUAGES, say } from "../../shared/words.ts";
import { QrCode } from "../invitations/qr-code.tsx";
import { choice, go, hereWith, href, param } from "../parts/address.ts";
import { LANGUAGE_OPTIONS } from "../parts/facts.tsx";
import { SelectField } from "../parts/field.tsx";
import { Empty, Heading } from "../parts/heading.tsx";
import { Icon } from "../parts/icon.tsx";
import { Loaded, useLoad } from "../parts/loading.tsx";
import type { Study } from "../shell/study-view.ts";
import { type CardText, cardText } from "./card-text.ts";
import { everyId } from "./ids.ts";

/** Thirty sheets. A browser takes long to lay out many more. */
const AT_ONCE: number = 240;
/** A longer ID gets smaller type. */
const SHORT_ID_CHARS: number = 16;

/** Not in the address, which could not hold them all. */
let selected: Set<string> = new Set();

export function openCards(study: string, ids: string[]): void {
  selected = new Set(ids);
  go(href(`/studies/${study}/cards`, { of: "selected" }));
}

export function Cards({ of: study }: { of: Study }): JSX.Element {
  const isSelection = param("of") === "selected";
  const free = useLoad(async (signal) => {
    const ids = study.archived ? [] : (await everyId(study.id, { state: "free" }, signal)).map(({ id }) => id);
    return isSelection ? ids.filter((id) => selected.has(id)) : ids;
  }, String(isSelection));
  const none = (
    <Empty title={say("cards_none")}>
      <p>{say("cards_none_hint")}</p>
    </Empty>
  );
  return (
    <div class="card-printing">
      <Heading back={{ href: `#/studies/${study.id}`, label: study.name }} about={say("cards_about")}>
        {say("cards_print")}
      </Heading>
      <Loaded from={free}>
        {(ids) =>
          ids.length > 0 ? (
            <Printing study={study} ids={ids} leftOut={isSelection ? selected.size - ids.length : 0} />
          ) : (
            none
          )
        }
      </Loaded>
    </div>
  );
}

function Printing({ study, ids, leftOut }: { study: Study; ids: string[]; leftOut: number }): JSX.Element {
  const language = choice("language", [LANGUAGE, ...LANGUAGES]);
  const [start, setStart] = useState("0");
  const text = useLoad(() => cardText(study, language, ids[0] ?? ""), language);
  const lots = Array.from({ length: Math.ceil(ids.length / AT_ONCE) }, (_, lot) => lot * AT_ONCE).map((before) => ({
    value: String(before),
    label: say("range_of", { first: before + 1, last: Math.min(before + AT_ONCE, ids.length), total: ids.length }),
  }));
  const lot = useMemo(() => ids.slice(Number(start), Number(start) + AT_ONCE), [ids, start]);
  return (
    <>
      <div class="card card-settings">
        <div class="fields">
          <SelectField
            label={say("cards_language")}
            options={LANGUAGE_OPTIONS}
            value={language}
            onChange={(value) => go(hereWith({ language: value }), "replace")}
          />
          {lots.length > 1 && (
            <SelectField label={say("cards_which")} options={lots} value={start} onChange={setStart} />
          )}
        </div>
        {text.value?.canRecord === false && <p class="problem">{say("no_consent")}</p>}
        <div class="actions">
          <button type="button" class="primary" aria-disabled={!text.value} onClick={() => text.value && print()}>
            <Icon name="print" />
            {say("print")}
          </button>
          <span role="status">
            {say("cards_count", { count: lot.length })} {leftOut > 0 && say("cards_left_out", { count: leftOut })}
          </span>
        </div>
      </div>
      <Loaded from={text}>{(words) => <Sheets ids={lot} text={words} />}</Loaded>
    </>
  );
}

function Sheets({ ids, text }: { ids: string[]; text: CardText }): JSX.Element {
  const draw = (): JSX.Element => (
    <ul class="id-cards" lang={text.language} dir={text.direction}>
      {ids.map((id) => (
        <Card key={id} id={id} text={text} />
      ))}
    </ul>
  );
  return useMemo(draw, [ids, text]);
}

function Card({ id, text }: { id: string; text: CardText }): JSX.Element {
  return (
    <li class="id-card">
      <p class="names">
        <bdi>{text.program}</bdi>
        <strong>
          <bdi>{text.study}</bdi>
        </strong>
      </p>
      <QrCode text={`${text.address}#id=${encodeURIComponent(id)}`} name={text.codeName} />
      <p class="instruction">{text.instruction}</p>
      <p class="address">
        <bdi dir="ltr">{text.address.replace(/^https:\/\//, "")}</bdi>
      </p>
      <p class="own-id" data-long={id.length > SHORT_ID_CHARS || undefined}>
        <span>{text.idName}</span> <bdi translate={false}>{id}</bdi>
      </p>
    </li>
  );
}
