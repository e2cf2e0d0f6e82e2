import { cat, input, module, mux, output, type Value } from "../../core/index.js";
import { point, signExtend } from "./plane.js";

export const ADDRESS_BITS = 20;
export const PITCH_BITS = 12;
/** A pixel has `2^depth` bits. At this depth it is a whole word. */
export const WORD_DEPTH = 4;
/** Bits of the pitch that one chain of adders multiplies by. */
const CHAIN = 4;

export const layout = { depth: 3, pitch: PITCH_BITS, first_bit: 4 };

/** Finds a pixel in memory, in two steps: word `base - y * pitch + (bits >> 4)`, where `bits = first_bit + (x << depth)`. */
export const locate = (coordinateBits: number) =>
  module(
    `drawing_locate_${coordinateBits}`,
    {
      layout: input(layout),
      at: input(point(coordinateBits)),
      /** The address of the origin, a step after `at`. */
      base: input(ADDRESS_BITS),
      /** Each makes its step. */
      enable: input([1, 1]),
      address: output(ADDRESS_BITS),
      low_bit: output(4),
    },
    (io, m) => {
      const { depth, pitch, first_bit } = io.layout;
      const [enable, enableSecond] = io.enable;
      const lead = m.named("lead", first_bit.shr(depth));
      const pixels = m.named("pixels", signExtend(io.at.x, coordinateBits + 1).add(lead));
      const bits = m.stage("bits", signExtend(pixels, ADDRESS_BITS + 4).shl(depth), { enable });

      // A choice after each adder costs nothing, where gating its input would cost a LUT a bit.
      const y = signExtend(io.at.y, ADDRESS_BITS);
      const parts = pitch.split(CHAIN).map((digits, index) => {
        const row = y.truncate(ADDRESS_BITS - index * CHAIN);
        const sum = digits.split().reduce((below: Value, digit, shift) => {
          if (shift === 0) return mux(digit, below, 0);
          const upper = below.slice(row.width - 1, shift);
          const added = mux(digit, upper.add(row.truncate(upper.width)), upper);
          return m.named(`rows_${index}_${shift}`, cat(added, below.truncate(shift)));
        }, row);
        return m.stage(`rows_${index}`, sum, { enable }) as Value;
      });
      const rows = parts.reduceRight((upper, lower, index) =>
        m.named(
          `rows_from_${index}`,
          cat(lower.slice(lower.width - 1, CHAIN).add(upper), lower.truncate(CHAIN)),
        ),
      );
      m.when(enableSecond, () => {
        m.registered(io.address).set(io.base.add(bits.slice(bits.width - 1, 4)).sub(rows));
        m.registered(io.low_bit).set(bits.truncate(4));
      });
    },
  );
