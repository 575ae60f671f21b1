// Opens the microphone with the browser's processing off, and delivers its samples at the device's own rate.
declare const MediaStreamTrackProcessor:
  | (new (options: {
      track: MediaStreamTrack;
      maxBufferSize: number;
    }) => { readable: ReadableStream<AudioData> })
  | undefined;

export interface Listener {
  onSound(channels: Float32Array[], sampleRate: number): void;
  /** The device was unplugged or taken away, as by a call. */
  onLost(): void;
}

export interface Microphone {
  /** Which path runs, and the settings that the browser really applied. */
  details: Record<string, unknown>;
  /** Call during a press: a browser may hold sound back until then. */
  wake(): void;
  close(): void;
}

export async function openMicrophone(workletAddress: string, listener: Listener): Promise<Microphone> {
  const audio = {
    echoCancellation: false,
    noiseSuppression: false,
    autoGainControl: false,
    channelCount: { ideal: 1 },
  };
  const stream = await navigator.mediaDevices.getUserMedia({ audio });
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
  const deliver: Listener["onSound"] = (channels, rate) => void (isOpen && listener.onSound(channels, rate));
  track.onended = lost;
  track.onmute = lost;
  try {
    if (typeof MediaStreamTrackProcessor === "function") {
      // With this buffer, five seconds of a busy page drop nothing.
      readFrames(new MediaStreamTrackProcessor({ track, maxBufferSize: 500 }).readable, deliver).then(lost, lost);
    } else {
      context = new AudioContext();
      await tap(context, stream, workletAddress, deliver);
    }
  } catch (error) {
    close();
    throw error;
  }
  const details = { path: context ? "audio-worklet" : "track-processor", settings };
  return { details, wake: () => void context?.resume(), close };
}

async function readFrames(frames: ReadableStream<AudioData>, deliver: Listener["onSound"]): Promise<void> {
  const reader = frames.getReader();
  for (let frame = (await reader.read()).value; frame; frame = (await reader.read()).value) {
    const channels: Float32Array[] = [];
    for (let planeIndex = 0; planeIndex < frame.numberOfChannels; planeIndex++) {
      const samples = new Float32Array(frame.numberOfFrames);
      frame.copyTo(samples, { planeIndex, format: "f32-planar" });
      channels.push(samples);
    }
    deliver(channels, frame.sampleRate);
    frame.close();
  }
}

async function tap(
  context: AudioContext,
  stream: MediaStream,
  address: string,
  deliver: Listener["onSound"],
): Promise<void> {
  await context.audioWorklet.addModule(address);
  const node = new AudioWorkletNode(context, "tap");
  node.port.onmessage = ({ data }: MessageEvent<Float32Array[]>) => deliver(data, context.sampleRate);
  // The node puts out silence. Some browsers run it only if it leads to the speakers.
  context.createMediaStreamSource(stream).connect(node).connect(context.destination);
}

/** The key of the words that name the cause. */
export function causeOf(error: unknown): string {
  if (!isSecureContext) return "insecure";
  const name = error instanceof DOMException ? error.name : "";
  if (name === "NotAllowedError" || name === "SecurityError") return "microphone_denied";
  if (name === "NotFoundError" || name === "OverconstrainedError") return "microphone_missing";
  return name === "NotReadableError" || name === "AbortError" ? "microphone_busy" : "microphone_unsupported";
}

export async function isAlreadyAllowed(): Promise<boolean> {
  try {
    return (await navigator.permissions.query({ name: "microphone" })).state === "granted";
  } catch {
    return false;
  }
}
