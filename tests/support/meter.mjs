// A hook that notes what each invocation asks of D1, R2, the assets and Durable Objects. meter.ts reads the notes.
const notes = new WeakMap();
let ended = [];
let running = 0;

export default {
  async invoke(invocation, proceed) {
    const { kind, name, context, background } = invocation;
    if (name === "GET /api/_meter") {
      if (running) return new Response(null, { status: 204 });
      const taken = ended;
      ended = [];
      return Response.json(taken);
    }
    const note = { kind, name, calls: [] };
    notes.set(invocation, note);
    running++;
    try {
      const reply = await proceed();
      note.status = reply?.status;
      return reply;
    } finally {
      const end = () => {
        running--;
        ended.push(note);
      };
      if (background.length) context.waitUntil(Promise.allSettled(background).then(end));
      else end();
    }
  },

  async call({ service, binding, method, args, statements }, proceed, invocation) {
    const noted = { service, binding, method, statements: statements.map(({ sql, values }) => ({ sql, values })) };
    if (service === "r2") Object.assign(noted, { key: method === "list" ? args[0]?.prefix : args[0] });
    notes.get(invocation).calls.push(noted);
    const result = await proceed();
    noted.statements.forEach((statement, at) => {
      const { rows_read, rows_written, duration } = result[at].meta;
      Object.assign(statement, { rowsRead: rows_read, rowsWritten: rows_written, ms: duration });
    });
    return result;
  },
};
