import { BUS_BYTES } from "../../lib/bus.js";
import { type Field, group, onPixelClock, register, setting } from "../../lib/register-map.js";
import { windowBytes } from "../../memory/host-window.js";
import { displayMap, REGISTER_BYTES } from "../../video/display.js";
import { displayOptionsOf } from "../options.js";
import { sizesOf, type ViewportsOptions } from "./options.js";

export const RANKS_A_REGISTER = 4;
const FIRST_VIEWPORT = 0x100;
const VIEWPORT_BYTES = 0x10;

/** Members named `NAME_0`, `NAME_1` and so on. */
const numbered = <Name extends string, T>(name: Name, count: number, member: (n: number) => T) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`${name}_${n}`, member(n)])) as Record<
    `${Name}_${number}`,
    T
  >;

/** `{ ...a, ...b }`, whose type would lose the numbered members. */
const joined = <A extends object, B extends object>(a: A, b: B): A & B => ({ ...a, ...b });

/** A corner of a viewport. Its two sides can each have an edge. */
const corner = (offset: number, bits: number, column: string, row: string) =>
  register(offset, {
    x: onPixelClock(0, bits, `The ${column} column.`),
    x_edge: onPixelClock(15, 1, "That column is edge."),
    y: onPixelClock(16, bits, `The ${row} row.`),
    y_edge: onPixelClock(31, 1, "That row is edge."),
  });

export const areaRegisters = (bits: number) => ({
  first: corner(0x4, bits, "left", "top"),
  last: corner(0x8, bits, "right", "bottom"),
});

function viewportRegisters(options: ViewportsOptions) {
  const { coordinateBits, columnBits, rowBits, planeBits } = sizesOf(options);
  const planes = numbered("plane", options.planesEach, (bit) =>
    onPixelClock(3 * bit, planeBits, `The plane that gives bit ${bit} of the colour number.`),
  );
  return {
    control: register(0x0, joined(planes, { enable: onPixelClock(31, 1, "Show the viewport.") })),
    ...areaRegisters(coordinateBits),
    scroll: register(0xc, {
      x: onPixelClock(0, columnBits, "Added to the screen's column; less than `buffer.width`."),
      y: onPixelClock(16, rowBits, "Added to the screen's row; less than `buffer.height`."),
    }),
  };
}

/** All that the picture depends on. */
export function pictureRegisters(options: ViewportsOptions) {
  const { viewports, bufferWidth, bufferHeight } = options;
  const { columnBits, rowBits, numberBits } = sizesOf(options);
  const ranks = (first: number) =>
    numbered("of", Math.min(RANKS_A_REGISTER, viewports - first), (n) =>
      onPixelClock(
        8 * n,
        numberBits,
        `Viewport ${first + n}'s. The highest rank lies on top; of equals, the highest number.`,
      ),
    );
  const buffer = register(0x40, {
    width: onPixelClock(0, columnBits + 1, "The frame buffer wraps after so many columns.", bufferWidth),
    height: onPixelClock(16, rowBits + 1, "The frame buffer wraps after so many rows.", bufferHeight),
  });
  const order = numbered("ranks", Math.ceil(viewports / RANKS_A_REGISTER), (n) =>
    register(0x80 + BUS_BYTES * n, ranks(RANKS_A_REGISTER * n)),
  );
  const each = numbered("viewport", viewports, (n) =>
    group(FIRST_VIEWPORT + VIEWPORT_BYTES * n, viewportRegisters(options)),
  );
  return joined({ buffer }, joined(order, each));
}

export function maskRegisters(options: ViewportsOptions) {
  const allOnes = (bits: number, doc: string): Field => setting([bits - 1, 0], doc, { reset: 2 ** bits - 1 });
  return {
    planes: register(0, { written: allOnes(options.planes, "Bit n lets the host write plane n.") }),
    pixels: register(4, {
      written: allOnes(32 / sizesOf(options).storedBits, "Bit n lets it write the nth pixel of each word."),
    }),
  };
}

export function viewportsMap(options: ViewportsOptions) {
  const { externalTiming, viewports, bufferWidth } = options;
  const { indexBits, storedBits, memory } = sizesOf(options);
  const isCrowded = FIRST_VIEWPORT + VIEWPORT_BYTES * viewports > REGISTER_BYTES;
  return displayMap(
    "viewports",
    { ...displayOptionsOf(options), externalTiming },
    joined(pictureRegisters(options), { mask: group(0x44, maskRegisters(options)) }),
    {
      registers: { base: 0, bytes: isCrowded ? 2 * REGISTER_BYTES : REGISTER_BYTES, doc: "The registers." },
      colors: {
        base: 0x2_0000,
        bytes: BUS_BYTES * 2 ** indexBits,
        doc:
          `The colour table, as 0xRRGGBB. Each viewport has ${2 ** (options.planesEach + 1)} words: ` +
          `${2 ** options.planesEach} colours, and then its edge. Write only.`,
      },
      frame_buffer: {
        base: 0x400_0000,
        bytes: windowBytes(memory),
        doc: `The planes: ${storedBits} bits a pixel and ${(bufferWidth * storedBits) / 8} bytes a row. Writes go through \`mask\`.`,
      },
    },
  );
}

export type ViewportsMap = ReturnType<typeof viewportsMap>;
