const OP = { index: 0x00, difference: 0x40, luma: 0x80, run: 0xc0, rgb: 0xfe };
const LONGEST_RUN = 62;

const signedByte = (value: number): number => (value << 24) >> 24;
const within = (half: number, ...values: number[]): boolean =>
  values.every((value) => value >= -half && value < half);

/** The QOI chunks of opaque `0xRRGGBB` pixels, with no header and no end marker. */
export function qoiChunks(pixels: Uint32Array): Uint8Array {
  const bytes: number[] = [];
  const seen = new Int32Array(64).fill(-1);
  for (let at = 0, previous = 0; at < pixels.length; previous = pixels[at++]) {
    const pixel = pixels[at];
    if (pixel === previous) {
      let run = 1;
      for (; run < LONGEST_RUN && pixels[at + 1] === pixel; run++) at++;
      bytes.push(OP.run | (run - 1));
      continue;
    }
    const [red, green, blue] = [pixel >> 16, (pixel >> 8) & 255, pixel & 255];
    const hash = (3 * red + 5 * green + 7 * blue + 11 * 255) % 64;
    const [dr, dg, db] = [16, 8, 0].map((shift) => signedByte((pixel >> shift) - (previous >> shift)));
    if (seen[hash] === pixel) bytes.push(OP.index | hash);
    else if (within(2, dr, dg, db)) bytes.push(OP.difference | ((dr + 2) << 4) | ((dg + 2) << 2) | (db + 2));
    else if (within(32, dg) && within(8, dr - dg, db - dg))
      bytes.push(OP.luma | (dg + 32), ((dr - dg + 8) << 4) | (db - dg + 8));
    else bytes.push(OP.rgb, red, green, blue);
    seen[hash] = pixel;
  }
  return Uint8Array.from(bytes);
}
