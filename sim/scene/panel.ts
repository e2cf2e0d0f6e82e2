import { z } from "zod";
import { STN_CHECKS } from "../../gen/catalog/blocks/panels.js";
import { STN_WIRING, type StnPanel, stnProblem } from "../../hdl/video/panel/stn-panel.js";
import type { Size } from "../media/picture.js";
import type { SceneContext } from "./context.js";
import { frameRate, whole } from "./values.js";

const tft = z.strictObject({
  type: z.literal("tft"),
  bits: whole(1, 8).default(6).describe("Bits a channel."),
});

const wire = <K extends keyof typeof STN_CHECKS>(key: K, doc: string) =>
  (STN_CHECKS[key] as z.ZodType).default(STN_WIRING[key]).describe(doc) as z.ZodType<StnPanel[K]>;

const stn = z.strictObject({
  type: z.literal("stn"),
  color: z.boolean().default(false).describe("Each pixel is a red, a green and a blue dot."),
  rate: frameRate.min(10).max(100_000).default(70).describe("The panel's own frames a second."),
  scans: wire("scans", "2: the upper and lower halves are scanned together."),
  bits: wire("bits", "Data lines for each half."),
  reversed: wire("reversed", "The leftmost dot is on bit 0, not on the highest."),
  inverted: wire("inverted", "A bright dot is 0."),
  loadClocks: wire("loadClocks", "The clocks for which LP is high."),
  blankLines: wire("blankLines", "Lines after the last row."),
  earlyMarker: wire("earlyMarker", "FLM marks the LP before row 0's data, not the one after."),
  biasLines: wire("biasLines", "M also changes every so many lines."),
});

export const panelKeys = z.discriminatedUnion("type", [tft, stn], {
  error: 'give a "type" of "tft" or "stn"',
});

export type SceneStn = StnPanel & { readonly type: "stn"; readonly rate: number };
export type ScenePanel = Readonly<z.output<typeof tft>> | SceneStn;

/** A panel has the size of the screen. */
export function resolvePanel(
  keys: z.output<typeof panelKeys>,
  screen: Size,
  context: SceneContext,
): ScenePanel {
  if (keys.type === "tft") return keys;
  const panel = { ...keys, ...screen };
  const problem = stnProblem(panel);
  if (problem)
    throw context.refusal(["panel"], `${problem}; change the mode from ${screen.width}x${screen.height}`);
  return panel;
}
