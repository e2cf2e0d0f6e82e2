// The board's top module: clocks, resets and the pins that need a vendor's cell.
import {
  type Builder,
  cat,
  constant,
  type Domain,
  input,
  InputError,
  type Module,
  module,
  output,
  type Signal,
  type Value,
} from "../../hdl/core/index.js";
import { resetSynchronizer } from "../../hdl/lib/crossing.js";
import { dviPins } from "../../hdl/video/output/dvi.js";
import type { Board } from "./board.js";
import type { Clocking, Family } from "./family.js";
import type { Logic } from "./logic.js";

/** Block RAM on an iCE40 reads 0 for some microseconds after configuration. */
const RESET_BITS = 8;

/** Resets that overlap for hundreds of clocks, and end in step with each one's own clock. */
function makeDomains(
  m: Builder,
  clocks: Readonly<Record<string, Value>>,
  disturbed: Value,
): Record<string, Domain> {
  const resets = m.wire("reset", Object.fromEntries(Object.keys(clocks).map((name) => [name, 1])));
  const domains = Object.fromEntries(
    Object.entries(clocks).map(([name, clock]) => [name, m.domain(name, { clock, reset: resets[name] })]),
  );
  const steady = m.within("pixel", () => {
    const restart = m.instance("restart", resetSynchronizer(), { in: disturbed }).out;
    const waited = m.reg("waited", RESET_BITS + 1, { init: 0 });
    m.when(restart, () => waited.set(0)).elseWhen(waited.msb().not(), () => waited.set(waited.add(1)));
    return waited.msb();
  });
  for (const name of Object.keys(clocks))
    m.within(name, () =>
      m.instance(`${name}_release`, resetSynchronizer(), { in: steady.not(), out: resets[name] }),
    );
  return domains;
}

export function boardTop(
  name: string,
  logic: Logic,
  board: Board,
  family: Family,
  clocking: Clocking,
): Module {
  const { kind } = board.video;
  if (kind === "dvi" && !family.pair)
    throw new InputError(
      `${board.name}: video.kind: there is no DVI for ${board.family}; use "vga" or "rgb"`,
    );
  const { video, ...passed } = logic.ports;
  const pairs = { p: 4, ...(family.drivesN ? { n: 4 } : {}) };
  const ports = {
    oscillator: input(1),
    ...(board.button ? { button: input(1, "Resets the design.") } : {}),
    ...passed,
    video: kind === "dvi" ? output(pairs) : video,
    ...(kind === "rgb"
      ? { video_clock: output(1, "Inverted, so that it rises in the middle of each pixel.") }
      : {}),
    ...("sdram" in passed
      ? { sdram_clock: output(1, "In phase: the other pins leave from the fabric, and so later.") }
      : {}),
  };

  return module(name, ports, (ports, m) => {
    const io = ports as unknown as Record<string, Signal>;
    const { locked, ...made } = clocking.build(m, io.oscillator);
    const clocks = Object.fromEntries(
      Object.keys(clocking.rates).map((key) => [key, m.named(`${key}_clk`, made[key as "pixel"])]),
    );
    const pressed = board.button ? io.button.eq(board.button.pressed) : false;
    const domains = makeDomains(m, clocks, locked.not().or(pressed));
    const { pixel, memory = pixel, serial } = domains;
    const bits = kind === "dvi" ? m.wire("lanes", dviPins()) : undefined;
    logic.build({ ...io, video: bits ?? io.video }, m);

    const [low, high] = [constant(0, 1), constant(1, 1)];
    if (kind === "rgb") io.video_clock.set(family.ddr(m, "video_clock_out", pixel.clock, low, high));
    if ("sdram" in passed) io.sdram_clock.set(family.ddr(m, "sdram_clock_out", memory.clock, high, low));
    if (!bits) return;
    const lanes = [...bits.data, bits.clock].map((pair, lane) =>
      family.pair!(
        m,
        `lane_${lane}_pair`,
        family.ddr(m, `lane_${lane}_ddr`, serial.clock, pair.bit(0), pair.bit(1)),
      ),
    );
    for (const [side, pins] of Object.entries(io.video as unknown as Record<string, Signal>))
      pins.set(cat(lanes.map((lane) => lane[side as "p"]).reverse()));
  });
}
