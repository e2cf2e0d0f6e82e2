import { drawingMap } from "../../../../hdl/systems/drawing/map.js";
import { StaticColumnChips } from "../../../../sim/devices/index.js";
import { accessor } from "../../../../sim/drivers/accessor.js";
import { hostLink, runCommands } from "../../../../sim/drivers/drawing/processor.js";
import { parseCommands } from "../../../../sim/drawing/text.js";
import { parseScene } from "../../../../sim/scene/index.js";
import { Random } from "../../../../sim/testbench/index.js";
import { smallMode } from "../../../sim/harness/fixtures.js";

export const text = (commands: string) => parseCommands(commands.replaceAll("|", "\n"));

/** A scene that sees only so many words of the memory, so that the host has little to clear. */
export const drawingScene = async (keys, memoryWords = 4096) => ({
  ...(await parseScene({ system: "drawing", ...keys }, ".")),
  memoryWords,
});

export function hostOf(rig, hardware) {
  const map = drawingMap(hardware);
  const link = hostLink(rig, map);
  return { map, regs: accessor(map.registers, rig), run: (words) => runCommands(link, words) };
}

/** Fast memory full of noise, and a screen with every feature at random. */
export function randomScreen(seed: number, width: number, height: number, memoryWords = 512) {
  const random = new Random(seed);
  const between = (least, most) => least + random.below(most - least + 1);
  const maybe = (value) => (random.chance(0.75) ? value : undefined);
  const view = () => ({ scroll: [between(-40, 40), between(-20, 20)], blank: random.chance(0.12) });
  const rect = () => [between(-6, width), between(-4, height), between(1, width + 8), between(1, height)];
  const noise = Array.from({ length: memoryWords }, () => random.below(0x10000));
  const keys = {
    memory: "fast",
    bits: 2 ** (seed % 5),
    mode: smallMode(width, height),
    frameBuffer: [between(1, 40), between(1, 12)],
    background: "#123456",
    words: [0x2800, memoryWords - 1, 0, ...noise],
    ...view(),
    zoom: maybe([between(1, seed % 3 ? 4 : 16), between(1, 3)]),
    upper: maybe({ height: between(1, 2), ...view() }),
    lower: maybe({ height: between(1, 3), ...view() }),
    window: maybe({ rect: rect(), ...view() }),
    cursor: maybe({
      rect: [between(-2, width), between(-2, height), between(1, 4), between(1, 3)],
      shape: random.chance(0.5) ? "block" : "crosshair",
      color: "#00ff80",
    }),
  };
  return drawingScene(keys, memoryWords);
}

/** Puts the pin-level chips on a rig, which then goes clock by clock. */
export function solderChips({ simulation }, dram, clockMHz) {
  const chips = new StaticColumnChips({ ...dram, clockMHz });
  const pin = (name) => Number(simulation.get(`dram_${name}`));
  simulation.run = (clock, edges) => {
    while (edges > 0) {
      const rose = simulation.step();
      if (rose.includes(clock)) edges--;
      if (!rose.includes("memory_clk")) continue;
      const level = chips.clock({
        address: pin("address"),
        ras_n: pin("ras_n"),
        cs_n: pin("cs_n"),
        we_n: pin("we_n"),
        oe_n: pin("oe_n"),
        data: simulation.driving("dram_data") ? pin("data") : undefined,
      });
      simulation.set("dram_data", BigInt(level));
    }
  };
  return chips;
}
