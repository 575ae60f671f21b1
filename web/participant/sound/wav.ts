// 16-bit mono PCM, and the WAV file around it.
export const HEADER_BYTES: number = 44;

/** Channels are averaged, since some devices carry the voice on only one of two. */
export function toPcm(channels: Float32Array[]): Int16Array {
  return Int16Array.from(channels[0] ?? [], (_, at) => {
    const mean = channels.reduce((sum, channel) => sum + (channel[at] ?? 0), 0) / channels.length;
    const level = Math.max(-1, Math.min(1, mean));
    return Math.round(level * (level < 0 ? 32768 : 32767));
  });
}

export function toWav(blocks: Int16Array[], sampleRate: number): ArrayBuffer {
  const bytes = lengthOf(blocks) * 2;
  const file = new ArrayBuffer(HEADER_BYTES + bytes);
  new Uint8Array(file).set(new TextEncoder().encode("RIFF....WAVEfmt ....................data"));
  const view = new DataView(file);
  view.setUint32(4, file.byteLength - 8, true);
  view.setUint32(16, 16, true); // length of the format
  view.setUint16(20, 1, true); // PCM
  view.setUint16(22, 1, true); // channels
  view.setUint32(24, sampleRate, true);
  view.setUint32(28, sampleRate * 2, true); // bytes a second
  view.setUint16(32, 2, true); // bytes a frame
  view.setUint16(34, 16, true); // bits a sample
  view.setUint32(40, bytes, true);
  pour(blocks, new Int16Array(file, HEADER_BYTES));
  return file;
}

export function joined(blocks: Int16Array[]): Int16Array<ArrayBuffer> {
  const all = new Int16Array(lengthOf(blocks));
  pour(blocks, all);
  return all;
}

function lengthOf(blocks: Int16Array[]): number {
  return blocks.reduce((sum, block) => sum + block.length, 0);
}

function pour(blocks: Int16Array[], into: Int16Array): void {
  let at = 0;
  for (const block of blocks) {
    into.set(block, at);
    at += block.length;
  }
}
