// What the invitation link says. It travels in the address from page to page until enrollment.
import type { Schemas } from "../shared/api.ts";

type Way = Pick<Schemas["Invitation"], "study" | "external_id">;

const MAX_TAGS: number = 20;
const TAG: RegExp = /^[\p{L}\p{M}\p{N}_.-]{1,64}$/u;
const STUDY: RegExp = /^[a-z\d][\w.-]{0,63}$/i;
export const EXTERNAL_ID: RegExp = /^\P{Cc}{1,64}$/u;

const query: URLSearchParams = new URLSearchParams(location.search);
/** Mail programs take the punctuation after a link for part of it. */
const tidy = (value: string): string => value.trim().replace(/[.,;:!)>\]]+$/, "");
const written: string[] = query
  .getAll("tag")
  .flatMap((value) => value.split(","))
  .map((tag) => tidy(tag).toLowerCase())
  .filter((tag, at, all) => tag !== "" && all.indexOf(tag) === at);

const writtenStudy: string = tidy(query.get("study") ?? "");
const writtenId: string = new URLSearchParams(location.hash.slice(1)).get("id")?.trim() ?? "";
const study: string | undefined = STUDY.exec(writtenStudy)?.[0];
const externalId: string | undefined = EXTERNAL_ID.exec(writtenId)?.[0];

export const tags: string[] = written.filter((tag) => TAG.test(tag)).slice(0, MAX_TAGS);
/** The study that the link names, or the ID on a study's card. It is only an offer: joining takes a yes. */
export const linkedStudy: Way | undefined = study || externalId ? { study, external_id: externalId } : undefined;
export const isDamaged: boolean =
  tags.length < written.length || writtenStudy !== (study ?? "") || writtenId !== (externalId ?? "");
export const isEligible: boolean = query.get("eligible") === "yes";
/** The code of a link that staff made for one person. After the #, it reaches no server's log. */
export const claim: string | undefined = /claim=([\da-f]*)/.exec(location.hash)?.[1];

/** What follows a sign-up page's path. */
export function invitationQuery(
  eligible: boolean = isEligible,
  way: Schemas["WayIn"] | undefined = linkedStudy,
): string {
  const carried = new URLSearchParams(tags.map((tag) => ["tag", tag]));
  if (way?.study) carried.set("study", way.study);
  if (eligible) carried.set("eligible", "yes");
  const card = way?.external_id ? `#id=${encodeURIComponent(way.external_id)}` : "";
  return (String(carried) && `?${carried}`) + (claim === undefined ? card : `#claim=${claim}`);
}

/** Makes the links marked `data-invitation` carry it on. */
export function carryInvitation(): void {
  for (const link of document.querySelectorAll<HTMLAnchorElement>("a[data-invitation]"))
    link.href = link.pathname + invitationQuery();
}
