// Which screen an address names.
import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { Add } from "../adding/add.tsx";
import { Links } from "../adding/links.tsx";
import { Consent } from "../consents/consent.tsx";
import { Consents } from "../consents/consents.tsx";
import { Invitations } from "../invitations/invitations.tsx";
import { Jobs } from "../jobs/jobs.tsx";
import { Overview } from "../overview/overview.tsx";
import { Participant } from "../participant/participant.tsx";
import { Participants } from "../participants/participants.tsx";
import { Heading } from "../parts/heading.tsx";
import { canChange } from "../parts/staff.ts";
import { Propose } from "../propose/propose.tsx";
import { Taskset } from "../tasksets/taskset.tsx";
import { Tasksets } from "../tasksets/tasksets.tsx";

interface Section {
  screen: (id: string, address: URL) => JSX.Element;
  isForAdmins?: true;
  /** The place in the menu that it belongs to, if it has none of its own. */
  under?: string;
}

const SECTIONS: Map<string, Section> = new Map<string, Section>([
  ["", { screen: () => <Overview /> }],
  ["participants", { screen: (id) => (id ? <Participant key={id} id={id} /> : <Participants />) }],
  ["add", { screen: () => <Add />, isForAdmins: true, under: "participants" }],
  ["links", { screen: () => <Links />, isForAdmins: true, under: "participants" }],
  ["tasksets", { screen: (id) => (id ? <Taskset key={id} id={id} /> : <Tasksets />) }],
  ["consents", { screen: (id) => (id ? <Consent key={id} id={id} /> : <Consents />) }],
  ["invitations", { screen: () => <Invitations /> }],
  ["jobs", { screen: () => <Jobs />, isForAdmins: true }],
  ["propose", { screen: (_, address) => <Propose address={address} />, isForAdmins: true }],
]);

export function placeOf(address: URL): string {
  const [, name = ""] = address.pathname.split("/");
  return SECTIONS.get(name)?.under ?? name;
}

export function Screen({ address }: { address: URL }): JSX.Element {
  const [, name = "", id = ""] = address.pathname.split("/");
  const section = SECTIONS.get(name);
  const back = { href: "#/", label: say("overview") };
  if (!section) return <Heading back={back}>{say("no_such_screen")}</Heading>;
  if (section.isForAdmins && !canChange()) return <Heading back={back}>{say("admins_only")}</Heading>;
  return section.screen(id, address);
}
