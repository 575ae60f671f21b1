import { rmSync } from "node:fs";
import { join } from "node:path";
import { member, Person, staff } from "../support/client.ts";
import { study } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";
import { add, freeId, heard, MAIN, newcomer, partner, STUDIES, toRecord, usable } from "../support/members.ts";
import { searchEverything } from "../support/search.ts";

test("an archived study takes nobody and keeps its data, and a purge removes members and IDs but no participant", async ({
  serve,
}) => {
  const program = await serve({ ...STUDIES, ...study("brief", { open: true }) });
  const { owner } = program;
  const [south, both] = [await partner(program, "south"), await partner(program, "north", "south")];
  const colleague = await member(program, "admin", { studies: ["south"] });
  const [held, free] = [await freeId(program, "south"), await freeId(program, "south")];
  const person = await Person.ready(program, { external_id: held });
  const [undecided, finished] = [
    await Person.enrolled(program, { study: "south" }),
    await Person.ready(program, { study: "brief" }),
  ];
  const invited = await add(south);
  const made = ["basic 1", "south-words 1"];
  for (const text of made) await person.say(text);
  for (const text of MAIN) await finished.say(text);
  const progress = async (id) => (await owner.all("/studies")).find((one) => one.id === id);
  expect(await progress("brief")).toMatchObject({ members: 1, finished: 1, recorded_ms: 750, tasks: 3, tasks_done: 3 });
  expect(await progress("south")).toEqual({
    ...{ id: "south", name: "South Clinic", open: true, archived: false, external_id: "optional" },
    ...{ members: 3, invited: 1, finished: 0, former_members: 0, recordings: 2, recorded_ms: 500 },
    ...{ tasks: 18, tasks_done: 2, external_ids: 2, free_external_ids: 1 },
  });
  expect(await south.all("/studies")).toEqual([await progress("south")]);
  expect((await owner.delete("/studies/south")).refusal).toBe("409 not_archived");

  await test.step("archived, or gone from git", async () => {
    rmSync(join(program.folder, "content/studies/brief.md"));
    await program.edit(study("south", { name: "South Clinic", open: true, archived: true }));
    await expect.poll(() => progress("south")).toMatchObject({ archived: true, members: 3, recordings: 2 });
    expect(await progress("brief")).toMatchObject({ name: "brief", archived: true, members: 1, recordings: 3 });
    expect(await person.all("/me/studies")).toMatchObject([{ id: "south", state: "archived", external_ids: [held] }]);
    expect(await finished.all("/me/studies")).toMatchObject([{ id: "brief", state: "archived" }]);

    const late = await newcomer(program);
    for (const [wayIn, refusal] of [
      [{ study: "south" }, "403 study_closed"],
      [{ study: "brief" }, "403 study_closed"],
      [{ external_id: free }, "409 external_id_refused"],
    ]) {
      expect((await late.post("/me/enrollment", { language: "en", ...wayIn })).refusal).toBe(refusal);
    }
    expect((await south.post("/participants", { rows: [{}] })).refusal).toBe("409 archived");
    expect(await undecided.due()).toMatchObject([{ id: "main" }]);
    expect(await toRecord(person), "the shared task was held for south alone").toEqual(MAIN.slice(1));
    expect(await person.ok("/me")).toMatchObject({ remaining_tasks: 2, tasks_done: 2 });

    await person.say("south-words 2", { offset_ms: 0 });
    made.push("south-words 2");
    await person.sit();
    const later = await person.say("basic 2");
    expect((await owner.ok(`/recordings/${later}`)).studies).toEqual([]);
    expect(await usable(south, person)).toEqual(made);
    expect(await usable(await partner(program, "brief"), finished)).toEqual(MAIN);
  });

  await test.step("purged", async () => {
    for (const other of [south, staff(program, "admin")]) {
      expect((await other.delete("/studies/south")).refusal).toBe("403 forbidden");
    }
    expect((await owner.delete("/studies/unknown")).refusal).toBe("404 not_found");
    for (const id of ["south", "brief"]) expect((await owner.delete(`/studies/${id}`)).status).toBe(204);
    expect(await owner.all("/audit?action=change.purge_study")).toMatchObject([
      { target: "brief" },
      { target: "south" },
    ]);
    expect([await progress("south"), await progress("brief")]).toEqual([undefined, undefined]);
    expect(searchEverything(program, [held, free])).toEqual({});
    expect(program.sql("SELECT * FROM memberships")).toEqual([]);
    expect([await person.studies(), await person.all("/me/studies")]).toEqual([[], []]);
    expect(await heard(owner, person)).toEqual([...made, "basic 2"].sort());
    expect((await owner.ok("/stats")).participants).toBe(4);
    expect((await owner.ok(`/participants/${invited.speaker}`)).studies).toEqual([]);

    expect((await both.ok("/console/me")).studies).toEqual(["north"]);
    for (const emptied of [south, colleague]) {
      expect(await emptied.ok("/console/me")).toMatchObject({ whole_program: false, studies: [] });
      for (const list of ["/participants", "/recordings", "/studies", "/tasksets", "/consents"])
        expect(await emptied.all(list), list).toEqual([]);
      expect(await emptied.ok("/stats")).toMatchObject({ participants: 0, recordings: 0 });
      expect((await emptied.post("/participants", { rows: [{}] })).status).toBeGreaterThanOrEqual(400);
    }
  });

  await test.step("its ID brings nothing back, and the external IDs are free for others", async () => {
    await program.edit(study("south", { open: true }));
    expect((await person.post("/me/studies", { study: "south" })).refusal).toBe("403 study_closed");
    expect((await owner.post(`/participants/${person.speaker}/studies`, { study: "south" })).status).toBe(404);
    expect((await owner.get("/recordings?study=south")).status).toBe(404);
    expect((await owner.post("/tokens", { role: "viewer", studies: ["south"] })).status).toBeGreaterThanOrEqual(400);
    expect(await toRecord(person)).toEqual(["basic 3"]);
    await freeId(program, "north", held);
  });
});
