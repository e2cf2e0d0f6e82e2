import { expect } from "vitest";
import { compareFrames } from "../../../../sim/harness/compare.js";
import { setUp } from "../../../../sim/harness/play.js";
import { DRAWING_DEFAULTS } from "../../../../hdl/systems/drawing/options.js";
import { modelFrame } from "../../../sim/harness/fixtures.js";
import { drawingScene, hostOf, solderChips, text } from "./fixtures.js";

/** The source's table 4. */
const TOP_MHZ = [33, 16.5, 8.25, 33, 16.5, 33, 16.5, 8.25, 33, 16.5, 8.25, 33, 16.5, 33, 16.5, 33];

/** Shows lines of full length at a mode's top rate, from the pin-level chips, and then draws while it does. */
export async function expectModeWorks(memoryMode: number, lines: number) {
  const rate = TOP_MHZ[memoryMode];
  const width = rate > 10 ? 640 : 320;
  const scene = await drawingScene(
    {
      memoryMode,
      memory: memoryMode % 2 ? "256Kx4" : "1Mx4",
      mode: `${rate} ${width} ${width + 8} ${width + 40} ${1.25 * width} ${lines} ${lines + 1} ${lines + 2} ${lines + 3}`,
      scroll: [3, 0],
      window: { rect: [101, 1, 150, lines - 2], scroll: [7, 1] },
      words: text(
        `CLR 0x1234 9 -1|WPR CL1 0x9999|WPTN 0 0x35 0x9|WPR PE 0x1060|AFRCT ${width - 1} 1|AMOVE 0 2|ALINE 140 ${lines - 1} opm=xor|` +
          "AMOVE 200 3|CRCL 2 col=ones|AMOVE 300 2|AGCPY 0 0 12 2 dsd=2",
      ),
    },
    2 ** Math.ceil(Math.log2((lines + 1) * 160)),
  );
  const hardware = { ...DRAWING_DEFAULTS, memory: "dram" };
  const { rig, player } = await setUp(scene, { engine: "builtin", hardware });
  try {
    const chips = solderChips(rig, scene.dram, 66);
    const capture = rig.monitor.capture();
    await player.prepare(rig, 0);
    const reads = new Set();
    chips.onCycle = ({ kind, accesses }) => kind === "read" && reads.add(accesses);
    // Drawing that changes nothing, but asks for the memory all through the frame.
    const { regs, map } = hostOf(rig, hardware);
    await rig.writeWords(
      map.regions.fifo.base,
      Uint32Array.from(text("WPR CL0 0|WPR CL1 0|RLINE 1 30000 opm=or")),
      0,
    );
    await rig.runUntil("a frame", () => !!capture.frame);
    expect(compareFrames(0, await modelFrame(scene), capture.frame)).toBeUndefined();
    expect(Math.max(...(reads as Set<number>))).toBe(memoryMode >= 13 ? 16 : 4);
    expect(await regs.processor.status.read()).toMatchObject({ ced: 0, cer: 0 });

    let edges = 0;
    for (let [clock, before] = [0, rig.simulation.get("dot_clock")]; clock < 32; clock++) {
      rig.simulation.run("memory_clk", 1);
      edges += Number(before ^ (before = rig.simulation.get("dot_clock")));
    }
    expect((66 * edges) / 64).toBe(rate);
  } finally {
    await rig.close();
  }
}
