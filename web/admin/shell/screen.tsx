// Which screen an address names.
import type { JSX } from "preact";
import { Overview } from "../overview.tsx";
import { Participant } from "../participant.tsx";
import { Participants } from "../participants.tsx";
import { Taskset } from "../taskset.tsx";

export function Screen({ address }: { address: URL }): JSX.Element {
  const [, section = "", id = ""] = address.pathname.split("/");
  if (section === "tasksets") return <Taskset key={id} id={id} />;
  if (section !== "participants") return <Overview />;
  return id ? <Participant key={id} id={id} /> : <Participants q={address.searchParams.get("q") ?? ""} />;
}
