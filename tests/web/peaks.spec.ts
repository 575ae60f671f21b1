import { expect, test } from "@playwright/test";
import { PEAKS, peaksOf } from "../../web/admin/recordings/peaks.ts";
import { wav } from "../support/wav.ts";

function inPieces(bytes, size) {
  const starts = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => at * size);
  return ReadableStream.from(starts.map((start) => bytes.subarray(start, start + size)));
}

for (const bits of [8, 16, 24, 32]) {
  test(`a click in ${bits}-bit silence is one peak, however the file is cut up`, async () => {
    const [width, file] = [bits / 8, wav({ seconds: PEAKS / 80, rate: 8000, bits })];
    file.fill(bits === 8 ? 128 : 0, 44);
    const at = 44 + 1050 * width;
    if (bits === 8) file[at] = 64;
    else file.writeIntLE(-(2 ** (bits - 2)), at, width);
    const expected = Array.from({ length: PEAKS }, (_, stretch) => (stretch === 10 ? 0.5 : 0));
    for (const size of [7, file.length]) expect(await peaksOf(inPieces(file, size))).toEqual(expected);
  });
}
