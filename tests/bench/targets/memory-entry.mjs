// The built Worker, with one more path: it gives the size of WebAssembly's memory, which never shrinks.
import { memories } from "./memory-watch.mjs";

const built = await import("./index.js");
export const { Attempts, Counters, Jobs, Measurer } = built;

export default class extends built.default {
  fetch(request) {
    if (!request.url.endsWith("/api/_memory")) return super.fetch(request);
    return Response.json(memories.map(({ buffer }) => buffer.byteLength));
  }
}
