// Studies as participants meet them: joining, leaving, their consents, and the recorder meanwhile.
import {
  test as base,
  button,
  expect,
  heading,
  inspect,
  link,
  openAs,
  record,
  sign,
  stored,
} from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { consent, study, tasksetOf } from "../support/content.ts";
import { answerProvider, getStarted, offering, sendMail, shown, typeCode } from "../support/entrance.ts";
import { Hosted } from "../support/hosted.ts";
import { mailAfter, newAddress } from "../support/mail.ts";
import { add, freeId, newCode, partner, proveAddress } from "../support/members.ts";
import { Provider } from "../support/provider.ts";

const FILES = {
  "content/sign-up.toml":
    '[[eligibility]]\nid = "adult"\nlabel = "I am an adult."\n[[question]]\nid = "town"\ntype = "text"\nlabel = "Town"\nrequired = false\nidentifying = false\n',
  ...study(
    "north",
    { name: "North Clinic", external_id: "required" },
    "We study how speech changes, **month by month**.",
  ),
  ...consent("north-terms", { studies: ["north"] }),
  ...study("stories", { name: "Reading Aloud", open: true, external_id: "handed-out" }, "Read a few short stories."),
  ...tasksetOf(["stories"], "story", 2),
  ...study("panel", { name: "Listeners’ Panel" }),
  ...consent("join-panel", { optional: true, tags: ["panel"], joins: "panel" }),
};

const test = base.extend({
  program: [
    async ({ playwright: _ }, use) => {
      const google = await Provider.start();
      const files = offering(["email", "google", "account-number"], google.table("google"));
      const program = await new Hosted({ ...files, ...FILES, ".dev.vars": Provider.variables("google") }).start();
      google.register(program);
      await use(program);
      await program.remove();
      google.stop();
    },
    { scope: "worker" },
  ],
});

// The pause that guards against a double press has tests of its own.
test.beforeEach(({ context }) =>
  context.addInitScript(() => {
    if (location.protocol === "http:") localStorage.setItem("sayso-unsaved-preferences", '{"double_press_ms":0}');
  }),
);

const ready = (program, more = {}) => Person.ready(program, { eligible: true, ...more });
const inPage = (page, path) => page.evaluate((to) => fetch(`/api/v1${to}`).then((reply) => reply.json()), path);
const studiesOf = async (page) => (await inPage(page, "/me")).studies;
const idField = (page) => page.getByRole("textbox", { name: "Study ID" });

async function typeId(page, id, press = "Continue") {
  await idField(page).fill(id);
  await button(page, press).click();
}

async function sayYes(page, name) {
  await shown(page, "Join this study?");
  await expect(page.getByRole("heading", { name, level: 2 })).toBeVisible();
  await button(page, "Yes, join").click();
}

async function confirm(page, words) {
  await page.getByLabel("I understand").check();
  await button(page, words).click();
}

test("a printed card leads through sign-up, and an ID that is taken meanwhile costs no answer", async ({
  page,
  program,
}) => {
  const [first, second] = [await freeId(program, "north", `007/${newCode()} +&`), await freeId(program)];
  const sent = [];
  page.on("request", (request) => sent.push(request.url()));
  await page.goto(`${program.url}/en/`, { waitUntil: "networkidle" });
  expect(sent.join()).not.toContain("/api/");
  await link(page, "I have a card with a study ID").click();
  await typeId(page, "no-such-id");
  await expect(page.getByText("That ID cannot be used to join.")).toBeVisible();
  await inspect(page, "study-id");
  await typeId(page, ` ${first.toUpperCase()} `);
  await expect(page.getByRole("heading", { name: "North Clinic" })).toBeVisible();
  expect(page.url()).toBe(`${program.url}/en/#id=${encodeURIComponent(first.toUpperCase())}`);
  await inspect(page, "welcome-study");

  await getStarted(page);
  await button(page, "Get an account number").click();
  const number = await page.locator("#number").innerText();
  await button(page, "I have saved it").click();
  await page.getByLabel("Last 4 digits").fill(number);
  await button(page, "Create my account").click();
  await inspect(await shown(page, "Join this study?"), "join");
  await sayYes(page, "North Clinic");
  await page.getByLabel("Town").fill("Whitby");
  await Person.enrolled(program, { eligible: true, external_id: first });
  await button(page, "Continue").click();
  await expect(page.getByText("You do not need to answer the questions again.")).toBeVisible();
  await typeId(page, second);
  await sayYes(page, "North Clinic");
  await expect(heading(page, "About main")).toBeVisible();
  expect(await studiesOf(page)).toEqual(["north"]);
  expect(JSON.stringify(await inPage(page, "/me/answers"))).toContain("Whitby");
  expect(sent.join().toLowerCase()).not.toContain(first.slice(4, -3).toLowerCase());

  // The card is also their way back in.
  await page.goto(`${program.url}/en/#id=${second}`);
  await expect(heading(page, "About main")).toBeVisible();
});

test("a study's link survives a mail opened elsewhere and a provider, and a closed one stops nobody", async ({
  page,
  program,
}) => {
  const email = newAddress();
  await page.goto(`${program.url}/en/account/?study=stories&eligible=yes`);
  await button(page, "Continue with email").click();
  await page.goto((await sendMail(page, program, email)).link);
  await button(page, `Sign in as ${email}`).click();
  await sayYes(page, "Reading Aloud");
  await button(page, "Continue").click();
  await expect(heading(page, "About main")).toBeVisible();
  expect(await studiesOf(page)).toEqual(["stories"]);

  // Signing in with the link of another study only asks.
  const id = await freeId(program);
  await button(page, "Sign out").click();
  await expect(heading(page, "Welcome")).toBeVisible();
  await page.goto(`${program.url}/en/#id=${id}`);
  await expect(page.getByRole("heading", { name: "North Clinic" })).toBeVisible();
  await link(page, "I already have an account").click();
  await button(page, "Continue with email").click();
  await page.goto((await sendMail(page, program, email)).link);
  await button(page, `Sign in as ${email}`).click();
  await shown(page, "Join this study?");
  await button(page, "Go on without the study").click();
  await expect(heading(page, "About main")).toBeVisible();
  expect(await studiesOf(page)).toEqual(["stories"]);

  await page.context().clearCookies();
  await page.goto(`${program.url}/en/?study=north&tag=ward-3`);
  await expect(page.getByText("This link alone cannot add you to its study.")).toBeVisible();
  await getStarted(page);
  await button(page, "Continue with Google").click();
  await answerProvider(page, "outsider");
  await shown(page, "What is your study ID?");
  await button(page, "Go on without the study").click();
  await button(page, "Continue").click();
  await expect(heading(page, "About main")).toBeVisible();
  expect(await studiesOf(page)).toEqual([]);
  expect(await program.owner.all("/participants?q=tag:ward-3")).toEqual([]);
});

test("a newcomer whom a study added by address is only invited to it", async ({ page, program }) => {
  const email = newAddress();
  const { speaker } = await add(await partner(program, "panel"), { email, language: "en" });
  await page.goto(`${program.url}/en/account/?eligible=yes`);
  await button(page, "Continue with email").click();
  await typeCode(page, (await sendMail(page, program, email)).code);
  await shown(page, "About you");
  await button(page, "Continue").click();
  await expect(heading(page, "About main")).toBeVisible();
  await sign(page);
  await shown(page, "Join this study?");
  expect(await inPage(page, "/me")).toMatchObject({ studies: [], invited_to: ["panel"] });
  await button(page, "Yes, join").click();
  await expect(heading(page, "Before you start")).toBeVisible();
  expect(await inPage(page, "/me")).toMatchObject({ studies: ["panel"], former_ids: [speaker] });
});

test("a participant answers invitations, joins by ID, signs in with it and leaves", async ({ page, program }) => {
  const person = await ready(program);
  const email = await proveAddress(program, person);
  await add(await partner(program, "panel"), { email, language: "en" });
  await openAs(page, person, "/en/record/");
  await shown(page, "Join this study?");
  await inspect(page, "invitation");
  await button(page, "Decide later").click();
  await link(page, "Start recording").click();
  await expect(button(page, /^Record/)).toBeVisible();
  await link(page, "Profile").click();
  await link(page, "Answer the invitation").click();
  await button(page, "Answer the invitation").click();
  await button(page, "No, thank you").click();
  await expect(page.getByText("You have said no to the invitation.")).toBeFocused();
  expect(await person.ok("/me")).toMatchObject({ studies: [], invited_to: [] });

  const { code } = await add(await partner(program, "stories"), { language: "en" });
  await page.goto(`${program.url}/en/invited/#claim=${code}`);
  await expect(page.getByText(`You are signed in with the speaker ID ${person.speaker}.`)).toBeVisible();
  expect(await person.studies()).toEqual([]);
  await sayYes(page, "Reading Aloud");
  await expect(heading(page, "Before you start")).toBeVisible();
  await link(page, "Profile").click();
  await link(page, "Studies").click();
  const id = await freeId(program);
  await button(page, "Join with a study ID").click();
  await typeId(page, id);
  await sayYes(page, "North Clinic");
  await expect(page.getByText("You have joined the study.")).toBeFocused();
  const north = page.getByRole("listitem").filter({ hasText: "North Clinic" });
  await expect(north).toContainText(`Your study ID: ${id}`);
  await inspect(page, "studies");
  await page.goto(`${program.url}/ar/studies/`);
  await inspect(await shown(page, "دراساتك"), "studies-ar");

  await page.context().clearCookies();
  await page.goto(`${program.url}/en/sign-in/`);
  await button(page, "Continue with my study ID").click();
  await inspect(page, "sign-in-by-id");
  const mail = await mailAfter(program, email, () => typeId(page, id, "Send me the email"));
  await shown(page, "Check your email");
  await page.reload();
  await expect(page.getByText(`If we have an email address for ${id}`)).toBeVisible();
  await typeCode(page, mail.code);

  // A no to the study's consent is no dead end.
  await expect(page.getByText("To stay in North Clinic, you need to agree to this.")).toBeVisible();
  await button(page, "I do not agree").click();
  await inspect(await shown(page, "Thank you for considering it"), "consent-declined-study");
  await link(page, "Leave North Clinic and carry on").click();
  await inspect(await shown(page, "Leave this study?"), "leave");
  await confirm(page, "Yes, leave it");
  await expect(heading(page, "Before you start")).toBeVisible();
  expect(await person.studies()).toEqual(["stories"]);
});

test("a consent says that it joins a study, and what withdrawing it does to the study", async ({ page, program }) => {
  const person = await ready(program);
  await program.owner.patch(`/participants/${person.speaker}`, { add_tags: ["panel"] });
  await openAs(page, person, "/en/consent/");
  await expect(page.getByText("By agreeing, you join a study: Listeners’ Panel.")).toBeVisible();
  await inspect(page, "consent-joins");
  await sign(page);
  await expect(heading(page, "Before you start")).toBeVisible();
  expect(await person.studies()).toEqual(["panel"]);
  await page.goto(`${program.url}/en/my-data/?withdraw=join-panel`);
  await expect(page.getByText("You also leave Listeners’ Panel.")).toBeVisible();
  await confirm(page, "Yes, withdraw it");
  await expect(page.getByText("Your consent is withdrawn.")).toBeVisible();
  expect(await person.studies()).toEqual([]);

  await person.join({ external_id: await freeId(program) });
  // A main take that waits on the device does not rest on the study's consent.
  await page.route("**/me/takes/*", (route) => route.abort());
  await page.goto(`${program.url}/en/record/`);
  await record(page);
  await page.goto(`${program.url}/en/my-data/?withdraw=north-terms`);
  await expect(page.getByText("you will need to agree again or leave the study.")).toBeVisible();
  await expect(page.getByText("That holds only for this study’s own tasks")).toBeVisible();
  await confirm(page, "Yes, withdraw it");
  await expect(page.getByText("Your consent is withdrawn.")).toBeVisible();
  await page.unrouteAll();
  await link(page, "Profile").click();
  expect(await stored(page, program, person)).toMatchObject([{ text: "basic 1", excluded: false }]);
  await link(page, "Privacy").click();
  await expect(page.getByText("If you join a partner’s study")).toBeVisible();
});

test("the recorder follows a joining by staff in mid-take and a leaving in another tab, and loses no take", async ({
  page,
  program,
}) => {
  const person = await ready(program);
  const progress = page.locator("#progress-text");
  await openAs(page, person, "/en/record/");
  await record(page, 1, () => program.owner.ok(`/participants/${person.speaker}/studies`, { study: "stories" }));
  await expect(progress).toHaveText("1 of 7 recorded");
  await expect(page.locator("#advice")).toContainText("Your studies have changed");
  await record(page);
  const stamps = (await stored(page, program, person)).map(({ studies }) => studies.join());
  expect(stamps.sort()).toEqual(["", "stories"]);

  const other = await page.context().newPage();
  await other.goto(`${program.url}/en/studies/`);
  await button(other, "Leave this study").click();
  await confirm(other, "Yes, leave it");
  await expect(other.getByText("You have left the study.")).toBeFocused();
  await other.close();
  await expect(progress).toHaveText("2 of 5 recorded");
});

test("a study's task is never spoken under a sitting that opened just before the joining", async ({
  page,
  program,
}) => {
  const person = await ready(program);
  for (const at of person.tasks.keys()) await person.record(at);
  const joinFirst = async (route) => {
    await person.ok("/me/studies", { study: "stories" });
    await route.continue();
  };
  await page.route("**/me/tasks?*", joinFirst, { times: 1 });
  await openAs(page, person, "/en/record/");
  await expect(page.locator("#advice")).toContainText("Your studies have changed");
  await record(page);
  expect(await stored(page, program, person)).toContainEqual(
    expect.objectContaining({ text: "story 1", studies: ["stories"] }),
  );
});
