import {
  type Builder,
  connect,
  DesignError,
  input,
  module,
  output,
  type Signals,
  type Value,
} from "../../core/index.js";
import { rounded } from "../format.js";
import { screen } from "../raster.js";

/** Bits of red, green and blue, or one number for all three. */
export type Depth = number | readonly [number, number, number];

export const COLOURS = ["red", "green", "blue"] as const;

/** The pins of a resistor DAC. */
export function vgaPins(depth: Depth = 4) {
  const [red, green, blue] = typeof depth === "number" ? [depth, depth, depth] : depth;
  if (![red, green, blue].every((bits) => bits >= 1 && bits <= 8))
    throw new DesignError(`an output cannot have ${String(depth)} bits a channel`, "Give 1 to 8.");
  return { hsync: 1, vsync: 1, red, green, blue } as const;
}

/** The pins of a panel or a DVI transmitter chip, but for its clock. */
export const rgbPins = (depth: Depth = 8) => ({ ...vgaPins(depth), de: 1 }) as const;

/** Rounds a screen's colours to the pins' depth, in one clock, with a register on every pin. */
function parallelOutput<Pins extends ReturnType<typeof vgaPins>>(kind: string, pins: Pins) {
  const name = `${kind}_output_${COLOURS.map((colour) => pins[colour]).join("")}`;
  return module(name, { screen: input(screen), pins: output(pins) }, (io, m) => {
    const colours = COLOURS.map((colour) => [
      colour,
      rounded(m, `${colour}_scaled`, io.screen[colour], pins[colour]),
    ]);
    const registers = m.registered(io.pins as Signals<ReturnType<typeof vgaPins>>, { init: 0 });
    connect(registers, { ...io.screen, ...(Object.fromEntries(colours) as object) });
  });
}

export const vgaOutput = (depth?: Depth) => parallelOutput("vga", vgaPins(depth));
export const rgbOutput = (depth?: Depth) => parallelOutput("rgb", rgbPins(depth));

type Attach<Pins> = (m: Builder, name: string, from: Signals<typeof screen>, pins: Signals<Pins>) => void;

export const depthOf = ({ red, green, blue }: Record<(typeof COLOURS)[number], Value>): Depth => [
  red.width,
  green.width,
  blue.width,
];

/** Sends a display's screen to `vgaPins`, in the domain "pixel". */
export const attachVga: Attach<ReturnType<typeof vgaPins>> = (m, name, from, pins) =>
  void m.within("pixel", () => m.instance(name, vgaOutput(depthOf(pins)), { screen: from, pins }));

/** Sends a display's screen to `rgbPins`, in the domain "pixel". */
export const attachRgb: Attach<ReturnType<typeof rgbPins>> = (m, name, from, pins) =>
  void m.within("pixel", () => m.instance(name, rgbOutput(depthOf(pins)), { screen: from, pins }));
