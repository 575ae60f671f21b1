// Which screen an address names.

import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { Add } from "../adding/add.tsx";
import { Links } from "../adding/links.tsx";
import { Audit } from "../audit/audit.tsx";
import { Consent } from "../consents/consent.tsx";
import { Consents } from "../consents/consents.tsx";
import { Deployment } from "../deployment/deployment.tsx";
import { Export } from "../export/export.tsx";
import { Invitations } from "../invitations/invitations.tsx";
import { Jobs } from "../jobs/jobs.tsx";
import { JournalCopy } from "../journal/journal.tsx";
import { Overview } from "../overview/overview.tsx";
import { Participant } from "../participant/participant.tsx";
import { Participants } from "../participants/participants.tsx";
import { Heading } from "../parts/heading.tsx";
import { canListen, isAdmin, isProgramAdmin, signedIn } from "../parts/staff.ts";
import { Propose } from "../propose/propose.tsx";
import { Erasure } from "../requests/erasure.tsx";
import { Review } from "../review/review.tsx";
import { Staff } from "../staff/staff.tsx";
import { Studies } from "../studies/studies.tsx";
import { Taskset } from "../tasksets/taskset.tsx";
import { Tasksets } from "../tasksets/tasksets.tsx";
import { hasStudies } from "./study-view.ts";

interface Section {
  screen: (id: string, address: URL) => JSX.Element;
  /** For those that only some may open. */
  isAllowed?: () => boolean;
  /** What the others are told, if it is not for admins alone. */
  refusal?: string;
  /** The place in the menu that it belongs to, if it has none of its own. */
  under?: string;
}

const SECTIONS: Map<string, Section> = new Map<string, Section>([
  ["", { screen: () => <Overview /> }],
  ["participants", { screen: (id) => (id ? <Participant key={id} id={id} /> : <Participants />) }],
  ["add", { screen: () => <Add />, isAllowed: isAdmin, under: "participants" }],
  ["links", { screen: () => <Links />, isAllowed: isAdmin, under: "participants" }],
  ["erasures", { screen: (id) => <Erasure key={id} id={id} />, isAllowed: isProgramAdmin, under: "participants" }],
  ["studies", { screen: () => <Studies /> }],
  ["review", { screen: (id) => <Review id={id} />, isAllowed: canListen, refusal: say("reviewers_only") }],
  ["export", { screen: () => <Export /> }],
  ["journal", { screen: () => <JournalCopy />, isAllowed: isProgramAdmin, under: "export" }],
  ["tasksets", { screen: (id) => (id ? <Taskset key={id} id={id} /> : <Tasksets />) }],
  ["consents", { screen: (id) => (id ? <Consent key={id} id={id} /> : <Consents />) }],
  ["invitations", { screen: () => <Invitations /> }],
  ["jobs", { screen: () => <Jobs />, isAllowed: isAdmin }],
  ["propose", { screen: (_, address) => <Propose address={address} />, isAllowed: isProgramAdmin }],
  ["staff", { screen: (tab) => <Staff tab={tab} />, isAllowed: isAdmin }],
  ["audit", { screen: () => <Audit />, isAllowed: isAdmin }],
  ["deployment", { screen: () => <Deployment />, isAllowed: isProgramAdmin }],
]);

function usualRefusal(): string {
  if (!isAdmin()) return say("admins_only");
  return signedIn.value?.whole_program ? say("whole_view_only") : say("whole_program_only");
}

export function placeOf(address: URL): string {
  const [, name = ""] = address.pathname.split("/");
  return SECTIONS.get(name)?.under ?? name;
}

export function Screen({ address }: { address: URL }): JSX.Element {
  const [, name = "", id = ""] = address.pathname.split("/");
  const section = SECTIONS.get(name);
  const back = { href: "#/", label: say("overview") };
  if (!signedIn.value?.whole_program && !hasStudies()) {
    return <Heading about={say("no_study_left_hint")}>{say("no_study_left")}</Heading>;
  }
  if (!section) return <Heading back={back}>{say("no_such_screen")}</Heading>;
  if (section.isAllowed?.() === false) {
    const refusal = section.refusal ?? usualRefusal();
    return <Heading back={back}>{refusal}</Heading>;
  }
  return section.screen(id, address);
}
