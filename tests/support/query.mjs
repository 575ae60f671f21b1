// A hook through which a test asks D1 itself. That takes no lock from work in the background, as opening its file does.
export default {
  async invoke({ name, request, env: { DB } }, proceed) {
    if (name !== "POST /api/v1/_query") return proceed();
    const statements = (await request.json()).map(({ sql, values = [] }) => DB.prepare(sql).bind(...values));
    return Response.json((await DB.batch(statements)).map(({ results }) => results));
  },
};
