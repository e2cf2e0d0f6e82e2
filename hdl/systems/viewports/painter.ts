import { cat, connect, input, module, mux, output, pick, type Signal, type Value } from "../../core/index.js";
import { hostBus } from "../../lib/bus.js";
import { delay } from "../../lib/pipeline.js";
import { pixelFields } from "../../lib/register-bank.js";
import { gather, gatherLatency } from "../../memory/gather.js";
import { memoryPort } from "../../memory/port.js";
import { palette } from "../../video/palette.js";
import { lateSyncs, syncs } from "../../video/raster.js";
import { locator, locatorLatency, recipe } from "./locator.js";
import { pictureRegisters } from "./map.js";
import { sizesOf, type ViewportsOptions } from "./options.js";

/** The pixel, the plane selector, the colour table and the background take a clock each. */
const COLOURING = 4;

/** The pixel clocks from `syncs` to `out`. */
export const painterLatency = ({ viewports, lookahead }: ViewportsOptions): number =>
  locatorLatency(viewports) + gatherLatency(lookahead) + COLOURING;

const leavesOf = <T extends Value>(bundle: object): T[] =>
  Object.values(bundle).flatMap((member: T | T[]) => member);

/** Takes syncs from any timing generator, and gives them back a fixed time later with each pixel's colour. */
export function painter(options: ViewportsOptions) {
  const { mode, viewports, planes, lookahead } = options;
  const { indexBits, storedBits, memory } = sizesOf(options);
  return module(
    "viewports_painter",
    {
      syncs: input(syncs),
      placed: input(pixelFields(pictureRegisters(options))),
      background: input(24),
      /** On the memory clock. */
      colors: input(hostBus(indexBits)),
      memory: output(memoryPort(memory)),
      /** `starved`: memory was too slow for this pixel. */
      out: output({ ...syncs, color: 24, starved: 1 }),
    },
    (io, m) => {
      const index = m.within("pixel", () => m.reg("index", indexBits));
      const table = m.within("memory", () =>
        m.instance("color_table", palette(8, indexBits), { bus: io.colors, index }),
      );

      m.within("pixel", () => {
        const { vsync, de } = io.syncs;
        const { found, address } = m.instance("locate", locator(options), { vsync, de, placed: io.placed });
        const tag = cat(leavesOf({ ...found, ...io.syncs }));
        const read = m.instance("read", gather({ memory, lookahead, tagBits: tag.width }), {
          in: { wanted: found.covers.and(found.on_edge.not()), address, tag },
          memory: io.memory,
        }).out;
        const due = m.wire("due", { ...recipe(options), ...syncs });
        let low = tag.width;
        for (const member of leavesOf<Signal>(due))
          member.set(read.tag.slice(low - 1, (low -= member.width)));

        const pixel = m.stage("pixel", pick(due.lane, read.word.split(storedBits)).truncate(planes));
        const top = m.stage("top", { number: due.number, on_edge: due.on_edge, planes: [...due.planes] });
        const selected = m.named(
          "selected",
          cat(top.planes.map((plane) => pick(plane, pixel.split())).reverse()),
        );
        index.set(cat(top.number, top.on_edge, mux(top.on_edge, 0, selected)));

        const known = {
          hsync: mux(read.valid, due.hsync, !mode.h.positive),
          vsync: mux(read.valid, due.vsync, !mode.v.positive),
          de: read.valid.and(due.de),
        };
        // The syncs went round the locator, so they make that time up here.
        const shown = lateSyncs(m, "late", known, locatorLatency(viewports) + COLOURING, mode);
        const turns = m.named("vsync_turns", shown.vsync.ne(m.stage("vsync_before", shown.vsync)));
        /** The last pixels of a frame are still on their way when the next frame's settings come into force. */
        const backdrop = m.stage("backdrop", io.background, { enable: turns, reset: 0 });
        const covered = delay(m, "covered", due.covers, COLOURING - 1);
        connect(io.out, {
          ...shown,
          color: m.stage("color", mux(covered, table.color, backdrop)),
          starved: delay(m, "starved", read.starved, COLOURING),
        });
      });
    },
  );
}
