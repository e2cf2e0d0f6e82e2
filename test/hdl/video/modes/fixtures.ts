const bytesOf = (hex: string) => [...Buffer.from(hex, "hex")];

/** Detailed timings: 640x480 at 25.18 MHz, the same with borders of 8, and 1080i. */
export const VGA_TIMING = bytesOf("d60980a020e02d101060a200000000000018");
export const BORDERED = bytesOf("d60980a020e02d1008602200000000080818");
export const INTERLACED = bytesOf("011d8018711c1620582c250000000000009e");

function block(parts: Record<number, number[]>) {
  const bytes = new Uint8Array(128);
  for (const [at, part] of Object.entries(parts)) bytes.set(part, Number(at));
  bytes[127] = -bytes.reduce((sum, byte) => sum + byte);
  return [...bytes];
}

/** An EDID with these detailed timings, other bytes by offset, and perhaps a CTA block that lists these codes. */
export function edid(timings: number[][], others: Record<number, number[]> = {}, ctaCodes?: number[]) {
  const base = block({
    0: bytesOf("00ffffffffffff00"),
    18: [1, 3],
    54: timings.flat(),
    126: [ctaCodes ? 1 : 0],
    ...others,
  });
  const cta = ctaCodes
    ? block({ 0: [2, 3, 5 + ctaCodes.length, 0, 0x40 + ctaCodes.length, ...ctaCodes] })
    : [];
  return Uint8Array.from([...base, ...cta]);
}
