// Ways to spoil one thing in a good request, found from its operation's schemas.
import { badValues } from "./bad-values.ts";
import { shapesOf, Verbatim } from "./operations.ts";

/** The JSON before the bytes of these bodies is described only in words. */
const UNTYPED = { type: "object", additionalProperties: true };

/** Something of the right type, for a field that the good request leaves out. */
function sample(document, schema) {
  const [{ type, enum: offered, items, properties, required = [] }] = shapesOf(document, schema);
  if (type === "array") return [sample(document, items)];
  if (type !== "object") return offered?.[0] ?? { string: "en", integer: 1, boolean: true }[type];
  return Object.fromEntries(required.map((name) => [name, sample(document, properties[name])]));
}

function schemaOf(value) {
  if (Array.isArray(value)) return { type: "array", items: schemaOf(value[0]) };
  if (typeof value !== "object") return { type: typeof value };
  return { ...UNTYPED, properties: Object.fromEntries(Object.keys(value).map((key) => [key, schemaOf(value[key])])) };
}

/** The field itself, and every field inside it. `change(request, spoil)` gives the request with that one spoiled. */
function fieldsOf(document, schema, given, path, change) {
  const shapes = shapesOf(document, schema);
  const good = given ?? sample(document, schema);
  const own = (request, spoil) => change(request, (value) => spoil(value ?? good));
  const inside = (key, inner) =>
    fieldsOf(document, inner, good[key], [...path, key], (request, spoil) =>
      own(request, (whole) => Object.assign(Array.isArray(whole) ? [] : {}, whole, { [key]: spoil(whole[key]) })),
    );
  const shape = shapes.find(
    ({ type, required = [] }) => type !== "null" && required.every((name) => good?.[name] !== undefined),
  );
  const { items, properties, additionalProperties: isMap } = shape ?? {};
  const entries =
    properties ?? (isMap && Object.fromEntries(Object.keys(good).map((key) => [key, schemaOf(good[key])])));
  return [
    { path, shapes, good, change: own },
    ...(items ? inside(0, items) : []),
    ...Object.entries(entries || {}).flatMap(([key, inner]) => inside(key, inner)),
  ];
}

const BROKEN_JSON = [
  () => "",
  (json) => json.slice(0, -1),
  (json) => json + json,
  (json) => `\ufeff${json}`,
  (json) => `{${json.slice(1, -1)},${json.slice(1)}`,
  (json) => json.replaceAll('"', "'"),
];

/** Cut short, or with one of a WAV header's fields at an extreme. */
const BROKEN_BYTES = [
  ...[0, 1, 12, 43, 45, -1].map((end) => (bytes) => bytes.subarray(0, end)),
  ...[4, 16, 20, 24, 28, 32, 40].flatMap((at) =>
    [0, 255].map((byte) => (bytes) => (bytes.length < at + 4 ? bytes : Buffer.from(bytes).fill(byte, at, at + 4))),
  ),
];

/** Groups of `{ field, apply }`, where `apply` spoils a request. Drawing a group first keeps large ones from crowding. */
export function mutationsOf(document, { parameters, requestBody }, { values, body, bytes }) {
  const part = (name) => (request, spoil) => ({ ...request, [name]: spoil(request[name]) });
  const parameter = (name) => (request, spoil) =>
    part("values")(request, (all) => ({ ...all, [name]: spoil(all[name]) }));
  const declared = requestBody?.content["application/json"]?.schema;
  const fields = [
    ...parameters.flatMap(({ name, schema }) => fieldsOf(document, schema, values[name], [name], parameter(name))),
    ...(body ? fieldsOf(document, declared ?? schemaOf(body), body, ["body"], part("body")) : []),
  ];
  const group = (field, change, spoilers) =>
    spoilers.map((spoil) => ({ field, apply: (request) => change(request, spoil) }));
  const asJson = (spoil) => (whole) => new Verbatim(spoil(JSON.stringify(whole)));
  return [
    ...fields.flatMap(({ path, shapes, good, change }) => {
      const { aimed, general } = badValues({ name: path.at(-1), shapes, good, isInBody: path[0] === "body" });
      return [aimed, general].map((spoilers) => group(path.join("."), change, spoilers));
    }),
    group("the JSON", part("body"), body ? BROKEN_JSON.map(asJson) : []),
    group("the bytes", part("bytes"), bytes ? BROKEN_BYTES : []),
  ].filter((mutations) => mutations.length);
}

/** Up to `count` different ones. */
export function draw(groups, count, random) {
  const left = groups.map((mutations) => [...mutations]);
  const place = (list) => Math.floor(random() * list.length);
  const drawn = [];
  while (drawn.length < count && left.length) {
    const at = place(left);
    drawn.push(...left[at].splice(place(left[at]), 1));
    if (!left[at].length) left.splice(at, 1);
  }
  return drawn;
}
