// Runs in workerd, around the built Worker: shows hooks each invocation, and each call that it makes to a binding.
import { AsyncLocalStorage } from "node:async_hooks";

/**
 * @typedef {{ sql: string, values: unknown[] }} Statement
 * @typedef {object} Call
 * @property {"d1" | "r2" | "object" | "assets"} service
 * @property {string} binding
 * @property {string} method
 * @property {any[]} args
 * @property {Statement[]} statements Those of a call to D1.
 * @typedef {object} Invocation
 * @property {"request" | "cron" | "object" | "alarm"} kind
 * @property {string} name A method and a path with its query, or the class of a Durable Object.
 * @property {any} env The real bindings, whose calls no hook sees.
 * @property {any} context The `ctx` of a Worker, or the state of a Durable Object.
 * @property {Request} [request]
 * @property {Promise<unknown>[]} background What it has given to `waitUntil`.
 * @typedef {object} Hook
 * @property {(invocation: Invocation, proceed: () => Promise<any>) => Promise<any>} [invoke]
 * @property {(call: Call, proceed: () => Promise<any>, invocation: Invocation) => Promise<any>} [call]
 * @typedef {(call: Call, perform: () => Promise<any>) => Promise<any>} Send
 */

/** @type {AsyncLocalStorage<Invocation>} */
const current = new AsyncLocalStorage();

/**
 * The first hook is the outermost.
 * @param {Hook[]} hooks
 */
export function wrapWith(hooks) {
  /** @type {(own?: Invocation) => Send} */
  const sender = (own) => async (call, perform) => {
    const invocation = own ?? current.getStore();
    if (!invocation) throw new Error(`${call.binding}.${call.method} was called outside any invocation.`);
    return hooks.reduceRight((next, { call: hook }) => (hook ? () => hook(call, next, invocation) : next), perform)();
  };

  /** @type {(facts: Omit<Invocation, "background">, run: (invocation: Invocation) => Promise<any>) => Promise<any>} */
  const invoke = (facts, run) => {
    const invocation = { ...facts, background: [] };
    const innermost = () => current.run(invocation, run, invocation);
    return hooks.reduceRight((next, { invoke: hook }) => (hook ? () => hook(invocation, next) : next), innermost)();
  };

  /** The Worker tells a new deploy by its bindings being other objects, so each keeps one stand-in. */
  const standIns = new WeakMap();
  /** @param {Record<string, any>} env */
  const watched = (env) => {
    if (!standIns.has(env)) {
      const entries = Object.entries(env).map(([name, real]) => [name, watch(name, real, sender())]);
      standIns.set(env, Object.fromEntries(entries));
    }
    return standIns.get(env);
  };

  return {
    /** @param {any} Entrypoint */
    worker(Entrypoint) {
      /** @param {Invocation} invocation */
      const start = (invocation) => {
        const { env, context, background } = invocation;
        /** @param {Promise<unknown>} work */
        const waitUntil = (work) => {
          background.push(work);
          context.waitUntil(work);
        };
        // A streamed reply is pulled from outside `current`, so the stores that it may read know their invocation.
        const [DB, FILES] = ["DB", "FILES"].map((name) => watch(name, env[name], sender(invocation)));
        return new Entrypoint(overlay(context, { waitUntil }), { ...watched(env), DB, FILES });
      };
      return {
        /** @type {(request: Request, env: unknown, context: unknown) => Promise<Response>} */
        fetch(request, env, context) {
          const name = `${request.method} ${request.url.slice(request.url.indexOf("/", "https://".length))}`;
          return invoke({ kind: "request", name, env, context, request }, (it) => start(it).fetch(it.request));
        },
        /** @type {(event: unknown, env: unknown, context: unknown) => Promise<void>} */
        scheduled: (event, env, context) =>
          invoke({ kind: "cron", name: "cron", env, context }, (it) => start(it).scheduled(event)),
      };
    },

    /** @type {(name: string, Class: any) => unknown} */
    durableObject: (name, Class) =>
      class {
        /** @param {unknown} context @param {Record<string, any>} env */
        constructor(context, env) {
          this.facts = { name, env, context };
          this.inner = new Class(context, watched(env));
        }

        /** @param {Request} request */
        fetch(request) {
          return invoke({ ...this.facts, kind: "object", request }, (it) => this.inner.fetch(it.request));
        }

        alarm() {
          return invoke({ ...this.facts, kind: "alarm" }, () => this.inner.alarm());
        }
      },
  };
}

/** @type {(binding: string, real: any, send: Send) => unknown} */
function watch(binding, real, send) {
  /** @type {(service: Call["service"], target: any, methods: string[]) => unknown} */
  const through = (service, target, methods) => {
    /** @type {(method: string) => (...args: any[]) => Promise<unknown>} */
    const sender =
      (method) =>
      (...args) =>
        send({ service, binding, method, args, statements: [] }, () => target[method](...args));
    return overlay(target, Object.fromEntries(methods.map((method) => [method, sender(method)])));
  };
  switch (real?.constructor.name) {
    case "D1Database":
      return watchD1(binding, real, send);
    case "R2Bucket":
      return through("r2", real, ["head", "get", "put", "delete", "list", "createMultipartUpload"]);
    case "DurableObjectNamespace": {
      /** @type {(method: string) => (...args: any[]) => unknown} */
      const stub =
        (method) =>
        (...args) =>
          through("object", real[method](...args), ["fetch"]);
      return overlay(real, { get: stub("get"), getByName: stub("getByName") });
    }
    default:
      return binding === "ASSETS" ? through("assets", real, ["fetch"]) : real;
  }
}

/**
 * It has only what the Worker uses, so that another way to D1 fails instead of passing unseen.
 * @type {(binding: string, real: any, send: Send) => unknown}
 */
function watchD1(binding, real, send) {
  return {
    // workers-rs knows a binding by the name of its class.
    constructor: real.constructor,
    /** @param {string} sql */
    prepare: (sql) => ({ sql, values: [], bind: (/** @type {unknown[]} */ ...values) => ({ sql, values }) }),
    /** @param {Statement[]} statements */
    batch: (statements) =>
      send({ service: "d1", binding, method: "batch", args: [], statements }, () =>
        real.batch(statements.map(({ sql, values }) => real.prepare(sql).bind(...values))),
      ),
  };
}

/** @type {(real: any, own: Record<string | symbol, unknown>) => unknown} */
function overlay(real, own) {
  return new Proxy(real, {
    get(_, key) {
      if (Object.hasOwn(own, key)) return own[key];
      const value = real[key];
      return typeof value === "function" && key !== "constructor" ? value.bind(real) : value;
    },
  });
}
