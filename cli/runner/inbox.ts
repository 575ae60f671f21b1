// Where mail lands under `sayso dev`: a file for each message, and a page that shows them.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { Log, LogLevel } from "miniflare";

const SHOWN: number = 50;
/** Miniflare's `send_email` binding only logs: the headers, then the path of a file with the text. */
const SENT: RegExp = /^send_email binding called[^\n]*\n(?<headers>.*)\n\nText: (?<path>[^\n]+)$/s;

export class Inbox extends Log {
  readonly #folder: string;
  readonly #announce: (news: string) => void;
  #count: number = 0;

  constructor(folder: string, announce: (news: string) => void) {
    super(LogLevel.NONE);
    this.#announce = announce;
    this.#folder = folder;
  }

  override logWithLevel(_: LogLevel, message: string): void {
    const { headers, path } = SENT.exec(stripVTControlCharacters(message))?.groups ?? {};
    if (!headers || !path) return;
    mkdirSync(this.#folder, { recursive: true });
    const file = join(this.#folder, `${Date.now()}-${String(this.#count++).padStart(6, "0")}`);
    // By renaming, so that a reader never finds half a mail.
    writeFileSync(file, `${headers}\n\n${readFileSync(path, "utf8")}`);
    renameSync(file, `${file}.txt`);
    this.#announce(`A mail has arrived in the inbox. ${headers.split("\n").slice(1).join(". ")}`);
  }

  /** False if the request is not for the inbox. */
  answer({ url = "", headers }: IncomingMessage, reply: ServerResponse): boolean {
    // It holds ways to sign in, so a site whose name was pointed at this machine must not read it.
    if (!/^\/_inbox\/?(\?|$)/.test(url) || !/^(127\.0\.0\.1|localhost):\d+$/.test(headers.host ?? "")) return false;
    const names = existsSync(this.#folder) ? readdirSync(this.#folder).filter((name) => name.endsWith(".txt")) : [];
    const mails = names
      .sort()
      .reverse()
      .slice(0, SHOWN)
      .map((name) => toHtml(readFileSync(join(this.#folder, name), "utf8")));
    reply.writeHead(200, {
      "content-type": "text/html; charset=utf-8",
      "cache-control": "no-store",
      "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
    });
    reply.end(`<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>Inbox</title>
<style>:root{color-scheme:light dark}body{font:1.1rem/1.5 system-ui;max-width:44em;margin:2em auto;padding:0 1em}
pre{font:inherit;white-space:pre-wrap;overflow-wrap:anywhere;border-top:1px solid gray;padding-top:1em}</style>
<main><h1>Inbox</h1><p>Mail from this program, the newest first. None of it leaves this machine. Reload for more.</p>
${mails.join("\n") || "<p>There is none yet.</p>"}</main>`);
    return true;
  }
}

function toHtml(mail: string): string {
  const text = mail.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return `<pre>${text.replace(/^http:\/\/\S+$/gm, '<a href="$&">$&</a>')}</pre>`;
}
