import { globSync } from "node:fs";
import { button, expect, heading, inspect, openAs, test } from "../support/browser.ts";
import { Person } from "../support/client.ts";

test("a newcomer's welcome page does not call the Worker, and the invitation survives a change of language", async ({
  page,
  shared,
}) => {
  const calls = [];
  page.on("request", (request) => request.url().includes("/api/") && calls.push(request.url()));
  await page.goto(`${shared.url}/?tag=ELA`);
  await inspect(page, "languages");
  await page.getByRole("link", { name: "English" }).click();
  await page.getByRole("link", { name: "Español" }).click();
  await expect(page.getByRole("link", { name: "English" })).toBeVisible();
  expect(calls).toEqual([]);

  await page.getByRole("link", { name: "Empezar" }).click();
  await expect(heading(page, "Su número de cuenta")).toBeVisible();
  const number = await page.locator("#number").innerText();
  await button(page, "Ya lo guardé").click();
  await page.getByLabel("Últimos 4").fill(number);
  await button(page, "Crear mi cuenta").click();
  await expect(heading(page, "About opcional")).toBeVisible();
  await expect(page.getByText("Este es opcional.")).toBeVisible();
});

test("the account number is checked, never sent, and signs in however it is typed", async ({ page, shared }) => {
  const sent = [];
  page.on("request", (request) => sent.push(`${request.url()} ${request.postData()}`));
  await page.goto(`${shared.url}/en/account/`);
  await expect(heading(page, "Your account number")).toBeFocused();
  const number = await page.locator("#number").innerText();
  await page.reload();
  await expect(page.locator("#number")).toHaveText(number);
  await page.evaluate(() => addEventListener("beforeprint", () => (document.title = "printed")));
  await button(page, "Print").click();
  await expect(page).toHaveTitle("printed");
  await button(page, "I have saved it").click();
  await page.getByLabel("Last 4 digits").fill(number.endsWith("0000") ? "1111" : "0000");
  await button(page, "Create my account").click();
  await expect(page.getByText("That does not match.")).toBeVisible();
  await expect(page.locator('[autocomplete="new-password"]')).toHaveValue(number.replaceAll(" ", ""));
  await page.getByLabel("Last 4 digits").fill(number.slice(-4));
  await button(page, "Create my account").click();
  await expect(heading(page, "About main")).toBeVisible();
  const kept = await page.evaluate(() => JSON.stringify([sessionStorage, localStorage, document.cookie]));
  expect(kept.replaceAll(" ", "")).not.toContain(number.replaceAll(" ", "").slice(0, 8));

  await button(page, "Sign out").click();
  await page.getByRole("link", { name: "I have an account number" }).click();
  const signIn = async (typed) => {
    await page.getByLabel("Account number").fill(typed);
    await button(page, "Sign in").click();
  };
  await signIn("1234");
  await expect(page.getByText("Enter all 16 digits.")).toBeVisible();
  await signIn("1111 1111 1111 1111");
  await expect(page.getByText("No account has this number.")).toBeVisible();
  await inspect(page, "sign-in");
  await signIn(` ${number.replace(" ", "-").replace(" ", " – ")} `);
  await expect(heading(page, "About main")).toBeVisible();
  expect(sent.join("").replaceAll(" ", "")).not.toContain(number.replaceAll(" ", ""));
});

test("sign-up stops kindly at eligibility or an excluded country, and names each answer to fix", async ({
  page,
  serve,
}) => {
  const program = await serve();
  const person = await Person.withAccount(program);
  await openAs(page, person, "/en/about-you/");
  await page.getByLabel("18 or older").check();
  await button(page, "Continue").click();
  await expect(page.getByRole("alert")).toContainText("we are sorry");
  await page.getByLabel("hard to understand").check();
  await button(page, "Continue").click();

  await page.getByLabel("Which country").selectOption("AQ");
  await expect(page.getByText("It has nothing to do with you")).toBeVisible();
  await expect(button(page, "Continue")).toBeHidden();
  await inspect(page, "excluded");

  await page.getByLabel("Which country").selectOption("MX");
  await page.getByLabel("Which state").fill("Yucatán");
  await expect(page.getByLabel("When was your stroke?")).toBeHidden();
  await page.getByLabel("A stroke").check();
  await page.getByLabel("When was your stroke?").fill("2020-02-29");
  await page.getByLabel("Woman").check();
  await button(page, "Clear my answer").click();
  await page.getByLabel("How old").fill("7");
  await button(page, "Continue").click();
  await expect(page.getByRole("alert")).toBeFocused();
  await expect(page.getByRole("alert").getByRole("listitem")).toHaveText([
    /record with\? Please answer/,
    /help you to record\? Please/,
    /from 18 to 120/,
  ]);
  await inspect(page, "about-you-flaws");

  await page.getByRole("link", { name: "How old are you?" }).click();
  await expect(page.getByLabel("How old")).toBeFocused();
  await page.getByLabel("How old").fill(" 70,5 ");
  await page.getByLabel("A tablet").check();
  await page.getByLabel("No", { exact: true }).check();
  await button(page, "Continue").click();
  await expect(heading(page, "Taking part in the study")).toBeVisible();
  const { answers } = await program.owner.ok(`/participants/${(await person.ok("/me")).speaker_id}`);
  expect(answers.map(({ value }) => value)).toEqual([
    "MX",
    "Yucatán",
    ["tablet"],
    "no",
    70.5,
    ["stroke"],
    "2020-02-29",
  ]);
});

test("no page offers a control that needs its script before the script has come", async ({ page, shared }) => {
  const pages = globSync(["index.html", "en/**/index.html"], { cwd: `${shared.folder}/.sayso/site-1` });
  expect(pages).toContain("en/eligibility/index.html");
  await page.route("**/*.js", (route) => route.abort());
  for (const path of pages) {
    await page.goto(`${shared.url}/${path.replace("index.html", "")}?tag=als`);
    const controls = page.locator("button, input, select, [data-invitation]").filter({ visible: true });
    expect(await controls.count(), path).toBe(0);
  }
});

test("a damaged invitation link says so", async ({ page, shared }) => {
  await page.goto(`${shared.url}/en/?tag=%3Cb%3E&tag=als).`);
  await expect(page.getByText("could not be read")).toBeVisible();
  await expect(page.getByRole("link", { name: "Get started" })).toHaveAttribute("href", /\/en\/account\/\?tag=als$/);
});
