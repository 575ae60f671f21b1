// The device's own storage, when it dies, fills up or is forbidden.
import {
  audioOf,
  button,
  downloadFrom,
  expect,
  inspect,
  link,
  openAs,
  record,
  signInAs,
  speakFor,
  stored,
  test,
} from "../support/browser.ts";
import { Person, sha256 } from "../support/client.ts";
import { VARIED } from "../support/content.ts";
import { failUploads } from "../support/line.ts";
import { fidelity } from "../support/sound.ts";

/** Lets a test reach the page's connections, and make its writes fail. */
function tapStorage() {
  window.connections = new Set();
  const { transaction } = IDBDatabase.prototype;
  IDBDatabase.prototype.transaction = function (...how) {
    window.connections.add(this);
    if (window.isFull && how[1] === "readwrite") throw new DOMException("The disk is full.", "QuotaExceededError");
    return transaction.apply(this, how);
  };
}

const setFull = (page, isFull) => page.evaluate((value) => (window.isFull = value), isFull);

test("a crash in a long take keeps what was said, and the task comes back", async ({
  page,
  context,
  shared,
  speech,
}) => {
  const [person, doomed] = [await Person.ready(shared), await context.newPage()];
  await openAs(doomed, person, "/en/record/");
  await button(doomed, "Skip").click();
  await button(doomed, "Record").click();
  await speakFor(doomed, 4);
  const crashed = doomed.waitForEvent("crash");
  (await context.newCDPSession(doomed)).send("Page.crash").catch(() => {});
  await crashed;

  await openAs(page, person, "/en/record/");
  await expect(page.locator("#advice")).toContainText("The page closed while you were recording “basic 2”");
  await expect(page.locator("#prompt")).toHaveText("basic 2");
  await expect(button(page, "Listen")).toBeVisible();
  await inspect(page, "recorder-recovered");
  const [recording] = await stored(page, shared, person);
  expect(recording).toMatchObject({ text: "basic 2", capture: { ending: "recovered", path: "track-processor" } });
  expect(recording.duration_ms).toBeGreaterThan(3000);
  expect(fidelity(await audioOf(shared, recording), speech)).toBe(Infinity);
});

test("a connection that dies, or a disk that is full for a while, leaves no hole in a take", async ({
  page,
  shared,
  connect,
  speech,
}) => {
  const [person, line] = [await Person.ready(shared), await connect(shared)];
  line.fault = failUploads("drop");
  await page.addInitScript(tapStorage);
  await openAs(page, person, "/en/record/", line);
  await record(page, 3, async () => {
    await page.evaluate(() => [...window.connections].map((connection) => connection.close()));
    await speakFor(page, 1);
    await setFull(page, true);
    await speakFor(page, 2);
    await setFull(page, false);
  });
  await expect(page.locator("#announcement")).toContainText("Saved.");
  await page.reload();
  await expect(page.getByText("1 recording is on this device")).toBeVisible();
  line.fault = () => undefined;
  const [recording, ...others] = await stored(page, shared, person);
  expect([recording.duration_ms > 3000, others]).toEqual([true, []]);
  expect(fidelity(await audioOf(shared, recording), speech)).toBe(Infinity);
});

const TROUBLES = {
  "fills up in mid-take": tapStorage,
  "is forbidden": () => {
    for (const name of ["indexedDB", "localStorage", "sessionStorage"]) {
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException("Forbidden.", "SecurityError");
        },
      });
    }
  },
  "opens but then hangs": () => {
    const { addEventListener } = EventTarget.prototype;
    IDBTransaction.prototype.addEventListener = () => {};
    IDBRequest.prototype.addEventListener = function (...what) {
      if (this instanceof IDBOpenDBRequest) addEventListener.apply(this, what);
    };
  },
  "never answers": () => {
    indexedDB.open = () => Object.setPrototypeOf(new EventTarget(), IDBOpenDBRequest.prototype);
  },
};

for (const [trouble, bringAbout] of Object.entries(TROUBLES)) {
  test(`when storage ${trouble}, the page says so, never says saved, and sends the take itself`, async ({
    page,
    shared,
    connect,
  }) => {
    const [person, line] = [await Person.ready(shared), await connect(shared)];
    line.fault = failUploads("drop");
    await page.addInitScript(bringAbout);
    await openAs(page, person, "/en/record/", line);
    await record(page, 2, () => speakFor(page, 1).then(() => setFull(page, true)));
    await expect(page.getByText("Keep this page open.")).toBeVisible();
    await expect(page.locator("#announcement")).toHaveText(/^(?!Saved).*basic 2$/s);
    await expect(page.locator("#sending")).toBeEmpty();
    expect(await page.evaluate(() => dispatchEvent(new Event("beforeunload", { cancelable: true })))).toBe(false);
    await inspect(page, "recorder-only-in-page");
    const file = await downloadFrom(page, button(page, "Download"));
    line.fault = () => undefined;
    expect(await stored(page, shared, person)).toMatchObject([
      { sha256: sha256(file), capture: { ending: "stopped" } },
    ]);

    // The start of the take may still be on the device, and must not come out as a second one.
    await page.reload();
    await record(page);
    await expect(page.getByText("See what is not sent")).toBeHidden();
    expect(await stored(page, shared, person)).toHaveLength(2);
  });
}

test("a later version can upgrade the storage under an open page, which goes on using it", async ({
  page,
  context,
  shared,
  connect,
}) => {
  const [person, line, later] = [await Person.ready(shared), await connect(shared), await context.newPage()];
  line.fault = failUploads("drop");
  await later.goto(`${line.url}/en/settings/`);
  await openAs(page, person, "/en/record/", line);
  const upgrade = () =>
    new Promise((resolve) => {
      const opening = indexedDB.open("sayso", 99);
      opening.onupgradeneeded = () => opening.result.createObjectStore("new");
      opening.onsuccess = () => resolve(opening.result.close());
    });
  await record(page, 1, () => later.evaluate(upgrade));
  await expect(page.locator("#announcement")).toContainText("Saved.");
  await page.reload();
  line.fault = () => undefined;
  expect(await stored(page, shared, person)).toHaveLength(1);
});

test("the browser is asked not to evict what waits", async ({ page, shared, connect }) => {
  const line = await connect(shared);
  line.fault = failUploads("drop");
  await page.addInitScript(() => (navigator.storage.persist = async () => (window.wasAsked = true)));
  await openAs(page, await Person.ready(shared), "/en/record/", line);
  await record(page);
  await expect.poll(() => page.evaluate(() => window.wasAsked)).toBe(true);
});

test("takes that vanish with the storage are never called sent", async ({ page, context, shared, connect }) => {
  const [person, line] = [await Person.ready(shared), await connect(shared)];
  await openAs(page, person, "/en/record/", line);
  await record(page);
  await stored(page, shared, person);
  line.fault = failUploads("drop");
  await record(page);
  await (await context.newCDPSession(page)).send("Storage.clearDataForOrigin", {
    origin: line.url,
    storageTypes: "indexeddb",
  });
  await expect(page.getByText("storage was cleared before some recordings were sent")).toBeVisible();
  await expect(page.locator("#sending")).toBeEmpty();
  await page.reload();
  await expect(page.locator("#prompt")).toHaveText("basic 2");
});

test("on a full disk, pictures and clips give way to a take", async ({ page, serve, connect }) => {
  const program = await serve(VARIED);
  const [person, line] = [await Person.ready(program), await connect(program)];
  line.fault = failUploads("drop");
  await page.addInitScript(() => {
    const { put, clear } = IDBObjectStore.prototype;
    window.kept = 0;
    IDBObjectStore.prototype.put = function (...what) {
      if (this.name === "media") window.kept++;
      if (this.name === "pieces" && window.kept > 0) throw new DOMException("The disk is full.", "QuotaExceededError");
      return put.apply(this, what);
    };
    IDBObjectStore.prototype.clear = function () {
      if (this.name === "media") window.kept = 0;
      return clear.call(this);
    };
  });
  await openAs(page, person, "/en/record/", line);
  await page.waitForFunction(() => window.kept === 2);
  for (let take = 0; take < 2; take++) {
    await record(page);
    await expect(page.locator("#announcement")).toContainText("Saved.");
  }
});

test("a redo that is cut short does not replace a whole take", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  await openAs(page, person, "/en/record/");
  await record(page);
  await button(page, "Redo").click();
  await button(page, "Record again").click();
  await speakFor(page);
  await page.reload();
  await expect
    .poll(async () => (await person.all("/me/recordings")).map(({ superseded }) => superseded))
    .toEqual([true, false]);
});

test("someone whose take is only in the page can stay there, sign in beside it, and go on", async ({
  page,
  context,
  shared,
}) => {
  const person = await Person.ready(shared);
  await person.ok("/me/preferences", { double_press_ms: 0 });
  await page.addInitScript(TROUBLES["is forbidden"]);
  await openAs(page, person, "/en/record/");
  await expect(button(page, "Record")).toBeVisible();
  await context.clearCookies();
  await record(page);
  await expect(link(page, "Sign in")).toHaveAttribute("target", "_blank");
  await Promise.all([
    page.waitForEvent("dialog").then((dialog) => dialog.dismiss()),
    page.evaluate(() => document.getElementById("main").click()),
  ]);
  await signInAs(context, person);
  await page.waitForFunction(() => document.getElementById("recorder").dataset.phase === "idle");
  await page.keyboard.press("Space");
  await speakFor(page);
  await page.keyboard.press("Space");
  await expect.poll(async () => (await person.ok("/me")).recordings).toBe(2);
});
