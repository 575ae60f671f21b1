// The whole main job against an installed package: serve, sign up, consent, record, list and export.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setInterval } from "node:timers/promises";
import { wav } from "../tests/support/wav.ts";

export interface Installation {
  /** What starts the command, such as `npx sayso`. */
  sayso: [string, ...string[]];
  cwd: string;
  env: NodeJS.ProcessEnv;
}

const START_LIMIT_MS: number = 90_000;

/** `dir` is the program's folder, from `cwd`. Gives the exported row. */
export async function runMainJob({ sayso, cwd, env }: Installation, dir: string): Promise<{ text: string }> {
  const [[program, ...words], folder] = [sayso, join(cwd, dir)];
  const address = join(folder, ".sayso/dev.json");
  // In a group of its own, since npx does not pass a signal on.
  const server = spawn(program, [...words, "dev", dir, "--port", "0"], { cwd, env, detached: true });
  const closed = once(server, "close");
  let output = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (output += text));
  try {
    for await (const _ of setInterval(50, undefined, { signal: AbortSignal.timeout(START_LIMIT_MS) })) {
      assert.equal(server.exitCode, null, output);
      if (existsSync(address)) break;
    }
    const { url, owner_token }: { url: string; owner_token: string } = JSON.parse(readFileSync(address, "utf8"));
    const take = wav();
    const speaker = await takePart(url, take);
    const headers = { authorization: `Bearer ${owner_token}` };
    const listed = await fetch(`${url}/api/v1/recordings?speaker_id=${speaker}`, { headers });
    assert.equal(JSON.parse(await listed.text()).items.length, 1);

    execFileSync(program, [...words, "export", "--format", "audiofolder", "--out", "dataset"], { cwd: folder, env });
    const row = JSON.parse(readFileSync(join(folder, "dataset/metadata.jsonl"), "utf8"));
    assert.equal(row.speaker_id, speaker);
    assert.deepEqual(readFileSync(join(folder, "dataset", row.file_name)), take);
    return row;
  } finally {
    if (server.pid && server.exitCode === null) process.kill(-server.pid);
    await closed;
  }
}

/** Gives the new participant's speaker ID. */
async function takePart(url: string, take: Buffer): Promise<string> {
  for (const page of ["/en/", "/en/record/", "/admin/"]) {
    const [script] = /\/assets\/[\w-]+\.js/.exec(await (await fetch(url + page)).text()) ?? assert.fail(page);
    assert.equal((await fetch(url + script)).status, 200, script);
  }
  let cookie = "";
  const call = async (method: string, path: string, body?: object) => {
    const sent = body instanceof Buffer ? body : JSON.stringify(body);
    const reply = await fetch(`${url}/api/v1${path}`, { method, body: sent, headers: { cookie } });
    const text = await reply.text();
    assert.ok(reply.ok, `${path}: ${text}`);
    cookie = reply.headers.get("set-cookie")?.split(";")[0] ?? cookie;
    return JSON.parse(text);
  };
  await call("POST", "/auth/account-number", { secret: randomBytes(32).toString("hex"), create: true });
  const { speaker_id } = await call("POST", "/me/enrollment", { language: "en", tags: [], answers: {} });
  for (const { id, version } of (await call("GET", "/me")).consents_due) {
    await call("POST", "/me/agreements", { consent: id, version, agreed: true, signature: "Typed Name" });
  }
  const sitting = await call("POST", "/me/sittings", { device: {} });
  const [task] = (await call("GET", "/me/tasks")).items;
  await call("PUT", `/me/takes/${randomUUID()}?sitting=${sitting.id}&task=${task.id}`, take);
  return speaker_id;
}
