// V8's inspector leaves out WebAssembly's memory. Loaded before the Worker, this keeps hold of it.
export const memories = [];

WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, given) {
    const instance = new Instance(...given);
    memories.push(instance.exports.memory);
    return instance;
  },
});
