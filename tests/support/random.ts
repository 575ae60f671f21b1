import { createHash } from "node:crypto";

/** Gives numbers from 0 up to 1, the same ones for the same seed. */
export function seeded(seed) {
  let [block, at] = [Buffer.from(String(seed)), Infinity];
  return () => {
    if (at >= block.length) [block, at] = [createHash("shake128", { outputLength: 4096 }).update(block).digest(), 0];
    at += 4;
    return block.readUInt32LE(at - 4) / 2 ** 32;
  };
}
