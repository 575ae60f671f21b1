// What the consent page adds for a consent that belongs to a study, or joins one.
import type { Schemas } from "../../shared/api.ts";
import { LANGUAGE, LOCALE, say } from "../../shared/words.ts";
import type { Me } from "../journey.ts";
import { create, element, showView, write } from "../page.ts";
import { nameOf, type OwnStudy, ownStudies } from "../studies/cards.ts";

interface Explanation {
  /** Those of its studies that they are in. */
  owners: OwnStudy[];
  /** In place of "to take part, you need to agree". */
  required?: string;
  joins: string;
  term: string;
}

export async function explainStudies(me: Me, due: Schemas["Due"], text: Schemas["ConsentText"]): Promise<Explanation> {
  const ids = due.studies.filter((id) => me.studies.includes(id));
  const owners = ids.length > 0 ? (await ownStudies()).filter(({ id }) => ids.includes(id)) : [];
  const isJoining = text.joins !== null && !me.studies.includes(text.joins);
  const study = nameOf({ name: text.joins_name ?? text.description });
  const terms = [!due.optional && due.studies.length > 0 && "term_study", text.joins && "term_leaves"];
  return {
    owners,
    required: owners.length > 0 ? say("required_by", { study: namesOf(owners) }) : undefined,
    joins: isJoining ? `${say("yes_joins", { study })} ${say("staff_see")}` : "",
    term: terms.flatMap((key) => (key ? say(key) : [])).join(" "),
  };
}

/** After a no to a consent that their studies require. */
export function offerLeaving(owners: OwnStudy[]): void {
  write("study-needs-it", say("declined_for", { study: namesOf(owners) }));
  const links = owners.map((study) => {
    const href = `/${LANGUAGE}/studies/?leave=${study.id}`;
    return create("a", { className: "button primary", href }, say("leave_and_go_on", { study: nameOf(study) }));
  });
  element("ways-on").replaceChildren(...links);
  showView("declined-study");
}

function namesOf(studies: OwnStudy[]): string {
  return new Intl.ListFormat(LOCALE).format(studies.map(nameOf));
}
