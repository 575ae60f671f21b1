// The port that people use. workerd restarts to take new pages, so requests wait here rather than fail.
import { once } from "node:events";
import { createServer, type IncomingMessage, request, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";
import type { Inbox } from "./inbox.ts";

/** How long a switch waits for requests that have begun. */
const GRACE_MS = 5000;

export class Front {
  readonly #server: Server = createServer({ keepAliveTimeout: 0, requestTimeout: 0 });
  readonly #inFlight: Set<Promise<unknown>> = new Set();
  readonly #first: PromiseWithResolvers<URL> = Promise.withResolvers();
  #target: Promise<URL> = this.#first.promise;

  async listen(port: number, inbox: Inbox): Promise<string> {
    this.#server.on(
      "request",
      (incoming, outgoing) => inbox.answer(incoming, outgoing) || this.#pass(incoming, outgoing),
    );
    await once(this.#server.listen(port, "127.0.0.1"), "listening").catch((error: NodeJS.ErrnoException) => {
      throw error.code === "EADDRINUSE" ? new Error(`Port ${port} is in use. Choose another with --port.`) : error;
    });
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  async switchTo(start: () => Promise<URL>): Promise<void> {
    const quiet = Promise.race([Promise.all(this.#inFlight), setTimeout(GRACE_MS, undefined, { ref: false })]);
    this.#target = quiet.then(start);
    this.#first.resolve(await this.#target);
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }

  async #pass(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    const { hostname, port } = await this.#target;
    if (outgoing.destroyed) return;
    const finished = new Promise((resolve) => outgoing.once("close", resolve));
    this.#inFlight.add(finished);
    const { method, url: path } = incoming;
    // A new connection each time: workerd may close an idle one just as it is used again.
    const upstream = request({ hostname, port, method, path, headers: incoming.headers, agent: false }, (reply) => {
      const { connection: _, ...headers } = reply.headers;
      reply.on("error", () => outgoing.destroy()).pipe(outgoing.writeHead(reply.statusCode ?? 502, headers));
    });
    upstream.on("error", () => outgoing.headersSent || outgoing.destroy());
    incoming.pipe(upstream);
    await finished;
    this.#inFlight.delete(finished);
    // After an early refusal the rest of the body is let through to nowhere, so that the caller can read why.
    incoming.unpipe(upstream).resume();
    upstream.destroy();
  }
}
