import type { JSX } from "preact";
import { api } from "../shared/api.ts";
import { say } from "../shared/words.ts";
import { Paged } from "./loading.tsx";
import { Heading, Table } from "./parts.tsx";

export function Taskset({ id }: { id: string }): JSX.Element {
  return (
    <>
      <Heading>{say("taskset_title", { id })}</Heading>
      <Paged
        load={(cursor) => api("GET /tasksets/{id}/tasks", { path: { id }, query: { cursor } })}
        empty={say("none")}
      >
        {(tasks) => (
          <Table
            name="tasks"
            rows={tasks}
            cells={({ text, assignments, speakers, recordings }) => ({
              task: <bdi>{text}</bdi>,
              assignments,
              speakers,
              recordings,
            })}
          />
        )}
      </Paged>
    </>
  );
}
