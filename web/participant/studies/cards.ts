// Studies as participants see them: finding one by a link or an ID, and naming it.
import { api, codeOf, type Schemas } from "../../shared/api.ts";
import { LANGUAGE } from "../../shared/words.ts";
import { create, element } from "../page.ts";

export type Card = Schemas["StudyCard"];
export type OwnStudy = Schemas["OwnStudy"];
export type WayIn = Schemas["WayIn"];

const REFUSALS = ["study_closed", "external_id_refused", "external_id_needed", "not_found", "rate_limited"] as const;
export type Refusal = (typeof REFUSALS)[number];

/** Throws any error that is not about the way in. */
export function refusalOf(error: unknown): Refusal {
  const refusal = REFUSALS.find((code) => code === codeOf(error));
  if (!refusal) throw error;
  return refusal;
}

/** It joins nobody, and spends nothing. */
export function lookUp(way: WayIn): Promise<Card | Refusal> {
  return api("POST /studies/check", { query: { language: LANGUAGE }, body: way }).catch(refusalOf);
}

export async function ownStudies(): Promise<OwnStudy[]> {
  return (await api("GET /me/studies", { query: { language: LANGUAGE } })).items;
}

/** For use within a sentence, where it must keep its own direction. */
export function nameOf({ name }: Pick<Card, "name">): string {
  return document.dir === "rtl" ? `\u2068${name}\u2069` : name;
}

export function partsOf({ id, name, html }: Card, headingId: string = `study-${id}`): HTMLElement[] {
  // The generator has sanitised it, and the page's policy would stop a script all the same.
  const description = create("div", { className: "description", dir: "auto", lang: LANGUAGE, innerHTML: html });
  return [create("h2", { id: headingId }, create("bdi", {}, name)), ...(html ? [description] : [])];
}

export function showCard(boxId: string, card: Card): void {
  element(boxId).replaceChildren(...partsOf(card, `${boxId}-name`));
}
