import { bitsFor, constant, input, module, output, pick } from "../../core/index.js";
import { ACCESS, STATIC_COLUMN_MHZ } from "../../memory/static-column.js";

export type Access = (typeof ACCESS.members)[number];

/** The sixteen operating modes. */
export const MEMORY_MODES: readonly (readonly [access: Access, chips: number, bits: number])[] = [
  ["single", 1, 1],
  ["single", 1, 2],
  ["single", 1, 4],
  ["single", 2, 2],
  ["single", 2, 4],
  ["single", 4, 4],
  ["dual", 1, 1],
  ["dual", 1, 2],
  ["dual", 2, 1],
  ["dual", 2, 2],
  ["dual", 2, 4],
  ["dual", 4, 2],
  ["dual", 4, 4],
  ["two_cycle", 1, 2],
  ["two_cycle", 1, 4],
  ["two_cycle", 2, 4],
];

/** The bits that the display gets from one chip in a period of the fastest dot clock. */
export const DISPLAY_SHARE: Readonly<Record<Access, number>> = { single: 1, dual: 0.5, two_cycle: 2 };
export const TOP_DOT_MHZ = STATIC_COLUMN_MHZ / 2;

/** How many times slower than the fastest a mode's dot clock is: 1, 2 or 4. */
export const dotDivider = ([access, chips, bits]: (typeof MEMORY_MODES)[number]): number =>
  Math.max(1, bits / (chips * DISPLAY_SHARE[access]));

/** What an operating mode sets, and its dot clock. */
export const operatingMode = () =>
  module(
    "drawing_operating_mode",
    {
      mode: input(bitsFor(MEMORY_MODES.length - 1)),
      access: output(ACCESS),
      /** Each is a power of two. */
      chips: output(2),
      depth: output(3),
      /** This clock divided by 2, 4 or 8. */
      dot_clock: output(1),
    },
    (io, m) => {
      const column = (bits: number, of: (row: (typeof MEMORY_MODES)[number]) => number) =>
        pick(
          io.mode,
          MEMORY_MODES.map((row) => constant(of(row), bits)),
        );
      m.registered(io.access).set(column(2, ([access]) => ACCESS.members.indexOf(access)));
      m.registered(io.chips).set(column(2, ([, chips]) => Math.log2(chips)));
      m.registered(io.depth).set(column(3, ([, , bits]) => Math.log2(bits)));

      // No reset, so that what runs on the dot clock can be reset along with this.
      const lastOfHalf = m.stage(
        "last_of_half",
        column(2, (row) => dotDivider(row) - 1),
        { init: 0 },
      );
      const count = m.reg("count", 2, { init: 0 });
      const dot = m.registered(io.dot_clock, { init: 0 });
      count.set(count.add(1));
      m.when(count.and(lastOfHalf).eq(0), () => dot.set(dot.not()));
    },
  );
