// The overview, and the first and last page of each of staff's lists in each order that the OpenAPI document offers.
const PAGE = 50;
const [ORDERS, STAFF] = [["asc", "desc"], /viewer|reviewer|admin|owner/];
/** These go through everything on purpose, or are about a restore. `upkeep` times them. */
const NO_LISTS = /^\/(stored|backup|restore|jobs\/preview)/;

const optionsOf = (operation, name) => {
  const schema = operation.parameters.find((parameter) => parameter.name === name)?.schema;
  return schema ? (schema.enum ?? schema.oneOf[0].enum) : [undefined];
};
const search = (query) => new URLSearchParams(Object.entries(query).filter(([, value]) => value !== undefined));

export async function visitLists(large, scope, paths, note) {
  const [staff, { rig, people }] = [large.staff[scope], large];
  const { speaker } = people[scope === "program" ? "main" : scope];
  const [recording] = (await staff.ok(`/recordings?speaker_id=${speaker}&limit=2`)).items.slice(-1);
  const filled = (pattern) =>
    pattern
      .replace("{speaker_id}", speaker)
      .replace("tasksets/{id}", "tasksets/sentences")
      .replace("recordings/{id}", `recordings/${recording.id}`)
      .replace("studies/{id}", `studies/${scope === "rare" ? "rare" : "clinic"}`)
      .replace("{table}", "recordings");

  for (const path of ["/overview", "/stats", `/participants/${speaker}`, "/tasksets/sentences"]) {
    await note(`${scope}: GET ${path.replace(speaker, "{speaker_id}")}`, () => staff.get(path));
  }

  const lists = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ pattern: path.slice(7), method, operation })),
  );
  lists.push({ ...lists.find(({ pattern }) => pattern === "/recordings"), more: { speaker_id: speaker } });
  for (const { pattern, method, operation, more } of lists) {
    const access = operation["x-access"];
    const isList = operation.parameters?.some(({ name }) => name === "cursor") && !NO_LISTS.test(pattern);
    if (!isList || !STAFF.test(access) || (scope !== "program" && /program|owner/.test(access))) continue;
    for (const sort of optionsOf(operation, "sort")) {
      for (const order of optionsOf(operation, "order")) {
        const get = (query) => {
          const path = `${filled(pattern)}?${search({ ...more, sort, order, limit: PAGE, ...query })}`;
          return method === "get" ? staff.get(path) : staff.post(path, {});
        };
        const asked = search({ speaker_id: more && "ID", sort, order });
        const name = `${scope}: ${method.toUpperCase()} ${pattern}${asked.size ? `?${asked}` : ""}`;
        const first = await note(`${name}, first`, get);
        if (first.next === null) continue;
        const cursor = await lastCursor({ rig, scope, pattern, order, first, get });
        const last = await note(`${name}, last`, () => get({ cursor }));
        if (last.next !== null || !last.items.length) throw new Error(`${name}: ${cursor} is not the last page.`);
      }
    }
  }

  const claim = (cursor) => staff.post("/review/claims", { limit: PAGE, cursor });
  await note(`${scope}: POST /review/claims, first`, claim);
  const cursor = beforeLastPage(rig, "recordings", scope, "review_state = 'unreviewed'");
  await note(`${scope}: POST /review/claims, last`, () => claim(cursor));
  await staff.delete("/review/claims");
}

/** Finds it without a walk through a million rows. */
async function lastCursor({ rig, scope, pattern, order, first, get }) {
  if (pattern === "/audit") return beforeLastPage(rig, "audit", scope);
  if (pattern === "/datasets/recordings") return beforeLastPage(rig, "recordings", scope);
  if (order && /^\/(participants|recordings)$/.test(pattern)) {
    return (await get({ order: ORDERS.find((other) => other !== order), limit: PAGE + 1 })).json.next;
  }
  if (first.next === String(PAGE) && first.total) return String(first.total - PAGE);
  let cursor = first.next;
  for (let next = cursor; next !== null; next = (await get({ cursor })).json.next) cursor = next;
  return cursor;
}

/** The audit trail is listed from its newest entry, and recordings from their oldest. */
function beforeLastPage(rig, table, scope, test = "true") {
  const [column, direction] = table === "audit" ? ["studies", "ASC"] : ["seen_by", "DESC"];
  const isSeen = scope === "program" ? "true" : `instr(${column}, '"${scope}"')`;
  const query = `SELECT number FROM ${table} WHERE ${isSeen} AND ${test} ORDER BY number ${direction} LIMIT 1 OFFSET ${PAGE}`;
  return String(rig.sql(query)[0].number);
}
