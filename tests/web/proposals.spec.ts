import { expect, test } from "@playwright/test";
import { instantOf } from "../../web/admin/parts/wall-clock.ts";
import { hostOf } from "../../web/admin/propose/git-host.ts";

const TEXT = 'a & b = "c" #1 + é\n';
const EDITS = [
  { path: "tasksets/a/taskset.toml", text: TEXT, is_new: false },
  { path: "tasksets/a/tasks.csv", text: TEXT, is_new: true },
  { path: "tasksets/a/prompts.txt", text: null, is_new: false },
];

function pages(url, edits = EDITS) {
  const steps = hostOf({ url, branch: "live/2027", folder: "our #1" }).steps(edits, "mine");
  return steps?.map(({ address }) => new URL(address)).map((to) => [to.pathname, Object.fromEntries(to.searchParams)]);
}

test("each file gets its host's page, the first on the main branch and the rest on the new one", () => {
  expect(pages("https://github.com/t/r")).toEqual([
    ["/t/r/edit/live/2027/our%20%231/tasksets/a/taskset.toml", {}],
    ["/t/r/new/mine", { filename: "our #1/tasksets/a/tasks.csv", value: TEXT }],
    ["/t/r/delete/mine/our%20%231/tasksets/a/prompts.txt", {}],
  ]);
  expect(pages("https://gitlab.example.org/t/r")).toEqual([
    ["/t/r/-/edit/live/2027/our%20%231/tasksets/a/taskset.toml", { content: TEXT, branch_name: "mine" }],
    ["/t/r/-/new/mine", { file_name: "our #1/tasksets/a/tasks.csv", content: TEXT, branch_name: "mine" }],
    ["/t/r/-/blob/mine/our%20%231/tasksets/a/prompts.txt", {}],
  ]);
});

test("a file too long for an address, or a host that is not known, gets no page", () => {
  expect(pages("https://github.com/t/r", [{ ...EDITS[1], text: "語".repeat(700) }])).toBeUndefined();
  expect(hostOf({ url: "https://git.example.org/t/r", branch: "main", folder: "" })).toBeUndefined();
});

test("a time on a zone's clocks is one instant, or none where they skip it", () => {
  const utc = (shown, zone) => new Date(instantOf(shown, zone)).toJSON();
  expect(utc("2027-03-01T09:00", "Asia/Kathmandu")).toBe("2027-03-01T03:15:00.000Z");
  expect(utc("2027-03-28T03:00", "Europe/Paris")).toBe("2027-03-28T01:00:00.000Z");
  expect(utc("2027-10-31T02:30", "Europe/Paris")).toBe("2027-10-31T00:30:00.000Z");
  expect([utc("2027-03-28T02:30", "Europe/Paris"), utc("", "UTC")]).toEqual([null, null]);
});
