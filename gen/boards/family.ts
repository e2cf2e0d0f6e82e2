// What differs from one FPGA family to the next.
import {
  blackBox,
  type Builder,
  constant,
  input,
  InputError,
  later,
  output,
  type Signal,
  type Value,
} from "../../hdl/core/index.js";
import type { Board } from "./board.js";

/** In MHz. With no `memory`, memory runs on the pixel clock. `serial` is five times that, for DVI. */
export type Rates<T = number> = { readonly pixel: T; readonly memory?: T; readonly serial?: T };

export interface Clocking {
  readonly rates: Rates;
  /** Makes the clocks from the oscillator's pin. */
  build(m: Builder, oscillator: Value): Rates<Value> & { locked: Value };
}

/** A tool and its arguments, none of which needs quotes but for its spaces. It runs in the build's folder. */
export interface Step {
  readonly command: readonly string[];
  readonly makes: readonly string[];
}

export interface Project {
  readonly board: Board;
  readonly top: string;
  readonly verilog: readonly string[];
  /** The pin of each bit of the top's ports. */
  readonly pins: readonly (readonly [port: string, pin: string])[];
  readonly rates: Rates;
}

export interface Family {
  /** The nearest that the part can make to `pixelMHz` and the board's memory clock. */
  clocking(board: Board, pixelMHz: number): Clocking | undefined;
  /** Sends `first` to a pin while `clock` is high, and `second` while it is low. Returns the pin's net. */
  ddr(m: Builder, name: string, clock: Value, first: Value, second: Value): Value;
  /** Drives a pair. With no `n`, the pad drives the other pin by itself. Left out, the family has no DVI. */
  readonly pair?: (m: Builder, name: string, value: Value) => { p: Value; n?: Value };
  readonly drivesN?: boolean;
  /** The constraints, and whatever else the tools need. */
  files(project: Project): Record<string, string>;
  /** Yosys's command for the family, and any files that it reads first. */
  synthesis(project: Project): string;
  /** From Yosys's netlist to a bitstream, which the last makes. */
  steps(project: Project): Step[];
  /** The steps start from the Verilog, and need no Yosys. */
  readonly standalone?: boolean;
  /** How many of `capacity`'s LUTs and RAMs a cell of each type takes. */
  readonly sizes: Readonly<Record<"luts" | "rams", Readonly<Record<string, number>>>>;
}

export const NETLIST = "netlist.json";
export const ROUTING = "nextpnr.json";

/** Monitors take more, but this is what the usual oscillators need for the usual modes. */
const TOLERANCE = 0.015;

export const isNear = (got: number, wanted: number): boolean => Math.abs(got / wanted - 1) <= TOLERANCE;

export function clockingFor(family: Family, board: Board, pixelMHz: number): Clocking {
  const clocking = family.clocking(board, pixelMHz);
  if (clocking && isNear(clocking.rates.pixel, pixelMHz)) return clocking;
  const nearest = clocking
    ? `the nearest is ${Number(clocking.rates.pixel.toFixed(3))} MHz`
    : "no setting is in range";
  throw new InputError(
    `${board.name}: the PLL cannot make a pixel clock of ${pixelMHz} MHz${board.video.kind === "dvi" ? ", and five times that," : ""} ` +
      `from ${board.clock.MHz} MHz (${nearest}); choose another mode`,
  );
}

export const upTo = (first: number, last: number, step = 1): number[] =>
  Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, index) => first + index * step);

export const inRange = (value: number, least: number, most: number): boolean =>
  value >= least && value <= most;

/** The first of the settings whose `MHz` is nearest. */
export const nearest = <T extends { MHz: number }>(settings: readonly T[], wanted: number): T | undefined =>
  settings.reduce<T | undefined>(
    (best, next) => (!best || Math.abs(next.MHz - wanted) < Math.abs(best.MHz - wanted) - 1e-9 ? next : best),
    undefined,
  );

/** Places a vendor's cell whose outputs are one bit each. A number stands for a constant of one bit. */
export function cell<Out extends string>(
  m: Builder,
  name: string,
  type: string,
  inputs: Readonly<Record<string, Value | 0 | 1 | typeof later>>,
  outputs: readonly Out[],
  options?: Parameters<typeof blackBox>[2],
): Record<string, Signal> & Record<Out, Signal> {
  const given = Object.entries(inputs).map(
    ([key, value]) => [key, typeof value === "number" ? constant(value, 1) : value] as const,
  );
  const ports = Object.fromEntries([
    ...given.map(([key, value]) => [key, input(value === later ? 1 : value.width)] as const),
    ...outputs.map((key) => [key, output(1)] as const),
  ]);
  return m.instance(name, blackBox(type, ports, options), Object.fromEntries(given) as never) as never;
}

export const lines = (...parts: (string | readonly string[])[]): string => `${parts.flat().join("\n")}\n`;

export const clocksOf = (rates: Rates): [net: string, megahertz: number][] =>
  Object.entries(rates).map(([name, megahertz]) => [`${name}_clk`, Number(megahertz.toFixed(3))]);

/** Between any two clocks a path may take a period of the faster: that keeps Gray codes and held values whole. */
export const crossingsOf = (rates: Rates): { from: string; to: string; ns: string }[] =>
  clocksOf(rates).flatMap(([from, a]) =>
    clocksOf(rates).flatMap(([to, b]) =>
      from === to ? [] : { from, to, ns: (1000 / Math.max(a, b)).toFixed(3) },
    ),
  );
