import { array, cat, connect, input, module, output, pick } from "../../core/index.js";
import { delay } from "../../lib/pipeline.js";
import { pixelFields } from "../../lib/register-bank.js";
import { follower } from "../../video/follower.js";
import { area, AREA_LATENCY, areaDetector } from "./area.js";
import { pictureRegisters, RANKS_A_REGISTER } from "./map.js";
import { sizesOf, type ViewportsOptions } from "./options.js";
import { priorityEncoder, priorityLatency } from "./priority.js";
import { SCROLL_LATENCY, scroller } from "./scroll.js";

/** The clocks from `de` to `found`: the coordinate counter and the tables take one each. */
export const locatorLatency = (viewports: number): number =>
  1 + AREA_LATENCY + priorityLatency(viewports) + 1 + SCROLL_LATENCY;

/** How to colour a pixel, once its word has been read: `lane` is its place there. */
export function recipe(options: ViewportsOptions) {
  const { numberBits, planeBits, laneBits } = sizesOf(options);
  return { ...area, number: numberBits, planes: array(options.planesEach, planeBits), lane: laneBits };
}

/** Finds each pixel's top viewport, and from that its planes and its place in the frame buffer. */
export function locator(options: ViewportsOptions) {
  const { viewports, planesEach } = options;
  const { coordinateBits, columnBits, rowBits, laneBits, memory } = sizesOf(options);
  return module(
    "viewports_locator",
    {
      vsync: input(1),
      de: input(1),
      placed: input(pixelFields(pictureRegisters(options))),
      found: output(recipe(options)),
      address: output(memory.addressWidth),
    },
    (io, m) => {
      const { placed } = io;
      const { at } = m.instance("coordinates", follower(coordinateBits), { vsync: io.vsync, de: io.de });
      const settings = Array.from({ length: viewports }, (_, n) => placed[`viewport_${n}`]);
      const areas = settings.map(({ control: { enable }, first, last }, n) => ({
        ...m.instance(`detector_${n}`, areaDetector(coordinateBits), { at, enable, bounds: { first, last } })
          .area,
        rank: placed[`ranks_${Math.floor(n / RANKS_A_REGISTER)}`][`of_${n % RANKS_A_REGISTER}`],
      }));
      const { top } = m.instance("encoder", priorityEncoder(viewports), { viewport: areas });

      const lookUp = (entry: (of: (typeof settings)[number]) => (typeof at)["x"]) =>
        pick(top.number, settings.map(entry));
      const planes = Array.from({ length: planesEach }, (_, bit) =>
        lookUp(({ control }) => control[`plane_${bit}`]),
      );
      const offset = m.stage("offset", {
        x: lookUp(({ scroll }) => scroll.x),
        y: lookUp(({ scroll }) => scroll.y),
      });
      const { active, line_ends, frame_ends } = at;
      const beam = delay(
        m,
        "beam",
        { active, line_ends, frame_ends },
        AREA_LATENCY + priorityLatency(viewports) + 1,
      );
      const column = m.instance("column", scroller(columnBits), {
        restart: beam.line_ends,
        step: beam.active,
        size: placed.buffer.width,
        offset: offset.x,
      }).coordinate;
      const row = m.instance("row", scroller(rowBits), {
        restart: beam.frame_ends,
        step: beam.line_ends,
        size: placed.buffer.height,
        offset: offset.y,
      }).coordinate;

      io.address.set(cat(row, column.slice(columnBits - 1, laneBits)));
      connect(io.found, {
        ...delay(m, "top", { ...top, planes }, 1 + SCROLL_LATENCY),
        lane: column.truncate(laneBits),
      });
    },
  );
}
