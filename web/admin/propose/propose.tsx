// "Propose a change": every address below `#/propose/`.
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { say } from "../../shared/words.ts";
import { href } from "../parts/address.ts";
import { Empty, Heading } from "../parts/heading.tsx";
import { Loaded, useLoad } from "../parts/loading.tsx";
import { Archive } from "./archive.tsx";
import { NewConsent, NewVersion } from "./consents.tsx";
import { loadProgram, type Program } from "./program.ts";
import { Rules } from "./rules.tsx";
import { NewTaskset, Prompts } from "./tasksets.tsx";

const TITLES: Map<string, string> = new Map([
  ["new-taskset", say("propose_new_taskset")],
  ["prompts", say("propose_prompts")],
  ["archive", say("propose_archive")],
  ["rules", say("propose_rules")],
  ["new-consent", say("propose_new_consent")],
  ["new-version", say("propose_new_version")],
]);

export function Propose({ address }: { address: URL }): JSX.Element {
  const [form, program] = [address.pathname.split("/")[2] ?? "", useLoad(loadProgram)];
  const list = ["new-consent", "new-version"].includes(form) ? "consents" : "tasksets";
  const id = address.searchParams.get(list === "consents" ? "consent" : "taskset");
  const subject = useMemo(() => {
    const outline = program.value?.outline([]);
    const consent = outline?.consents.find((found) => found.id === id);
    return list === "consents" ? consent?.description : outline?.tasksets.find((found) => found.id === id)?.name;
  }, [program.value, list, id]);
  const back =
    id && subject
      ? { href: href(`/${list}/${encodeURIComponent(id)}`), label: subject }
      : { href: href(`/${list}`), label: list === "consents" ? say("consents") : say("tasksets") };
  return (
    <>
      <Heading back={back} about={say("propose_about")}>
        {TITLES.get(form) ?? say("propose_title")}
      </Heading>
      <Loaded from={program} keep>
        {(loaded) => <Form key={address.href} form={form} query={address.searchParams} program={loaded} />}
      </Loaded>
    </>
  );
}

function Form({ form, query, program }: { form: string; query: URLSearchParams; program: Program }): JSX.Element {
  const outline = useMemo(() => program.outline(query.getAll("task")), [program]);
  const taskset = outline.tasksets.find(({ id }) => id === query.get("taskset"));
  const consent = outline.consents.find(({ id }) => id === query.get("consent"));
  if (form === "new-taskset") return <NewTaskset program={program} />;
  if (form === "new-consent") return <NewConsent program={program} />;
  if (form === "new-version" && consent) return <NewVersion program={program} consent={consent} />;
  if (form === "prompts" && taskset) return <Prompts program={program} taskset={taskset} />;
  if (form === "rules" && taskset) return <Rules program={program} taskset={taskset} />;
  if (form === "archive" && taskset)
    return <Archive program={program} taskset={taskset} asked={query.getAll("task")} />;
  return <Empty title={say("propose_not_found")} />;
}
