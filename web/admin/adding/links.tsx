import type { JSX } from "preact";
import { saveFile } from "../../shared/save-file.ts";
import { say, sayCount } from "../../shared/words.ts";
import { toCsv } from "../desk.ts";
import { SpeakerLink } from "../participants/labels.tsx";
import { href, param } from "../parts/address.ts";
import { nameOfLanguage, When } from "../parts/facts.tsx";
import { date, delimiter } from "../parts/formats.ts";
import { CopyButton } from "../parts/handing-over.tsx";
import { Empty, Heading } from "../parts/heading.tsx";
import { Icon } from "../parts/icon.tsx";
import { Failure, useAction } from "../parts/loading.tsx";
import { useShared } from "../parts/shared-state.ts";
import { type Column, Table } from "../parts/table.tsx";
import { IdText } from "../studies/id-text.tsx";
import { type FreshLink, freshLinks, markSaved } from "./fresh-links.ts";

/** The file and the clipboard get them all. */
const SHOWN: number = 200;

const COLUMNS: Column<FreshLink>[] = [
  { name: say("speaker"), cell: ({ speaker_id }) => <SpeakerLink id={speaker_id} /> },
  { name: say("email"), cell: ({ email }) => email },
  { name: say("language"), cell: ({ language }) => nameOfLanguage(language) },
  { name: say("link"), look: "wide", cell: ({ url }) => <code>{url}</code> },
  { name: say("expires"), cell: ({ expires_at }) => <When at={expires_at} short /> },
  {
    name: say("copy_link"),
    look: "control",
    cell: (link) => (
      <CopyButton class="small" label={say("copy_link")} text={link.url} onCopied={() => markSaved([link])} />
    ),
  },
];

const EXTERNAL_ID: Column<FreshLink> = {
  name: say("external_id"),
  cell: ({ external_id }) => external_id && <IdText id={external_id} />,
};

function hasIds(links: FreshLink[]): boolean {
  return links.some(({ external_id }) => external_id);
}

function sheet(links: FreshLink[]): string[][] {
  const rows = [
    ["speaker_id", "email", "language", "link", "expires", "external_id"],
    ...links.map(({ speaker_id, email, language, url, expires_at, external_id }) => [
      speaker_id,
      email ?? "",
      language,
      url,
      date(expires_at),
      external_id ?? "",
    ]),
  ];
  return hasIds(links) ? rows : rows.map((row) => row.slice(0, -1));
}

export function Links(): JSX.Element {
  const links = useShared(freshLinks);
  const saving = useAction();
  const download = async (): Promise<void> => {
    saveFile(await toCsv(sheet(links), delimiter()), "sign-up-links.csv");
    markSaved(links);
  };
  const lines = links.map(({ speaker_id, url }) => `${speaker_id}\t${url}`);
  const actions = links.length > 0 && (
    <>
      <button type="button" class="primary" onClick={() => saving.run(download)}>
        <Icon name="download" />
        {say("download_links")}
      </button>
      <CopyButton label={say("copy_all")} text={lines.join("\n")} onCopied={() => markSaved(links)} />
      <a class="button" href={href("/add", { study: param("study") })}>
        {say("add_more")}
      </a>
    </>
  );
  return (
    <>
      <Heading back={{ href: "#/participants", label: say("participants") }} actions={actions}>
        {say("links")}
      </Heading>
      <Failure error={saving.error} />
      {links.length === 0 ? (
        <Empty title={say("no_links")}>
          <p>{say("no_links_hint")}</p>
        </Empty>
      ) : (
        <>
          <p class="notice">
            <strong>{say("links_once")}</strong> {say("links_about")}
          </p>
          <Table
            name={say("links")}
            rows={links.slice(-SHOWN)}
            columns={hasIds(links) ? [EXTERNAL_ID, ...COLUMNS] : COLUMNS}
            keyOf={({ url }) => url}
          />
          {links.length > SHOWN && <p class="quiet">{say("links_cut", { shown: SHOWN, total: links.length })}</p>}
        </>
      )}
    </>
  );
}

export function UnsavedLinks(): JSX.Element | null {
  const count = useShared(freshLinks).filter(({ isSaved }) => !isSaved).length;
  if (count === 0) return null;
  return (
    <a class="reminder" data-tone="warn" href="#/links">
      {sayCount("links_unsaved", count)}
    </a>
  );
}
