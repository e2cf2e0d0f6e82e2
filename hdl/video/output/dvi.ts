import {
  array,
  type Builder,
  cat,
  connect,
  constant,
  input,
  module,
  mux,
  output,
  type Signals,
} from "../../core/index.js";
import { synchronize } from "../../lib/crossing.js";
import { screen } from "../raster.js";
import { SYMBOL_BITS, tmdsEncoder } from "./tmds.js";

/** Bits a lane in each serial clock: 2 for a DDR output cell. */
export type LaneBits = 1 | 2;

/** The four pairs of a link; `data` is blue, green, red. Bit 0 goes first. */
export const dviPins = (bits: LaneBits = 2) => ({ data: array(3, bits as number), clock: bits as number });

const CLOCK_SYMBOL = 0b0000011111;

/** A screen as three TMDS symbols a clock, for a vendor's serialiser or ours. The syncs travel with blue. */
export const dviEncoder = () =>
  module("dvi_encoder", { screen: input(screen), symbols: output(array(3, SYMBOL_BITS)) }, (io, m) => {
    const { de, hsync, vsync } = io.screen;
    (["blue", "green", "red"] as const).forEach((colour, channel) => {
      const control = channel === 0 ? cat(vsync, hsync) : 0;
      m.instance(colour, tmdsEncoder(), {
        de,
        data: io.screen[colour],
        control,
        symbol: io.symbols[channel],
      });
    });
  });

/**
 * Shifts symbols out on the serial clock, which must be exactly `10 / bits` times the pixel clock, at any steady phase.
 * It finds the phase after each serial reset, so hold that until both clocks are stable.
 */
const tmdsSerializer = (bits: LaneBits = 2) =>
  module(
    `tmds_serializer_${bits}`,
    { symbols: input(array(3, SYMBOL_BITS)), pins: output(dviPins(bits)) },
    (io, m) => {
      const beat = m.within("pixel", () => m.reg("beat", 1, { init: 0 }));
      beat.set(beat.not());
      m.within("serial", () => {
        const seen = synchronize(m, "seen", beat);
        const locked = m.reg("locked", 1, { reset: 0, init: 0 });
        /** One-hot. It runs free once started, so that jitter between the clocks cannot drop a bit. */
        const turn = m.reg("turn", SYMBOL_BITS / bits, { reset: 0, init: 0 });
        turn.set(cat(turn.truncate(turn.width - 1), turn.msb()));
        m.when(locked.not().and(seen.ne(m.stage("seen_before", seen, { init: 0 }))), () => {
          locked.set(1);
          turn.set(2);
        });
        // Symbols are taken two or three clocks after they change, and stay for five or more.
        const lanes = [...io.symbols, constant(CLOCK_SYMBOL, SYMBOL_BITS)].map((symbol, lane) => {
          const shifter = m.reg(`lane_${lane}`, SYMBOL_BITS, { init: 0, crossing: "held" });
          shifter.set(mux(turn.bit(0), symbol, shifter.shr(bits)));
          return shifter.truncate(bits);
        });
        connect([...io.pins.data, io.pins.clock], lanes);
      });
    },
  );

/** A screen as serial DVI, in the domains "pixel" and "serial". */
export const dviOutput = (bits: LaneBits = 2) =>
  module(`dvi_output_${bits}`, { screen: input(screen), pins: output(dviPins(bits)) }, (io, m) => {
    const { symbols } = m.within("pixel", () => m.instance("encoder", dviEncoder(), { screen: io.screen }));
    m.instance("serializer", tmdsSerializer(bits), { symbols, pins: io.pins });
  });

/** Sends a display's screen to `dviPins`. */
export function attachDvi(
  m: Builder,
  name: string,
  from: Signals<typeof screen>,
  pins: Signals<ReturnType<typeof dviPins>>,
): void {
  m.instance(name, dviOutput(pins.clock.width === 1 ? 1 : 2), { screen: from, pins });
}
