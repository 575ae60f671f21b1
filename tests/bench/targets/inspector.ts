// V8's inspector, for the isolate that runs the Worker and its Durable Objects.
import { once } from "node:events";

/** Settings for a rig. */
export const INSPECTED = { shared: { inspectorPort: 0 }, worker: { unsafeInspectorProxy: true } };

export async function inspect(rig) {
  const { host } = await rig.miniflare.getInspectorURL();
  const socket = new WebSocket(`ws://${host}/sayso`, { headers: { origin: `http://${host}` } });
  await once(socket, "open");
  const waiting = new Map();
  socket.onmessage = ({ data }) => {
    const { id, result, error } = JSON.parse(data);
    if (error) waiting.get(id)?.reject(new Error(error.message));
    else waiting.get(id)?.resolve(result);
  };
  socket.onclose = () => {
    for (const { reject } of waiting.values()) reject(new Error("The inspector has closed."));
  };
  return {
    ask(method, params = {}) {
      const [id, answer] = [waiting.size + 1, Promise.withResolvers()];
      waiting.set(id, answer);
      socket.send(JSON.stringify({ id, method, params }));
      return answer.promise;
    },
    [Symbol.dispose]: () => socket.close(),
  };
}
