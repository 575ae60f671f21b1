// What form an export takes, as the address holds it, and the command that makes it.
import { choice, param } from "../parts/address.ts";

export const FORMATS = [
  "audiofolder",
  "kaldi",
  "lhotse",
  "nemo",
  "commonvoice",
  "ljspeech",
  "mfa",
  "euphonia",
] as const;
export const SPLITS = ["none", "speaker", "prompt"] as const;
/** Empty keeps each recording's own. */
export const RATES = ["", "8000", "16000", "22050", "24000", "44100", "48000"] as const;

export type Format = (typeof FORMATS)[number];

export interface Shape {
  format: Format;
  split: (typeof SPLITS)[number];
  rate: (typeof RATES)[number];
  flac: boolean;
}

export function needsText(format: Format): boolean {
  return ["kaldi", "nemo", "commonvoice", "ljspeech", "mfa"].includes(format);
}

export function allowsFlac(format: Format): boolean {
  return format !== "ljspeech" && format !== "euphonia";
}

export function currentShape(): Shape {
  const format = choice("format", FORMATS);
  return {
    format,
    split: choice("split", SPLITS),
    rate: choice("rate", RATES),
    flac: allowsFlac(format) && param("flac") === "true",
  };
}

/** `flags` are the server's, which has quoted them. */
export function commandFor({ format, split, rate, flac }: Shape, flags: string, study?: string): string {
  const options = [
    study && `--study ${study}`,
    flags,
    split !== "none" && `--split ${split}`,
    rate && `--sample-rate ${rate}`,
    flac && "--flac",
  ];
  return [`npx sayso export --format ${format} --out dataset`, ...options].filter(Boolean).join(" ");
}
