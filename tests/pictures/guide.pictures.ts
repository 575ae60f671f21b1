// `npm run pictures`: the screenshots in docs/console/, of the sample after `sayso demo`.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Person } from "../support/client.ts";
import { button, dialog, expect, measured, openConsole, test } from "../support/console.ts";
import { SAMPLE_ANSWERS } from "../support/content.ts";
import { ROOT } from "../support/program.ts";
import { wav } from "../support/wav.ts";

/** The demo's recordings are tones, whose spectrograms show nothing of speech. */
async function speakPrompts(program): Promise<void> {
  const person = await Person.ready(program, { tags: ["pilot"], answers: SAMPLE_ANSWERS, eligible: true });
  const path = join(program.folder, "spoken.wav");
  for (const { id, text } of person.tasks.slice(0, 12)) {
    execFileSync("espeak-ng", ["-a", "50", "-s", "130", "-w", path, text]);
    await person.upload({ task: id, body: readFileSync(path) });
  }
  await measured(program, person.speaker);
}

async function fillStudies(program): Promise<void> {
  const { owner } = program;
  const people = await owner.all("/participants?q=language:en -status:invited&sort=recordings&order=desc");
  for (const [at, { speaker_id, tags }] of people.entries()) {
    const path = `/participants/${speaker_id}/studies`;
    if (tags.includes("north-clinic")) await owner.ok(path, { study: "voice-clinic", external_id: `NV-${101 + at}` });
    else if (at % 4 === 0) await owner.ok(path, { study: "read-aloud" });
  }
  await owner.ok("/studies/voice-clinic/external-ids", { ids: ["NV-100"] });
  for (const wayIn of [{ external_id: "NV-100" }, { study: "read-aloud" }]) {
    const person = await Person.ready(program, { ...wayIn, answers: SAMPLE_ANSWERS, eligible: true });
    for (let at = 0; at < 20; at++) await person.record(at, { body: wav({ seed: at, seconds: 3 }) });
  }
}

test("the coordinator's guide", async ({ page, serve }) => {
  const program = await serve();
  expect((await program.run(["demo", "--participants", "60"])).status).toBe(0);
  await fillStudies(program);
  const open = (address) => page.goto(`${program.url}/admin/#${address}`);
  const picture = async (name, landmark, fullPage = false) => {
    await expect(landmark.first()).toBeVisible();
    await page.mouse.move(0, 0);
    await page.screenshot({ path: join(ROOT, `docs/console/${name}.png`), animations: "disabled", fullPage });
  };
  await openConsole(page, program.owner);
  await picture("overview", page.getByText("Last recorded"));

  await open("/participants?q=tag:north-clinic&sort=recordings&order=desc");
  for (const at of [1, 2, 4]) await page.getByRole("checkbox").nth(at).check();
  await picture("participants", button(page, "Assign tasks"));
  await button(page, /^Select all \d/).click();
  await button(page, "Assign tasks").click();
  await dialog(page).getByLabel("Taskset").selectOption("home");
  await page.getByLabel("The least recorded").check();
  await picture("assign", page.getByText("will be given to"));
  await page.keyboard.press("Escape");

  const [{ speaker_id }] = await program.owner.all("/participants?q=language:en&sort=recordings&order=desc");
  await open(`/participants/${speaker_id}`);
  await picture("participant", page.locator(".waveform[data-drawn=true]").nth(5));
  await speakPrompts(program);
  await open("/review?q=tag:pilot");
  await expect(page.getByText("Silence before")).toBeVisible();
  await expect(button(page, "Accept")).toBeEnabled();
  await picture("review", page.locator(".sound-picture[data-drawn=true]"));
  await open("/export?language=en&split=speaker");
  await picture("export", button(page, "Copy command"), true);
  await open("/invitations?tags=als");
  await picture("invitation", page.getByRole("img", { name: "QR code" }));
  await open("/consents/taking-part?against=v1");
  await picture("consent", page.getByRole("insertion"));

  await program.owner.patch(`/staff/${(await program.owner.ok("/console/me")).id}`, { email: "ada@example.org" });
  await program.owner.ok("/staff", { email: "ben@example.org", role: "admin" });
  const { id } = await program.owner.ok("/staff", {
    email: "chidi@example.org",
    role: "viewer",
    studies: ["voice-clinic"],
  });
  await program.owner.patch(`/staff/${id}`, { role: "reviewer", expires_at: new Date(Date.now() + 90 * 86_400_000) });
  await open("/staff");
  await page.reload();
  await picture("staff", button(page, /^Sign-in link/));
  await open("/audit");
  await picture("audit", page.getByText("Changed a member of staff"));
});
