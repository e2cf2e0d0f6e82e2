// Drawing speed in simulated time: the source's table 5 on the DRAM controller, and pixels a clock on fast memory.
import { designOf } from "../../gen/catalog/index.js";
import { DRAWING_DEFAULTS } from "../../hdl/systems/drawing/options.js";
import { total } from "../../hdl/video/mode.js";
import { commit } from "../../sim/drivers/display.js";
import { drawingDriver } from "../../sim/drivers/drawing/index.js";
import { Rig } from "../../sim/harness/rig.js";
import { curve } from "../../sim/models/drawing/shapes.js";
import { drawingScene, hostOf, text } from "../hdl/systems/drawing/fixtures.js";
import { rates } from "../hdl/systems/drawing/rates.js";

/** A memory cycle is 16 dots, or 32 memory clocks. 640x400 of 800x457 is 70% of the time. */
const DOT_MHZ = 16 / 0.795;
const MODE = `${DOT_MHZ.toFixed(3)} 640 656 720 800 400 410 413 457`;
const COLUMNS = [
  { name: "204 ns cycle", cycleNs: 204, memoryMode: 5, priority: "drawing", isLit: false },
  { name: "drawing first", cycleNs: 795, memoryMode: 5, priority: "drawing", isLit: true },
  { name: "display, single", cycleNs: 795, memoryMode: 5, priority: "display", isLit: true },
  { name: "display, dual", cycleNs: 795, memoryMode: 11, priority: "display", isLit: true },
];

const times = (count: number, commands: string): string => Array<string>(count).fill(commands).join("|");
const round = [...curve(1, 1, [150, 0], [150, 0])].length;
/** The lines and the copy are the worst kind: no two pixels in a row share a word. */
const ROWS = [
  {
    name: "line",
    source: [2451, 629, 189, 409],
    pixels: 40 * 798,
    list: times(40, "ALINE 100 399|ALINE 0 0"),
  },
  {
    name: "polygon",
    source: [2451, 629, 189, 409],
    pixels: 60 * 360,
    list: times(60, "RPLG 100 30 -40 70 -60 30"),
  },
  {
    name: "circle",
    source: [1225, 314, 94, 314],
    pixels: 24 * round,
    list: `AMOVE 320 200|${times(24, "CRCL 150")}`,
  },
  {
    name: "arc",
    source: [1225, 314, 94, 314],
    pixels: 24 * round,
    list: `AMOVE 470 200|${times(24, "AARC 320 200 170 200|AARC 320 200 470 200")}`,
  },
  {
    name: "copy",
    source: [1634, 419, 126, 273],
    pixels: 150 * 100,
    list: "AGCPY 300 200 149 99 s=columns dsd=4",
  },
  {
    name: "paint",
    source: [545, 140, 42, 130],
    pixels: 99 * 99,
    before:
      "WPR RWPH 0|WPR RWPL 0|CLR 0 32767 0|WPR RWPH 8|WPR RWPL 0|CLR 0 32767 0|RRCT 100 100|RMOVE 50 50",
    list: "PAINT",
  },
];

async function measure({
  cycleNs,
  memoryMode,
  priority,
  isLit,
}: (typeof COLUMNS)[number]): Promise<number[]> {
  const memory = 32_000 / cycleNs;
  const scene = await drawingScene(
    { mode: MODE, memoryMode, priority, clocks: { memory: Math.min(memory, 66) } },
    2 ** 16,
  );
  const { mode } = scene;
  const rig = await Rig.open(designOf("drawing").top, {
    engine: "builtin",
    mode,
    clocks: { memory, host: 25 },
  });
  await drawingDriver.player(scene, DRAWING_DEFAULTS).prepare(rig, 0);
  const { regs, run } = hostOf(rig, DRAWING_DEFAULTS);
  if (!isLit) rig.monitor.sample = () => undefined;
  regs.display.control.write({ enable: isLit });
  await commit(regs.display, rig);
  const found = [];
  for (const { pixels, list, before = "" } of ROWS) {
    await run([...scene.setup, ...text(before)]);
    // Starting as the picture does leaves the least of the blanking to drawing.
    const capture = rig.monitor.capture();
    if (isLit) await rig.runUntil("the picture", () => capture.begun, total(mode.h));
    const began = rig.cycles;
    await run(text(list));
    found.push((1000 * pixels * mode.clockMHz) / (rig.cycles - began));
  }
  await rig.close();
  return found;
}

const row = (name: string, cells: readonly string[], end = ""): void =>
  console.log(`${name.padEnd(14)}${cells.map((cell) => cell.padStart(18)).join("")}  ${end}`);

const columns: number[][] = [];
for (const column of COLUMNS) columns.push(await measure(column));
console.log("Thousands of pixels a second (and the source's)");
row(
  "",
  COLUMNS.map(({ name }) => name),
);
ROWS.forEach(({ name, source }, index) => {
  const ours = columns.map((column) => column[index]);
  const isMet = ours.every((rate, at) => rate >= source[at]);
  row(
    name,
    ours.map((rate, at) => `${rate.toFixed(0)} (${source[at]})`),
    isMet ? "met" : "missed",
  );
});

const DEPTHS = [1, 4, 8, 16];
for (const masked of [true, false]) {
  console.log(
    `\nPixels a clock on block RAM ${masked ? "with" : "without"} write masks (and clocks a command)`,
  );
  row(
    "",
    DEPTHS.map((bits) => `${bits} bits`),
  );
  for (const [name, cells] of Object.entries(await rates(masked, DEPTHS)))
    row(
      name,
      cells.map(({ rate, overhead }) => `${rate.toFixed(2)} (${overhead})`),
    );
}
