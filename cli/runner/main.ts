// Serves a program on workerd for `sayso dev`. Usage: main.ts STATE_FOLDER PORT
//
// Each line on standard input names a built site to serve from then on. Once it is served, the address is
// written as a line to standard output. The end of the input, which comes however `sayso` dies, stops it.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Front } from "./front.ts";
import { Inbox } from "./inbox.ts";
import { Runtime } from "./runtime.ts";

const [state = "", port = ""] = process.argv.slice(2);
const inbox = new Inbox(join(state, "inbox"), console.error);
const front = new Front();
const runtime = new Runtime(state, inbox, process.env, console.error);

function withdrawAddress(): void {
  rmSync(join(state, "dev.json"), { force: true });
}
process.on("SIGINT", withdrawAddress).on("SIGTERM", withdrawAddress);

try {
  const address = await front.listen(Number(port), inbox);
  for await (const site of createInterface({ input: process.stdin })) {
    await front.switchTo(() => runtime.serve(site));
    console.log(address);
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
} finally {
  withdrawAddress();
  front.close();
  await runtime.stop();
}
