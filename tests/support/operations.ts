// The operations of an OpenAPI document, and a request to one of them.

export const operationsOf = (document) =>
  Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, entry]) => {
      const [verb, pattern] = [method.toUpperCase(), path.replace("/api/v1", "")];
      return { ...entry, route: `${verb} ${pattern}`, method: verb, pattern, access: entry["x-access"] };
    }),
  );

/** Follows a `$ref`, and joins the objects of an `allOf`. */
export function resolved(document, schema) {
  if (schema.$ref) return resolved(document, document.components.schemas[schema.$ref.split("/").pop()]);
  if (!schema.allOf) return schema;
  const parts = schema.allOf.map((part) => resolved(document, part));
  const whole = Object.assign({}, ...parts);
  whole.properties = Object.assign({}, ...parts.map(({ properties }) => properties));
  whole.required = parts.flatMap(({ required = [] }) => required);
  return whole;
}

/** The shapes that a schema allows, each with one `type` at most. */
export function shapesOf(document, schema) {
  const { oneOf, anyOf, ...own } = resolved(document, schema);
  const choices = oneOf ?? anyOf;
  if (!choices) return [own.type].flat().map((type) => ({ ...own, type }));
  return choices.flatMap((choice) => shapesOf(document, own.properties ? { allOf: [own, choice] } : choice));
}

/** Is sent as it is written: not quoted in JSON, and not escaped in a URL. */
export class Verbatim {
  constructor(text) {
    this.text = text;
  }
}

function toJson(value) {
  if (value instanceof Verbatim) return value.text;
  if (Array.isArray(value)) return `[${value.map((item) => toJson(item) ?? "null")}]`;
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${toJson(field)}`)}}`;
}

const toText = (value) => (typeof value === "string" ? value : toJson(value));
const toUrl = (value) => (value instanceof Verbatim ? value.text : encodeURIComponent(toText(value).toWellFormed()));

/** `values` are the parameters, wherever they go. The body is the JSON of `body`, then `bytes`. */
export function call({ method, pattern, parameters }, { by, values = {}, body, bytes }) {
  const json = Buffer.from(toJson(body) ?? "");
  const all = { details_bytes: json.length, ...values };
  const given = (place) => parameters.filter(({ name, in: at }) => at === place && all[name] !== undefined);
  const path = pattern.replace(/{(\w+)}/g, (_, name) => toUrl(all[name] ?? ""));
  const query = given("query").map(({ name }) => `${name}=${toUrl(all[name])}`);
  const headers = Object.fromEntries(given("header").map(({ name }) => [name, toHeader(all[name])]));
  const content = json.length || bytes ? Buffer.concat([json, bytes ?? Buffer.alloc(0)]) : undefined;
  return by.send(method, query.length ? `${path}?${query.join("&")}` : path, content, headers);
}

/** Its UTF-8, less what HTTP cannot carry. */
const toHeader = (value) =>
  Buffer.from(toText(value).replace(/\p{Cc}/gu, ""))
    .toString("latin1")
    .slice(0, 8000);
