// Opens the microphone with the browser's processing off, and delivers its samples at the device's own rate.
import { type Note, note } from "../storage.ts";

declare const MediaStreamTrackProcessor:
  | (new (options: {
      track: MediaStreamTrack;
      maxBufferSize: number;
    }) => { readable: ReadableStream<AudioData> })
  | undefined;

export interface Block {
  channels: Float32Array[];
  sampleRate: number;
  /** Of its first sample, by the capture's own clock. */
  seconds: number;
}

export interface Listener {
  onBlock(block: Block): void;
  /** The device was muted, unplugged or taken away, as by a call. */
  onLost(): void;
}

export interface Microphone {
  /** Which path runs, and the settings that the browser really applied. */
  details: Record<string, unknown>;
  /** Call during a press: a browser may hold sound back until then. */
  wake(): void;
  close(): void;
}

/** A device's ID means nothing on another device, so this choice stays here. */
export const chosenDevice: Note = note("localStorage", "sayso-microphone");

async function openStream(): Promise<MediaStream> {
  const audio = {
    echoCancellation: false,
    noiseSuppression: false,
    autoGainControl: false,
    channelCount: { ideal: 1 },
  };
  const [exact, usual] = [
    chosenDevice.read(),
    (): Promise<MediaStream> => navigator.mediaDevices.getUserMedia({ audio }),
  ];
  if (!exact) return usual();
  return navigator.mediaDevices.getUserMedia({ audio: { ...audio, deviceId: { exact } } }).catch((error: unknown) => {
    if (causeOf(error) === "missing") return usual();
    throw error;
  });
}

export async function openMicrophone(workletAddress: string, listener: Listener): Promise<Microphone> {
  const stream = await openStream();
  const [track] = stream.getAudioTracks();
  if (!track) throw new DOMException("The stream has no sound.", "NotFoundError");
  // A device's name and IDs can identify its owner, as in "Maria's headset".
  const { deviceId: _device, groupId: _group, ...settings } = track.getSettings();
  let context: AudioContext | undefined;
  let isOpen = true;
  const close = (): void => {
    isOpen = false;
    track.stop();
    if (context?.state !== "closed") void context?.close();
  };
  const lost = (): void => void (isOpen && listener.onLost());
  const deliver = (block: Block): void => void (isOpen && listener.onBlock(block));
  track.onended = lost;
  track.onmute = lost;
  try {
    if (typeof MediaStreamTrackProcessor === "function") {
      // With this buffer, five seconds of a busy page drop nothing.
      readFrames(new MediaStreamTrackProcessor({ track, maxBufferSize: 500 }).readable, deliver).then(lost, lost);
    } else {
      const source = sourceOf(stream, settings.sampleRate);
      context = source.context as AudioContext;
      await tap(source, workletAddress, deliver);
    }
  } catch (error) {
    close();
    throw error;
  }
  const details = { path: context ? "audio-worklet" : "track-processor", settings };
  return { details, wake: () => void context?.resume().catch(() => {}), close };
}

async function readFrames(frames: ReadableStream<AudioData>, deliver: Listener["onBlock"]): Promise<void> {
  const reader = frames.getReader();
  for (let frame = (await reader.read()).value; frame; frame = (await reader.read()).value) {
    const channels: Float32Array[] = [];
    for (let planeIndex = 0; planeIndex < frame.numberOfChannels; planeIndex++) {
      const samples = new Float32Array(frame.numberOfFrames);
      frame.copyTo(samples, { planeIndex, format: "f32-planar" });
      channels.push(samples);
    }
    deliver({ channels, sampleRate: frame.sampleRate, seconds: frame.timestamp / 1e6 });
    frame.close();
  }
}

/** A context runs at the speakers' rate unless it is asked for the microphone's, which some browsers refuse. */
function sourceOf(stream: MediaStream, sampleRate?: number): MediaStreamAudioSourceNode {
  let context: AudioContext | undefined;
  try {
    // Larger buffers glitch less, and nobody listens to the output.
    context = new AudioContext({ latencyHint: "playback", sampleRate });
    return context.createMediaStreamSource(stream);
  } catch (error) {
    void context?.close();
    if (sampleRate) return sourceOf(stream);
    throw error;
  }
}

async function tap(source: AudioNode, address: string, deliver: Listener["onBlock"]): Promise<void> {
  const { context } = source;
  await context.audioWorklet.addModule(address);
  const node = new AudioWorkletNode(context, "tap");
  node.port.onmessage = ({ data }: MessageEvent<Block>) => deliver(data);
  // The node puts out silence. Some browsers run it only if it leads to the speakers.
  source.connect(node).connect(context.destination);
}

/** The key of the words that name the cause. */
export function causeOf(error: unknown): string {
  if (!isSecureContext) return "insecure";
  const name = (error as Partial<Error> | undefined)?.name;
  if (name === "NotAllowedError" || name === "SecurityError") return "denied";
  if (name === "NotFoundError" || name === "OverconstrainedError") return "missing";
  return name === "NotReadableError" || name === "AbortError" ? "busy" : "unsupported";
}

export async function isAlreadyAllowed(): Promise<boolean> {
  try {
    return (await navigator.permissions.query({ name: "microphone" })).state === "granted";
  } catch {
    return false;
  }
}
