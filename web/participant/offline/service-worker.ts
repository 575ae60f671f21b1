// Lets the recorder open without the network. It knows nothing of any one deploy, never touches the API and never
// reloads a page, so a new one can take over at any moment.
import { within } from "../waiting.ts";

interface Extendable extends Event {
  waitUntil(work: Promise<unknown>): void;
}

interface Events {
  install: Extendable;
  activate: Extendable;
  message: Extendable & { data: string };
  fetch: Extendable & { request: Request; respondWith(response: Promise<Response>): void };
}

declare const self: {
  skipWaiting(): Promise<void>;
  clients: { claim(): Promise<void>; matchAll(options: { includeUncontrolled: boolean }): Promise<unknown[]> };
  addEventListener<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): void;
};

const CACHE: string = "sayso-pages";
/** How long a page that is on the device waits for a newer one. */
const PATIENCE_MS: number = 2000;
/** The root, `/LANG/`, or a page below that. */
const PAGE: RegExp = /^\/(?:(?!admin\/|api\/)([\w-]+)\/(?!admin\/)([\w-]+\/)?)?$/;

let keeping: Promise<void> = Promise.resolve();

self.addEventListener("install", (event) => event.waitUntil(self.skipWaiting()));
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("message", (event) => {
  // If it fails, the copy from before still stands.
  keeping = keeping.then(() => keep(event.data)).catch(() => {});
  event.waitUntil(keeping);
});
self.addEventListener("fetch", (event) => {
  const { request } = event;
  const { origin, pathname } = new URL(request.url);
  if (request.method !== "GET" || origin !== location.origin) return;
  if (pathname.startsWith("/assets/")) event.respondWith(kept(pathname).then((copy) => copy ?? fetch(request)));
  else if (request.mode === "navigate" && PAGE.test(pathname)) event.respondWith(page(request, pathname));
});

function kept(path: string): Promise<Response | undefined> {
  return caches.match(path, { cacheName: CACHE, ignoreVary: true }).catch(() => undefined);
}

async function page(request: Request, path: string): Promise<Response> {
  const fresh = fetch(request).catch(() => undefined);
  const copy = await kept(path);
  if (!copy) return (await fresh) ?? toRecorder(path);
  // A page that stops halfway is as bad as none.
  const whole = fresh
    .then((reply) =>
      reply
        ?.clone()
        .blob()
        .then(() => reply),
    )
    .catch(() => undefined);
  const reply = await within(PATIENCE_MS, whole);
  return reply && reply.status < 500 ? reply : copy;
}

/** So that a bookmark of the welcome page, or a slip on the menu, is no dead end. */
async function toRecorder(path: string): Promise<Response> {
  const [, language, below] = PAGE.exec(path) ?? [];
  const recorders = (await keptPaths()).filter((other) => other.endsWith("/record/"));
  const recorder = recorders.find((other) => other === `/${language}/record/`) ?? recorders[0];
  return recorder ? Response.redirect(recorder + (below ? "?offline" : "")) : Response.error();
}

async function keptPaths(): Promise<string[]> {
  return (await (await caches.open(CACHE)).keys()).map((request) => new URL(request.url).pathname);
}

async function assetsOf(html: Response | undefined): Promise<string[]> {
  return (await html?.text())?.match(/\/assets\/[\w.-]+/g) ?? [];
}

/** The page goes in last, so that it is never there without its script. All of it was just loaded, so it costs no data. */
async function keep(path: string): Promise<void> {
  const [cache, html] = await Promise.all([caches.open(CACHE), fetch(path, { cache: "force-cache" })]);
  const [assets, before] = await Promise.all([assetsOf(html.clone()), keptPaths()]);
  if (!html.ok || html.redirected || assets.length === 0) return;
  await cache.addAll([...new Set(assets)].filter((asset) => !before.includes(asset)));
  await cache.put(path, html);
  // Another tab may still be running an earlier deploy.
  if ((await self.clients.matchAll({ includeUncontrolled: true })).length > 1) return;
  const pages = (await keptPaths()).filter((other) => PAGE.test(other));
  const needed = (await Promise.all(pages.map((other) => kept(other).then(assetsOf)))).flat().concat(pages);
  await Promise.all(before.filter((other) => !needed.includes(other)).map((other) => cache.delete(other)));
}
