// What a card says, in the participants' language, which need not be the console's.
import { ApiError, api, codeOf } from "../../shared/api.ts";
import type { Study } from "../shell/study-view.ts";

export interface CardText {
  /** Of Sayso's own words. */
  language: string;
  direction: "ltr" | "rtl";
  program: string;
  study: string;
  address: string;
  instruction: string;
  idName: string;
  codeName: string;
  /** False if no consent applies to a member who has this language. */
  canRecord: boolean;
}

/** Each language has a console of its own, with its words inside, as the program has reworded them. */
async function consoleIn(language: string): Promise<Document> {
  const response = await fetch(`/${language}/admin/`).catch(() => undefined);
  if (!response?.ok) throw new ApiError(response?.status ?? 0);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

/** As participants will read it on arriving with this ID, which asking does not spend. */
async function nameIn(language: string, study: Study, external_id: string): Promise<string> {
  try {
    return (await api("POST /studies/check", { query: { language }, body: { external_id } })).name;
  } catch (error) {
    if (codeOf(error) === "external_id_refused" || codeOf(error) === "rate_limited") return study.name;
    throw error;
  }
}

export async function cardText(study: Study, language: string, freeId: string): Promise<CardText> {
  const [page, name, { consents }] = await Promise.all([
    consoleIn(language),
    nameIn(language, study, freeId),
    api("GET /invitations/preview", { query: { language, study: study.id } }),
  ]);
  const words = JSON.parse(page.getElementById("words")?.textContent ?? "{}");
  return {
    language: page.documentElement.lang,
    direction: page.documentElement.dir === "rtl" ? "rtl" : "ltr",
    program: page.body.dataset.program ?? "",
    study: name,
    address: `${location.origin}/${language}/`,
    instruction: words.card_instruction,
    idName: words.card_id,
    codeName: words.qr_code,
    canRecord: consents.length > 0,
  };
}
