import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api, type Reply, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import type { JobProps } from "../jobs/job-dialog.tsx";
import { go } from "../parts/address.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { batches, keepLinks } from "./fresh-links.ts";

async function speakersOf({ q, tz, speakers, except }: Schemas["People"]): Promise<string[]> {
  if (speakers) return speakers;
  const [found, body]: [string[], Schemas["ParticipantSearch"]] = [[], { q: `${q} status:invited`, tz }];
  for (let cursor: string | null | undefined; cursor !== null; ) {
    const page: Reply<"POST /participants/search"> = await api("POST /participants/search", {
      query: { limit: 1000, cursor },
      body,
    });
    found.push(...page.items.map(({ speaker_id }) => speaker_id));
    cursor = page.next ?? null;
  }
  return found.filter((id) => !except?.includes(id));
}

export function NewLinks({ people, who, onClose }: JobProps): JSX.Element {
  const [isNeedless, setNeedless] = useState(false);
  const make = async (): Promise<unknown> => {
    let made = 0;
    for (const speakers of batches(await speakersOf(people))) {
      const { links } = await api("POST /claim-links", { body: { speakers } });
      keepLinks(links);
      made += links.length;
    }
    if (made > 0) return go("#/links");
    setNeedless(true);
    return "stay";
  };
  return (
    <FormDialog title={say("new_links")} confirm={say("make_links")} isReady={!isNeedless} act={make} onClose={onClose}>
      <p class="about for-whom">{say("for_whom", { who })}</p>
      <p>{say("new_links_about")}</p>
      {isNeedless && (
        <p class="notice" role="alert">
          {say("all_signed_up")}
        </p>
      )}
    </FormDialog>
  );
}
