// How D1 carries out statements. It is asked itself, since the SQLite of Node.js may plan them otherwise.

const STEP = /^(?<verb>SCAN|SEARCH) (?<name>\w+)(?: EXISTS)?(?: USING (?<index>[^(]*)(?:\((?<terms>.*)\))?)?/;
/** Most rows of a table can share a value of these, so to search by them alone is to scan it. */
const BROAD = ["review_state", "study", "action", "seen_by"];

/** Gives each statement its `reads`: how it comes to the rows of each table. */
export async function explain(world, statements) {
  const tables = world.sql("SELECT name FROM sqlite_schema WHERE type = 'table'").map(({ name }) => name);
  const plans = await world.query(statements.map(({ sql, values }) => ({ sql: `EXPLAIN QUERY PLAN ${sql}`, values })));
  return statements.map((statement, at) => ({
    ...statement,
    reads: plans[at].flatMap((step) => readsOf(step, plans[at], statement.sql, tables)),
  }));
}

function readsOf({ detail, parent }, plan, sql, tables) {
  const { verb, name, index = "", terms = "" } = STEP.exec(detail)?.groups ?? {};
  // A bare `min` or `max` reads one end of an index.
  if (!verb || detail.includes("VIRTUAL TABLE") || (verb === "SEARCH" && !terms)) return [];
  // An insert plans to look for rows that refer to the new one, but does so only while a foreign key is broken.
  if (/^\s*INSERT/.test(sql) && !new RegExp(`\\b${name}\\b`).test(sql)) return [];
  const isAutomatic = index.includes("AUTOMATIC");
  const isNarrow = terms.split(" AND ").some((term) => /^[^<>]+=\?$/.test(term) && !BROAD.includes(term.slice(0, -2)));
  const isSorted = plan.some((step) => step.parent === parent && /TEMP B-TREE FOR (ORDER|GROUP) BY/.test(step.detail));
  return tablesNamed(name, plan, sql, tables).map((table) => ({
    table,
    detail,
    isScan: isAutomatic || !isNarrow,
    /** It takes rows in the order of an index, and can stop when it has enough. */
    isLimited: !isSorted && !isAutomatic && /\bLIMIT\b/.test(sql),
  }));
}

/** A plan has only the alias, which one statement may give to several tables, and to subqueries. */
function tablesNamed(name, plan, sql, tables) {
  const aliased = tables.filter((table) => new RegExp(`\\b${table}\\s+(AS\\s+)?${name}\\b`).test(sql));
  if (aliased.length) return aliased;
  const isSubquery = plan.some(({ detail }) => [`CO-ROUTINE ${name}`, `MATERIALIZE ${name}`].includes(detail));
  return tables.includes(name) && !isSubquery ? [name] : [];
}
