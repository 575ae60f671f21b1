// What the invitation link says. It travels in the address from page to page until enrollment.
const MAX_TAGS: number = 20;
const TAG: RegExp = /^[\p{L}\p{M}\p{N}_.-]{1,64}$/u;

const query: URLSearchParams = new URLSearchParams(location.search);
const written: string[] = query
  .getAll("tag")
  .flatMap((value) => value.split(","))
  // Mail programs take the punctuation after a link for part of it.
  .map((tag) =>
    tag
      .trim()
      .toLowerCase()
      .replace(/[.;:!)>\]]+$/, ""),
  )
  .filter((tag, at, all) => tag !== "" && all.indexOf(tag) === at);

export const tags: string[] = written.filter((tag) => TAG.test(tag)).slice(0, MAX_TAGS);
export const isDamaged: boolean = tags.length < written.length;
export const isEligible: boolean = query.get("eligible") === "yes";
/** The code of a link that staff made for one person. After the #, it reaches no server's log. */
export const claim: string | undefined = /claim=([\da-f]*)/.exec(location.hash)?.[1];

/** What follows a sign-up page's path. */
export function invitationQuery(eligible: boolean = isEligible): string {
  const carried = new URLSearchParams(tags.map((tag) => ["tag", tag]));
  if (eligible) carried.set("eligible", "yes");
  return (String(carried) && `?${carried}`) + (claim === undefined ? "" : `#claim=${claim}`);
}

/** Makes the links marked `data-invitation` carry it on. */
export function carryInvitation(): void {
  for (const link of document.querySelectorAll<HTMLAnchorElement>("a[data-invitation]"))
    link.href = link.pathname + invitationQuery();
}
