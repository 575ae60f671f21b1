// The way from clients to a Worker that fails, dies and comes back.
import { EventEmitter, once } from "node:events";
import { request } from "node:http";
import { Person } from "../support/client.ts";

const MOST_TRIES = 200;

/** As in web/participant/unsent/delivery.ts. No reply at all has the status 0. */
const mayPass = ({ status, refusal }) =>
  ([0, 401, 408, 429].includes(status) || status >= 500) && refusal !== "401 account_erased";

export class Line {
  /** How many requests have lost their connection. */
  broken = 0;
  #isUp = Promise.resolve();
  #isClosed = false;
  #stages = new EventEmitter();

  /** A service binding, which the saboteur calls. */
  witness = ({ url }) => {
    this.#stages.emit(new URL(url).pathname);
    return new Response();
  };

  /** Whoever tries meanwhile waits for the end, in place of a device's growing pauses. */
  during(outage) {
    if (!this.#isClosed) this.#isUp = outage();
    return this.#isUp;
  }

  /** Stops every client, and lets a restart end first, so that a run which fails leaves no workerd behind. */
  async close() {
    const outage = this.#isUp;
    this.#isUp = new Promise(() => {});
    this.#isClosed = true;
    await outage.catch(() => {});
  }

  /** Gives the first reply that another try would not change. With `isRepeat`, an earlier try may have taken effect. */
  async insist(what, attempt) {
    for (let tries = 1; ; tries++) {
      await this.#isUp;
      const reply = await attempt().catch((error) => {
        this.broken++;
        return { status: 0, bytes: error.cause ?? error };
      });
      if (!mayPass(reply)) return { ...reply, isRepeat: tries > 1 };
      if (tries === MOST_TRIES) throw new Error(`${what} keeps failing, now with ${reply.status}: ${reply.bytes}`);
    }
  }

  /** Sends `body` up to `end`, and hangs up once the Worker is at `stage`. It may answer first, and refuse. */
  cut({ url, headers }, path, { uuid, body }, end, stage) {
    return this.insist(`Cutting ${path}`, async () => {
      const over = new AbortController();
      const upload = request(`${url}/api/v1${path}`, {
        method: "PUT",
        headers: { ...headers, "content-length": body.length, "cut-take": uuid },
        agent: false,
      });
      upload.on("error", () => {}).write(body.subarray(0, end));
      return Promise.race([
        once(this.#stages, `/${uuid}/${stage}`, over).then(() => ({ isCut: true })),
        once(upload, "response", over).then(([reply]) => ({ status: reply.statusCode })),
      ]).finally(() => {
        over.abort();
        upload.destroy();
      });
    });
  }
}

/** A participant or a member of staff who sends each request until it is answered. */
export class Persistent extends Person {
  #line;

  constructor(line, url, headers = {}) {
    super(url, headers);
    this.#line = line;
  }

  send(method, path, ...rest) {
    return this.#line.insist(`${method} ${path}`, () => super.send(method, path, ...rest));
  }
}
