// How a new OpenAPI document would break a client that was written for an old one.
import { operationsOf, shapesOf } from "./operations.ts";

const ROLES = ["owner", "admin", "reviewer", "viewer"];

/** The kinds of caller that an `x-access` lets in. */
function admitted(access) {
  const staff = (lowest, scopes = ["program", "study"]) =>
    ROLES.slice(0, ROLES.indexOf(lowest) + 1).flatMap((role) =>
      scopes.filter((scope) => role !== "owner" || scope === "program").map((scope) => `${scope} ${role}`),
    );
  const others = {
    anyone: ["stranger", "account", "participant", ...staff("viewer")],
    account: ["account", "participant"],
    participant: ["participant"],
    "participant-or-staff": ["participant", ...staff("viewer")],
  };
  return others[access] ?? (access.startsWith("program-") ? staff(access.slice(8), ["program"]) : staff(access));
}

/** Each bound, and the sign by which it grows tighter. */
const BOUNDS = { minimum: 1, minLength: 1, minItems: 1, maximum: -1, maxLength: -1, maxItems: -1 };

/**
 * A request must still take all that it took. A reply must still give all that it gave, and no new type; it may gain
 * fields and enum values, which clients are to ignore.
 */
function schemaBreaks(documents, before, after, place, isRequest) {
  const [old, now] = [shapesOf(documents[0], before), shapesOf(documents[1], after)];
  const fits = (from, to) => !to.type || from.type === to.type || (from.type === "integer" && to.type === "number");
  const lost = old.flatMap((shape) => {
    const alike = now.filter((other) => (isRequest ? fits(shape, other) : fits(other, shape)));
    if (!alike.length) return !isRequest && shape.type === "null" ? [] : [`${place} is no longer ${shape.type}`];
    if (shape.enum) {
      const gone = shape.enum.filter((value) => alike.every((other) => other.enum && !other.enum.includes(value)));
      return gone.map((value) => `${place} lost the value ${value}`);
    }
    const outcomes = alike.map((other) => shapeBreaks(documents, shape, other, place, isRequest));
    return outcomes.reduce((best, other) => (other.length < best.length ? other : best));
  });
  const gained = isRequest ? [] : now.filter((shape) => !old.some((other) => fits(shape, other)));
  return [...lost, ...gained.map(({ type = "anything" }) => `${place} may now be ${type}`)];
}

function shapeBreaks(documents, old, now, place, isRequest) {
  const breaks = [];
  const inner = (before, after, at) => breaks.push(...schemaBreaks(documents, before, after, at, isRequest));
  const isWider = isRequest
    ? old.format === "int32" && now.format === "int64"
    : old.format === "int64" && now.format === "int32";
  if (old.format !== now.format && !isWider && (isRequest ? now : old).format)
    breaks.push(`${place} has another format`);
  if (isRequest) {
    if (now.enum) breaks.push(`${place} takes only some values`);
    for (const [bound, sign] of Object.entries(BOUNDS)) {
      if (bound in now && !(sign * now[bound] <= sign * old[bound])) breaks.push(`${place} has a tighter ${bound}`);
    }
  }
  const [from, to] = isRequest ? [now, old] : [old, now];
  for (const name of from.required ?? []) {
    if (!to.required?.includes(name) && now.properties?.[name]) {
      breaks.push(`${place}.${name} ${isRequest ? "is now required" : "may now be left out"}`);
    }
  }
  for (const [name, schema] of Object.entries(old.properties ?? {})) {
    if (now.properties?.[name]) inner(schema, now.properties[name], `${place}.${name}`);
    else breaks.push(`${place}.${name} is gone`);
  }
  if (old.items) inner(old.items, now.items ?? {}, `${place}[]`);
  if (old.additionalProperties) {
    const [before, after] = [old, now].map(({ additionalProperties: rest = {} }) => (rest === true ? {} : rest));
    if (after) inner(before, after, `${place}.*`);
    else breaks.push(`${place} has no more free keys`);
  }
  return breaks;
}

function contentBreaks(documents, old, now, place, isRequest) {
  return Object.entries(old?.content ?? {}).flatMap(([type, { schema }]) =>
    now?.content?.[type]
      ? schemaBreaks(documents, schema, now.content[type].schema, place, isRequest)
      : [`${place} is no longer ${type}`],
  );
}

function operationBreaks(documents, old, now) {
  const same = (parameters, { name, in: place }) =>
    parameters.find((other) => other.name === name && other.in === place);
  const schemes = ({ security }) => security.flatMap(Object.keys);
  const shutOut = admitted(old.access).filter((caller) => !admitted(now.access).includes(caller));
  const lostSchemes = schemes(old).filter((scheme) => schemes(now).length && !schemes(now).includes(scheme));
  return [
    ...(shutOut.length ? [`no longer admits ${shutOut.join(", ")}`] : []),
    ...lostSchemes.map((scheme) => `no longer takes a ${scheme} sign-in`),
    ...old.parameters.flatMap((parameter) => {
      const { schema } = same(now.parameters, parameter) ?? {};
      return schema
        ? schemaBreaks(documents, parameter.schema, schema, parameter.name, true)
        : [`${parameter.name} is gone`];
    }),
    ...now.parameters
      .filter((parameter) => parameter.required && !same(old.parameters, parameter)?.required)
      .map(({ name }) => `${name} is now required`),
    ...(now.requestBody?.required && !old.requestBody?.required ? ["body is now required"] : []),
    ...contentBreaks(documents, old.requestBody, now.requestBody, "body", true),
    ...Object.entries(old.responses).flatMap(([status, reply]) =>
      now.responses[status]
        ? contentBreaks(documents, reply, now.responses[status], `reply ${status}`, false)
        : [`reply ${status} is gone`],
    ),
  ];
}

/** Each break, in words. Schemas are compared by shape, so renaming one breaks nothing. */
export function breaksBetween(before, after) {
  const current = new Map(operationsOf(after).map((operation) => [operation.route, operation]));
  const routes = operationsOf(before).flatMap((old) => {
    const now = current.get(old.route);
    return (now ? operationBreaks([before, after], old, now) : ["the route is gone"]).map(
      (what) => `${old.route}: ${what}`,
    );
  });
  const schemes = Object.entries(before.components.securitySchemes).filter(([name, scheme]) =>
    Object.entries(scheme).some(([key, value]) => after.components.securitySchemes[name]?.[key] !== value),
  );
  return [...routes, ...schemes.map(([name]) => `The ${name} sign-in has changed`)];
}
