// A connection between the browser and a program that can be made to fail. The service worker uses it too.
import { once } from "node:events";
import { createServer, request } from "node:http";
import { buffer } from "node:stream/consumers";

export class Line {
  url = "";
  /** Gives "drop", "hang", "lose-reply", a status to answer with, or nothing to let the request through. May be async. */
  fault = (_request) => undefined;
  /** Gives the body that the browser gets. */
  alter = (entry) => entry.body;
  /** Every request as `sent`, with the `fault` that it met, and the `status` and `body` if it reached the program. */
  log = [];
  #server;

  async open(program) {
    this.#server = createServer((incoming, outgoing) =>
      this.#pass(program, incoming, outgoing).catch(() => outgoing.destroy()),
    );
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${this.#server.address().port}`;
    return this;
  }

  get uploads() {
    return this.log.filter(isUpload);
  }

  close() {
    this.#server.close().closeAllConnections();
  }

  async #pass(program, incoming, outgoing) {
    const { method, url: path, headers } = incoming;
    const sent = await buffer(incoming);
    const entry = { method, path, headers, sent, fault: await this.fault({ method, path }) };
    this.log.push(entry);
    if (entry.fault === "hang") return;
    if (entry.fault === "drop") return outgoing.destroy();
    if (typeof entry.fault === "number") return outgoing.writeHead(entry.fault).end("<p>Something went wrong</p>");
    const plain = { ...headers, "accept-encoding": "identity" };
    if (this.alter({ path, body: "" }) !== "") delete plain["if-none-match"];
    const [reply] = await once(
      request(program.url, { method, path, headers: plain, agent: false }).end(sent),
      "response",
    );
    Object.assign(entry, { status: reply.statusCode, body: await buffer(reply) });
    if (entry.fault === "lose-reply") return outgoing.destroy();
    // Browsers repeat by themselves a request that fails on a connection which they had used before.
    const { "content-length": _, ...kept } = reply.headers;
    outgoing.writeHead(reply.statusCode, { ...kept, connection: "close" }).end(this.alter(entry));
  }
}

export const isUpload = ({ path }) => path.includes("/me/takes/");
export const failUploads = (fault) => (request) => (isUpload(request) ? fault : undefined);
