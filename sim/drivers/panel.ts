import { total } from "../../hdl/video/mode.js";
import { stnGeometry } from "../../hdl/video/panel/stn-panel.js";
import { AVERAGED_FRAMES, StnGlass } from "../devices/stn.js";
import { TftPanel } from "../devices/tft.js";
import type { Panel } from "../harness/monitor.js";
import { type CommonScene, screenRate } from "../scene/common.js";
import type { ScenePanel, SceneStn } from "../scene/panel.js";
import type { SteadyDemand } from "./bandwidth.js";

/** Memory clocks for each word, the arbiter's share included, and for each row. Block RAM needs less. */
const COST = { write: 2.25, read: 1.25, row: 24 };

export const panelFor = (scene: CommonScene, panel: ScenePanel): Panel =>
  panel.type === "tft"
    ? new TftPanel(scene.mode, panel.bits)
    : new StnGlass(panel, Math.ceil((AVERAGED_FRAMES * screenRate(scene)) / panel.rate));

/** The panel clock that gives an STN panel its frame rate. */
export function stnMHz(panel: SceneStn): number {
  const { lines, lineClocks } = stnGeometry(panel);
  return Number(((lines * lineClocks * panel.rate) / 1e6).toPrecision(5));
}

/** Rows are written as fast as the screen's lines come, and read as fast as the panel's. */
export function stnDemand({ file, mode }: CommonScene, panel: SceneStn): SteadyDemand {
  const { rowWords, lines } = stnGeometry(panel);
  const [write, read] = [COST.write, COST.read].map((cost) => Math.ceil(cost * rowWords) + COST.row);
  const [written, fetched] = [(mode.clockMHz * 1e6) / total(mode.h), panel.scans * lines * panel.rate].map(
    Math.round,
  );
  const leastMHz = Math.ceil((write * written + read * fetched) / 1e6);
  return {
    leastMHz,
    why:
      `${file}: panel: memory is too slow: each second ${written} rows are written in ${write} clocks and ${fetched} read in ${read}; ` +
      `use a lower "rate" or a memory clock of ${leastMHz} MHz`,
  };
}
