import type { JSX } from "preact";
import { encode } from "uqr";

/** Sharp at 10 cm on paper. */
const PICTURE_PIXELS: number = 1200;

/** Its side in modules, with the margin that scanners need, and its dark modules as a path. */
function drawing(text: string): { size: number; path: string } {
  const { size, data } = encode(text, { ecc: "M", border: 4 });
  return {
    size,
    path: data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : ""))).join(""),
  };
}

/** The most that a code of this strength holds. */
export function fitsCode(text: string): boolean {
  return new TextEncoder().encode(text).length <= 2331;
}

/** Black on white in every theme, since some scanners read nothing else. */
export function QrCode({ text, name }: { text: string; name: string }): JSX.Element {
  const { size, path } = drawing(text);
  return (
    <svg class="qr-code" role="img" aria-label={name} viewBox={`0 0 ${size} ${size}`} shape-rendering="crispEdges">
      <rect width={size} height={size} fill="#fff" />
      <path d={path} fill="#000" />
    </svg>
  );
}

/** A PNG, which any word processor takes. */
export function qrPicture(text: string): Promise<Blob> {
  const { size, path } = drawing(text);
  const scale = Math.ceil(PICTURE_PIXELS / size);
  const canvas = Object.assign(document.createElement("canvas"), { width: size * scale, height: size * scale });
  const pen = canvas.getContext("2d");
  if (pen) {
    pen.scale(scale, scale);
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, size, size);
    pen.fillStyle = "#000";
    pen.fill(new Path2D(path));
  }
  return new Promise((resolve, reject) =>
    canvas.toBlob((picture) => (pen && picture ? resolve(picture) : reject(new Error("The browser drew nothing.")))),
  );
}
