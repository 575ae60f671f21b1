// As much of Cloudflare's API as a deploy uses, on loopback, for the real wrangler to talk to. D1 is real SQLite.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { DatabaseSync } from "node:sqlite";
import { buffer } from "node:stream/consumers";

const refusal = (status, code, message) => Object.assign(new Error(message), { status, code });
const jwt = (claims) => `e30.${Buffer.from(JSON.stringify(claims)).toString("base64url")}.`;

export class Cloudflare {
  databases = [];
  /** By `jurisdiction/name`. */
  buckets = new Map();
  workers = new Map();
  /** A request that matches this is refused. */
  broken;
  /** Requests that nothing here expects, and attempts to reach any other host. */
  strays = [];
  requests = 0;
  #server = createServer((request, response) => this.#answer(request, response));

  async start() {
    this.#server.on("connect", (request, socket) => {
      this.strays.push(`CONNECT ${request.url}`);
      socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    });
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    return this;
  }

  stop() {
    this.#server.close().closeAllConnections();
  }

  /** It is also the proxy, so that nothing can leave the machine. */
  get env() {
    const url = `http://127.0.0.1:${this.#server.address().port}`;
    const proxies = ["https_proxy", "HTTPS_PROXY", "http_proxy", "HTTP_PROXY"].map((name) => [name, url]);
    return {
      ...Object.fromEntries(proxies),
      no_proxy: "127.0.0.1",
      NO_PROXY: "127.0.0.1",
      CLOUDFLARE_API_BASE_URL: url,
      CLOUDFLARE_API_TOKEN: "token",
      CLOUDFLARE_ACCOUNT_ID: "account",
    };
  }

  async #answer(request, response) {
    this.requests += 1;
    const url = new URL(request.url, "http://127.0.0.1");
    const line = `${request.method} ${url.pathname.replace("/accounts/account", "")}`;
    const body = new Response(await buffer(request), { headers: { "content-type": request.headers["content-type"] } });
    const send = (status, fields) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(fields));
    try {
      if (this.broken?.test(line)) throw refusal(400, 10013, "Broken on purpose");
      const routes = this.#routes(body, request.headers["cf-r2-jurisdiction"]);
      const [pattern, act] = routes.find(([pattern]) => pattern.test(line)) ?? [];
      if (!act) throw refusal(400, 7003, `No route for ${this.strays[this.strays.push(line) - 1]}`);
      send(200, { success: true, errors: [], messages: [], result: await act(pattern.exec(line)[1]) });
    } catch ({ status = 400, code, message }) {
      send(status, { success: false, errors: [{ code, message }], messages: [], result: null });
    }
  }

  #routes(body, jurisdiction = "default") {
    const worker = (name) => this.#worker(name);
    const subdomain = { enabled: true, previews_enabled: false };
    return [
      [/^GET \/d1\/database$/, () => this.databases.map(({ sqlite: _, ...listed }) => listed)],
      [/^POST \/d1\/database$/, async () => this.addDatabase(await body.json())],
      [/^GET \/d1\/database\/([^/]+)$/, (name) => this.#database(name)],
      [/^POST \/d1\/database\/(.+)\/query$/, async (id) => this.#query(id, (await body.json()).sql)],
      [/^POST \/r2\/buckets$/, async () => this.addBucket(`${jurisdiction}/${(await body.json()).name}`)],
      [/^GET \/r2\/buckets\/([^/]+)(\/domains\/managed)?$/, (name) => this.#bucket(`${jurisdiction}/${name}`)],
      [/^GET \/r2\/buckets\/([^/]+)\/domains\/custom$/, (name) => this.#bucket(`${jurisdiction}/${name}`)],
      [/^GET \/workers\/scripts$/, () => [...this.workers].map(([id, { tag }]) => ({ id, migration_tag: tag }))],
      [/^GET \/workers\/services\/(.+)$/, (name) => worker(name) && { default_environment: { script: { tag: name } } }],
      [
        /^GET \/workers\/scripts\/(.+)\/secrets$/,
        (name) => Object.keys(worker(name).secrets).map((name) => ({ name })),
      ],
      [/^PATCH \/workers\/scripts\/(.+)\/secrets-bulk$/, async (name) => this.#patch(name, await body.json())],
      [/^GET \/workers\/scripts\/(.+)\/deployments$/, (name) => worker(name) && { deployments: [] }],
      [/^GET \/workers\/scripts\/(.+)\/settings$/, (name) => ({ bindings: worker(name).metadata.bindings })],
      [/^POST \/workers\/scripts\/(.+)\/assets-upload-session$/, async (name) => this.#assets(name, await body.json())],
      [
        /^(?:PUT|POST) \/workers\/scripts\/([^/]+)(\/versions)?$/,
        async (name) => this.#upload(name, await body.formData()),
      ],
      [/^\w+ \/workers\/scripts\/(.+)\/(deployments|script-settings|schedules)$/, () => ({})],
      [/^\w+ \/workers\/scripts\/(.+)\/subdomain$/, () => subdomain],
      [/^GET \/workers\/workers\/(.+)$/, () => ({ subdomain })],
      [/^GET \/workers\/subdomain$/, () => ({ subdomain: "team" })],
    ];
  }

  addDatabase({ name, jurisdiction = null }) {
    if (this.databases.some((other) => other.name === name)) throw refusal(400, 7502, "It exists already");
    this.databases.push({ uuid: randomUUID(), name, jurisdiction, sqlite: new DatabaseSync(":memory:") });
    return this.databases.at(-1);
  }

  #database(key) {
    const found = this.databases.find(({ uuid, name }) => [uuid, name].includes(key));
    if (!found) throw refusal(404, 7404, "The database could not be found");
    return found;
  }

  #query(id, sql) {
    const { sqlite } = this.#database(id);
    try {
      const results = sql.startsWith("SELECT") ? sqlite.prepare(sql).all() : (sqlite.exec(sql) ?? []);
      return [{ success: true, results, meta: { duration: 0 } }];
    } catch (error) {
      throw refusal(400, 7500, `${error.message}: SQLITE_ERROR`);
    }
  }

  addBucket(key) {
    if (this.buckets.has(key)) throw refusal(409, 10004, "The bucket exists already");
    return this.buckets.set(key, { enabled: false, domain: "public.example", domains: [] }).get(key);
  }

  #bucket(key) {
    if (!this.buckets.has(key)) throw refusal(404, 10006, "The specified bucket does not exist.");
    return this.buckets.get(key);
  }

  #worker(name) {
    if (!this.workers.has(name)) throw refusal(404, 10007, "This Worker does not exist on your account.");
    return this.workers.get(name);
  }

  #patch(name, { secrets }) {
    const stored = this.#worker(name).secrets;
    for (const [key, secret] of Object.entries(secrets)) {
      if (secret) stored[key] = secret.text;
      else delete stored[key];
    }
    return {};
  }

  /** No bucket of files to send means that Cloudflare has them all. */
  #assets(name, { manifest }) {
    this.#worker(name).assets = Object.keys(manifest);
    return { jwt: jwt({}), buckets: [] };
  }

  #upload(name, form) {
    const metadata = JSON.parse(form.get("metadata"));
    const before = this.workers.get(name);
    const secrets = (metadata.keep_bindings?.includes("secret_text") && before?.secrets) || {};
    const tag = metadata.migrations?.new_tag ?? before?.tag;
    this.workers.set(name, { ...before, metadata, secrets, tag, modules: [...form.keys()] });
    const id = randomUUID();
    return { id, deployment_id: id, resources: { script: { etag: id } } };
  }
}
