import { InputError } from "../../../hdl/core/errors.js";
import { REFRESH_MICROSECONDS, STATIC_COLUMN_MHZ } from "../../../hdl/memory/static-column.js";
import { drawingMap, type DrawingMap, VIEWS } from "../../../hdl/systems/drawing/map.js";
import { type DrawingOptions, hasDram } from "../../../hdl/systems/drawing/options.js";
import { addressWords, draw } from "../../drawing/builder.js";
import type { Rect } from "../../media/picture.js";
import type { DrawingScene, DrawingView } from "../../scene/systems/drawing.js";
import { accessor, type Accessor } from "../accessor.js";
import { checkBandwidth } from "../bandwidth.js";
import { checkMode, commit, writeDisplay } from "../display.js";
import type { Player } from "../driver.js";
import type { Host } from "../host.js";
import { onScreen } from "../layer.js";
import { displayDemand } from "./demand.js";
import { type CommandLink, hostLink, runCommands } from "./processor.js";

type Registers = Accessor<DrawingMap["registers"]>;

/** The most words that one row of a block can have. */
const LONGEST_ROW = 2 ** 15;

export function drawingPlayer(scene: DrawingScene, options: DrawingOptions): Player {
  const map = drawingMap(options);
  const words = hasDram(options) ? scene.memoryWords : options.words;
  const memoryMHz = scene.clocks.memory ?? STATIC_COLUMN_MHZ;
  const demands = [displayDemand(scene, options)];
  checkMode(scene, map.options);
  checkMemory(scene, options, words);
  if (hasDram(options)) checkBandwidth(demands, scene.mode, memoryMHz);

  async function load(host: Host): Promise<void> {
    const regs = accessor(map.registers, host);
    const { dram, bits, priority } = scene;
    regs.processor.control.write({ abort: true });
    regs.memory.format.write({
      drawing_first: priority === "drawing",
      ...(dram && hasDram(options)
        ? {
            mode: dram.memoryMode,
            is_large: dram.chip === "1Mx4",
            refresh: Math.floor(REFRESH_MICROSECONDS * memoryMHz),
          }
        : { depth: Math.log2(bits) }),
    });
    for (const name of VIEWS) regs.screen[name].pitch.write({ words: scene.pitch });
    const list = [clearing(Math.min(words, scene.memoryWords)), scene.setup, scene.words].flat();
    await runCommands(host.isOneWay ? oneWayLink(host, map) : hostLink(host, map), list);
    await host.writeWords(map.regions.palette.base, Uint32Array.from(scene.palette));
    writeScreen(regs, scene, options, words);
    writeDisplay(regs.display, scene, map.options);
    await commit(regs.display, host);
  }

  return {
    demands,
    clocks: hasDram(options) ? { memory: memoryMHz } : {},
    overlaps: true,
    prepare: async (host, index) => (index === 0 ? load(host) : undefined),
    close: async () => undefined,
  };
}

/** For a list that fits in the FIFO and reads nothing. */
const oneWayLink = (host: Host, map: DrawingMap): CommandLink => ({
  async complete(words) {
    await host.writeWords(map.regions.fifo.base, Uint32Array.from(words), 0);
    return [];
  },
  detected: async () => false,
});

function checkMemory(scene: DrawingScene, options: DrawingOptions, words: number): void {
  const { file, frameBuffer, pitch, clocks, dram } = scene;
  const refuse = (key: string, problem: string): never => {
    throw new InputError(`${file}: ${key}: ${problem}`);
  };
  if (hasDram(options) && !dram)
    refuse("memory", 'this hardware has DRAM; remove "fast", or build it for the scene');
  if (hasDram(options) && (clocks.memory ?? 0) > STATIC_COLUMN_MHZ)
    refuse(
      "clocks.memory",
      `the DRAM's timing allows ${STATIC_COLUMN_MHZ} MHz at most; lower it, or set "memory": "fast"`,
    );
  if (pitch * frameBuffer.height > words) {
    refuse(
      "frameBuffer",
      `${pitch} words * ${frameBuffer.height} rows = ${pitch * frameBuffer.height} words do not fit in this hardware's ${words}; make it smaller, or use fewer bits a pixel`,
    );
  }
}

function clearing(words: number): number[] {
  const row = Math.min(words, LONGEST_ROW);
  return Array.from({ length: words / row }, (_, n) => {
    const [high, low] = addressWords(n * row, 0);
    return [draw.wpr("RWPH", high), draw.wpr("RWPL", low), draw.clr(0, row - 1, 0)];
  }).flat(2);
}

function writeScreen(regs: Registers, scene: DrawingScene, options: DrawingOptions, words: number): void {
  const { mode, bits, pitch, base, window, cursor } = scene;
  const { screen } = regs;
  const corners = ({ x, y, width, height }: Rect) => {
    const within = (at: number, most: number): number => Math.max(0, Math.min(at, most));
    const corner = (x: number, y: number) => ({ x: within(x, mode.h.active), y: within(y, mode.v.active) });
    return [corner(x, y), corner(x + width, y + height)];
  };
  /** Where the first pixel of a view that is on the screen lies in memory. */
  const start = ({ rect, scroll, zoom, blank }: DrawingView) => {
    const [first] = corners(rect);
    const x = scroll[0] + first.x - rect.x;
    const y = scroll[1] + Math.ceil(rect.height / zoom[1]) - 1 - (first.y - rect.y);
    const word = (scene.frameBuffer.height - 1 - y) * pitch + ((x * bits) >> 4);
    return { word: word & (words - 1), bit: (x * bits) & 15, shown: !blank };
  };
  for (const name of VIEWS) screen[name].start.write(scene[name] ? start(scene[name]) : {});
  screen.split.write({ base: base.rect.y, lower: base.rect.y + base.rect.height });
  screen.zoom.write({ x: base.zoom[0] - 1, y: base.zoom[1] - 1 });
  if (!options.fixedMode) screen.size.write({ x: mode.h.active, y: mode.v.active });
  const nothing = [{}, {}];
  const [from, to] = window && onScreen(window.rect, mode) ? corners(window.rect) : nothing;
  screen.window_from.write(from);
  screen.window_to.write(to);
  const [cursorFrom, cursorTo] = cursor ? corners(cursor.rect) : nothing;
  regs.cursor.from.write(cursorFrom);
  regs.cursor.to.write(cursorTo);
  regs.cursor.style.write({ color: cursor?.color ?? 0, crosshair: cursor?.shape === "crosshair" });
}
