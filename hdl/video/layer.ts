import {
  type Builder,
  connect,
  input,
  later,
  type Module,
  module,
  output,
  type Signals,
  type Value,
} from "../core/index.js";
import { asyncFifo } from "../lib/async-fifo.js";
import { countdown } from "../lib/counter.js";
import { onlyIf } from "../lib/optional.js";
import { delay } from "../lib/pipeline.js";
import { busFields, pixelFields } from "../lib/register-bank.js";
import type { ForFields } from "../lib/register-map.js";
import { moves, type PixelStream } from "../lib/stream.js";
import { memoryPort, shapeName } from "../memory/port.js";
import { fetch, type rowRequests } from "./fetch.js";
import { isIndexed, widenedBits, widenPixel } from "./format.js";
import { hasStarts, type LayerOptions, layerRegisters, type LayerRegisters } from "./layer-registers.js";
import { beam } from "./raster.js";
import { rectangle, RECTANGLE_LATENCY } from "./rectangle.js";
import { scaler } from "./scaler/index.js";

/** The clocks from `beam` to `out`. */
export const LAYER_LATENCY = RECTANGLE_LATENCY + 1;

type Settings = ForFields<LayerRegisters, Value>;

/**
 * A picture in memory, scaled and placed on the screen. Fetching and scaling run on the memory's clock, up to a queue's
 * length ahead of the beam. Every frame starts afresh, so one that memory was too slow for spoils no other.
 */
export const layer = (options: LayerOptions) =>
  staggeredLayer(options, false) as unknown as Module<
    Omit<ReturnType<typeof staggeredLayer>["ports"], "due" | "take">
  >;

/** A layer that gives each pixel only when it is told to `take` it, so that it can run behind the beam. */
export function staggeredLayer(options: LayerOptions, staggered = true) {
  const { memory, format, filter, lineWidth, queuePixels, sizeBits, fractionBits, panning = true } = options;
  const registers = layerRegisters(options);
  const scaling = filter === "none" ? "" : `_${filter}_${lineWidth}_${fractionBits}`;
  return module(
    `layer_${format.name}_${shapeName(memory)}_${sizeBits}_${queuePixels}${scaling}${panning ? "" : "_pinned"}${staggered ? "_staggered" : ""}`,
    {
      /** The layer's registers on the memory clock. */
      live: input(busFields(registers)),
      /** The register bank's pulse at each vertical blank. */
      frame: input(1),
      memory: output(memoryPort(memory)),
      /** The layer's registers on the pixel clock. */
      placed: input(pixelFields(registers)),
      beam: input(beam(sizeBits - 1)),
      /** Three clocks after `beam`. `starved`: the pixel did not come in time, nor will the rest of this frame. */
      out: output({ covered: 1, starved: 1, pixel: widenedBits(format) }),
      ...onlyIf(staggered, {
        due: output(1, "The beam was in the layer two clocks ago."),
        take: input(1, "Puts the next pixel on `out`, a clock later: `due`, or a delayed copy."),
      }),
    },
    (io, m) => {
      const { live, placed } = io;
      const { pixels, restarted } = m.within("memory", () => {
        const settings = {
          address: live.address.word,
          stride: live.stride.words,
          pan_x: panning ? live.pan.x.extend(sizeBits) : 0,
          pan_y: panning ? live.pan.y.extend(sizeBits) : 0,
          width: (filter === "none" ? live.size : live.source).width,
          ...onlyIf(isIndexed(format), { depth: live.control.depth }),
        };
        const restart = io.frame.or(live.control.enable.not());
        const source = m.instance("source", fetch({ memory, format, sizeBits }), {
          settings,
          restart,
          rows: later,
          memory: io.memory,
        });
        const restarted = m.domain().resetBy(source.restarting);
        return { restarted, pixels: m.within(restarted, () => shape(m, options, live, source)) };
      });
      const offered = { valid: pixels.valid, ready: pixels.ready, data: pixels.pixel };
      const queue = m.instance(
        "queue",
        asyncFifo(pixels.pixel.width, queuePixels),
        { in: offered },
        { write: restarted, read: m.domain("pixel") },
      );

      m.within("pixel", () => {
        const place = m.instance("place", rectangle(sizeBits - 1), {
          beam: io.beam,
          bounds: { ...placed.position, ...placed.size },
        });
        if (staggered) io.due.set(place.covers);
        const covers = staggered ? io.take : place.covers;
        const covered = m.named("covered", covers.and(placed.control.enable));
        const late = m.reg("late", 1, { reset: 0 });
        const starved = m.named("starved", covered.and(late.or(queue.out.valid.not())));
        late.set(late.or(starved).and(delay(m, "blank", io.beam.blank, RECTANGLE_LATENCY).not()));
        queue.out.ready.set(covers);
        m.registered(io.out.covered).set(covered);
        m.registered(io.out.starved).set(starved);
        const pixel = m.stage("pixel", queue.out.data);
        io.out.pixel.set(pixel.width === format.bits ? widenPixel(pixel, format) : pixel);
      });
    },
  );
}

/** The picture at its size on the screen. */
function shape(
  m: Builder,
  options: LayerOptions,
  live: Settings,
  source: { rows: Signals<typeof rowRequests>; out: PixelStream },
): PixelStream {
  const { format, filter, lineWidth, sizeBits, fractionBits } = options;
  if (filter === "none") {
    const more = m.reg("more_rows", 1, { reset: 1 });
    const row = countdown(m, "row", {
      length: live.size.height,
      load: m.domain().reset,
      step: moves(source.rows),
    });
    m.when(moves(source.rows).and(row.last), () => more.set(0));
    source.rows.valid.set(more);
    source.rows.wanted.set(1);
    return source.out;
  }
  const axis = (name: "x" | "y", extent: "width" | "height") => ({
    source: live.source[extent],
    size: live.size[extent],
    step: { whole: live.step[name], fraction: live[`${name}_step`].fraction },
    start: hasStarts(options)
      ? { whole: live[`${name}_start`].whole.extend(sizeBits - 1), fraction: live[`${name}_start`].fraction }
      : { whole: 0, fraction: 0 },
    ...onlyIf(filter === "linear", { smooth: live.control.smooth }),
  });
  const block = scaler(filter, { format, lineWidth, sizeBits, fractionBits, asksForRows: true });
  const scaled = m.instance("scale", block, {
    x: axis("x", "width"),
    y: axis("y", "height"),
    in: source.out,
  });
  connect(source.rows, scaled.rows);
  return scaled.out;
}
