// A real OpenID Connect provider on loopback. Its sign-in page takes any name, and a test says what is known of each.
import { createHmac, generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import OidcProvider from "oidc-provider";

export const CLIENT = { id: "sayso-test", secret: "a secret: with+signs/that=need%care" };

export function newKey(alg = "RS256") {
  const { privateKey, publicKey } =
    alg === "ES256"
      ? generateKeyPairSync("ec", { namedCurve: "P-256" })
      : generateKeyPairSync("rsa", { modulusLength: 2048 });
  const jwk = (key) => ({ ...key.export({ format: "jwk" }), kid, alg, use: "sig" });
  const kid = randomUUID();
  return { alg, kid, privateKey, publicKey, private: jwk(privateKey), public: jwk(publicKey) };
}

/** `alg` may be one that no provider should use. HS256 takes the public key for its secret. */
export function signToken(claims, key, { alg = key.alg, kid = key.kid } = {}) {
  const signed = [{ alg, kid }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".");
  const signatures = {
    none: () => Buffer.alloc(0),
    HS256: () =>
      createHmac("sha256", key.publicKey.export({ type: "spki", format: "pem" }))
        .update(signed)
        .digest(),
  };
  const signature =
    signatures[alg]?.() ?? sign("sha256", Buffer.from(signed), { key: key.privateKey, dsaEncoding: "ieee-p1363" });
  return `${signed}.${signature.toString("base64url")}`;
}

export class Provider {
  issuer = "";
  key;
  /** By name: claims such as `email` and `email_verified`. */
  people = {};
  /** If set, gives the ID token that is sent in place of the one with these claims. */
  forge;
  /** The path of each request that it has had. */
  asked = [];
  #server = createServer();
  #redirects = [];
  #handle;

  static async start() {
    const provider = new Provider();
    provider.#server.on("request", (request, response) => provider.#handle(request, response));
    await once(provider.#server.listen(0, "127.0.0.1"), "listening");
    provider.issuer = `http://127.0.0.1:${provider.#server.address().port}`;
    return provider;
  }

  /** For the end of program.toml. */
  table(id, more = "") {
    return `[providers.${id}]\n${id === "google" ? "" : `name = "The ${id}"\n`}issuer = "${this.issuer}"\n${more}\n`;
  }

  /** For `.dev.vars`. */
  static variables(...ids) {
    return ids
      .map((id) => `${id.toUpperCase()}_CLIENT_ID=${CLIENT.id}\n${id.toUpperCase()}_CLIENT_SECRET="${CLIENT.secret}"\n`)
      .join("");
  }

  /** Lets a running program use it. */
  register(program) {
    this.#redirects.push(`${program.url}/callback/`);
    this.useKey(this.key ?? newKey());
  }

  /** From now on it signs with this key, and publishes no other. */
  useKey(key) {
    this.key = key;
    const client = { client_id: CLIENT.id, client_secret: CLIENT.secret, redirect_uris: this.#redirects };
    const oidc = new OidcProvider(this.issuer, {
      clients: [{ ...client, id_token_signed_response_alg: key.alg }],
      jwks: { keys: [key.private] },
      cookies: { keys: ["for tests"] },
      claims: { openid: ["sub"], email: ["email", "email_verified", "hd"] },
      pkce: { required: () => true },
      features: { devInteractions: { enabled: false } },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...this.people[sub] }) }),
    });
    oidc.use(async (context, next) => {
      await next();
      const token = context.body?.id_token;
      if (token && this.forge)
        context.body.id_token = this.forge(JSON.parse(Buffer.from(token.split(".")[1], "base64url")));
    });
    const handle = oidc.callback();
    this.#handle = (request, response) => {
      this.asked.push(request.url.split("?")[0]);
      return request.url.startsWith("/interaction/") ? interact(oidc, request, response) : handle(request, response);
    };
  }

  /** Does what a browser would with `url`, and gives the query with which it is sent back. */
  async signIn(url, name) {
    const cookies = new Map();
    for (let [at, body] = [url, undefined]; ; ) {
      if (!at.startsWith(this.issuer)) return Object.fromEntries(new URL(at).searchParams);
      const headers = { cookie: [...cookies.values()].join("; ") };
      const reply = await fetch(at, { redirect: "manual", headers, method: body ? "POST" : "GET", body });
      for (const cookie of reply.headers.getSetCookie()) cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
      if (reply.status >= 400) throw new Error(await reply.text());
      [at, body] = reply.ok ? [at, new URLSearchParams({ name })] : [new URL(reply.headers.get("location"), at).href];
    }
  }

  stop() {
    this.#server.close().closeAllConnections();
  }
}

/** The page has a field "Name", and the buttons "Continue" and "Cancel". */
async function interact(oidc, request, response) {
  if (request.method === "GET") {
    const form =
      '<label>Name <input name="name"></label><button>Continue</button><button name="cancel">Cancel</button>';
    return response.writeHead(200, { "content-type": "text/html" }).end(`<form method="post">${form}</form>`);
  }
  const form = new URLSearchParams(await text(request));
  if (form.has("cancel")) return oidc.interactionFinished(request, response, { error: "access_denied" });
  const grant = new oidc.Grant({ accountId: form.get("name"), clientId: CLIENT.id });
  grant.addOIDCScope("openid email");
  const result = { login: { accountId: form.get("name") }, consent: { grantId: await grant.save() } };
  return oidc.interactionFinished(request, response, result);
}
