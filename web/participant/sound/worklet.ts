// Runs on the audio thread, and hands each block of samples to the page.
declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare const currentFrame: number;
declare const sampleRate: number;
declare function registerProcessor(name: string, processor: unknown): void;

registerProcessor(
  "tap",
  class extends AudioWorkletProcessor {
    process([channels = []]: Float32Array[][]): boolean {
      if (channels.length > 0) this.port.postMessage({ channels, sampleRate, seconds: currentFrame / sampleRate });
      return true;
    }
  },
);

export {};
