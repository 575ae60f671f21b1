// What uploads are measured against: it puts the body in R2 and inserts one row.
export default {
  async fetch(request, { DB, FILES }) {
    if (request.method !== "PUT") return new Response(null, { status: 204 });
    const key = `audio/${crypto.randomUUID()}.wav`;
    const { size } = await FILES.put(key, request.body);
    await DB.prepare("INSERT INTO takes (key, bytes) VALUES (?, ?)").bind(key, size).run();
    return Response.json({ key }, { status: 201 });
  },
};
