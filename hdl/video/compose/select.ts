// Says which plane each pixel shows, from a map or from run lengths in memory.
import { type Builder, input, later, module, mux, output, type Value } from "../../core/index.js";
import { delay } from "../../lib/pipeline.js";
import { FORMATS, type PixelFormat } from "../format.js";
import { type LayerOptions, layerRegisters, type LayerRegisters } from "../layer-registers.js";
import { LAYER_LATENCY, staggeredLayer } from "../layer.js";
import { RECTANGLE_LATENCY } from "../rectangle.js";
import { LAYER_DEFAULTS } from "./picture.js";
import type { Clients, Site } from "./plane.js";

/** The low bits of an entry are a plane's number. In a run, the rest is its length less one. */
export const SELECT_BITS = 4;
const RUN: PixelFormat = { name: "runs", bits: 16, storedBits: 16, channels: [8, 8] };

export interface SelectOptions
  extends Pick<LayerOptions, "memory">, Partial<Pick<LayerOptions, "queuePixels" | "sizeBits">> {
  readonly by: "map" | "runs";
}

export interface Selection extends Clients {
  /** While this is low, every plane shows. */
  readonly selecting: Value;
  readonly number: Value;
  readonly starved: Value;
}

export interface Selector {
  readonly by: SelectOptions["by"];
  readonly layer: LayerOptions;
  readonly registers: LayerRegisters;
  readonly latency: number;
  build(m: Builder, site: Site<LayerRegisters>): Selection;
}

/** Gives each pixel its run's number. A run ends with its line at the latest. */
const runDecoder = () =>
  module(
    "run_decoder",
    {
      active: input(1),
      /** A run begins. Its entry comes a clock later. */
      take: output(1),
      entry: input(RUN.bits),
      /** One clock after `active`. */
      number: output(SELECT_BITS),
    },
    (io, m) => {
      const was = m.stage("was", { active: io.active, taken: io.take }, { reset: 0 });
      const held = m.reg("held", { left: RUN.bits - SELECT_BITS, number: SELECT_BITS });
      /** The run's pixels after this one. */
      const left = m.named("left", mux(was.taken, io.entry.slice(RUN.bits - 1, SELECT_BITS), held.left));
      io.number.set(mux(was.taken, io.entry.truncate(SELECT_BITS), held.number));
      io.take.set(io.active.and(was.active.not().or(left.eq(0))));
      m.when(was.active, () => {
        held.left.set(left.sub(1));
        held.number.set(io.number);
      });
    },
  );

/** Both kinds are read as a picture is: a map as indices, and runs as one list that goes on from row to row. */
export function selector({ by, ...choices }: SelectOptions): Selector {
  const isMap = by === "map";
  const options = { ...LAYER_DEFAULTS, ...choices, format: isMap ? FORMATS.indexed : RUN, panning: false };
  return {
    by,
    layer: options,
    registers: layerRegisters(options),
    latency: LAYER_LATENCY,
    build(m, { name, live, placed, frame, beam }) {
      const entries = m.instance(`${name}_entries`, staggeredLayer(options), {
        live,
        placed,
        frame,
        beam,
        take: later,
      });
      const { covered, starved, pixel } = entries.out;
      const reads = entries.memory;
      if (isMap) {
        entries.take.set(entries.due);
        return { reads, starved, selecting: covered, number: pixel.truncate(SELECT_BITS) };
      }
      return m.within("pixel", () => {
        const active = delay(m, `${name}_active`, beam.active, RECTANGLE_LATENCY, { reset: 0 });
        const { number } = m.instance(`${name}_runs`, runDecoder(), {
          active,
          take: entries.take,
          entry: pixel,
        });
        const spoiled = m.reg(`${name}_spoiled`, 1, { reset: 0 });
        spoiled.set(spoiled.or(starved).and(beam.blank.not()));
        return { reads, starved: starved.or(spoiled), selecting: placed.control.enable, number };
      });
    },
  };
}
