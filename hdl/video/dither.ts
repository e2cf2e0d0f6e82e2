// Frame-rate control and an ordered dither, by the rule of docs/pixels.md.
import { cat, constant, DesignError, input, module, output, type Value } from "../core/index.js";

/** The low bits of x and y that choose a threshold, when `dropped` bits go. */
export const ditherCellBits = (dropped: number): number => Math.max(2, Math.ceil(dropped / 2) - 1);

/** Where a pixel is: the low bits of its position on the whole panel, and the frame's number modulo 4. */
const ditherPlace = (dropped: number) => ({
  x: ditherCellBits(dropped),
  y: ditherCellBits(dropped),
  frame: 2,
});

/** The top `dropped` bits of the pixel's rank among its cell's pixels and four frames. It is only wires and XORs. */
function threshold(dropped: number, { x, y, frame }: Record<"x" | "y" | "frame", Value>): Value {
  const phase = frame.split();
  const cell = y.split().flatMap((row, bit) => [x.bit(bit).xor(row), row]);
  const rank = [...cell.map((bit, index) => (index < 2 ? bit.xor(phase[index]) : bit)), ...phase];
  return cat(rank.slice(0, dropped));
}

export const DITHER_LATENCY = 2;

/** Brings one channel from `from` bits to `to`, in two clocks. A value that was widened from `to` bits is unchanged. */
export function dither(from: number, to: number) {
  if (!(to >= 1 && from >= to))
    throw new DesignError(`a dither cannot turn ${from} bits into ${to}`, "Give no more bits out than in.");
  const dropped = from - to;
  return module(
    `dither_${from}_to_${to}`,
    { place: input(ditherPlace(dropped)), in: input(from), out: output(to) },
    (io, m) => {
      /** Full scale becomes `2^to - 1` whole steps, so adding a threshold never overflows. */
      const scaled = m.stage("scaled", dropped ? io.in.sub(io.in.shr(to)) : io.in, { init: 0 });
      const added = dropped
        ? m.stage("threshold", threshold(dropped, io.place), { init: 0 })
        : constant(0, 1);
      m.registered(io.out, { init: 0 }).set(m.named("sum", scaled.add(added)).slice(from - 1, dropped));
    },
  );
}
