import { type Html, html, page, pngFigure } from "../../gen/html.js";
import { describeMode } from "../../hdl/video/modes/index.js";
import { describeMismatch, differenceFrame } from "../harness/compare.js";
import type { Comparison, Verdict } from "../harness/cosimulate.js";
import { encodePng } from "../media/png.js";
import type { Scene } from "../scene/index.js";

/** The page shows frame 0 and the first few that differ, so that it stays small however long the scene. */
const MOST_SHOWN = 6;

export class CosimPage {
  private readonly sections: Html[] = [];

  async add({ index, expected, actual, mismatch }: Comparison): Promise<void> {
    if (index > 0 && (!mismatch || this.sections.length >= MOST_SHOWN)) return;
    const pictures = {
      Expected: expected,
      Actual: actual,
      "Difference, in red": differenceFrame(expected, actual),
    };
    const figures = await Promise.all(
      Object.entries(pictures).map(async ([caption, frame]) => pngFigure(caption, await encodePng(frame))),
    );
    this.sections.push(
      html`<h2>Frame ${index}</h2>
        <p class="${mismatch ? "bad" : "good"}">
          ${mismatch ? describeMismatch(mismatch) : "Every pixel matches."}
        </p>
        <div class="pictures">${figures}</div>`,
    );
  }

  render(
    scene: Scene,
    engine: string,
    { mismatches, cycles, seconds, underflows, clocksMHz }: Verdict,
  ): string {
    const passed = mismatches.length === 0 && underflows === 0;
    const facts = {
      Scene: scene.file,
      System: scene.system,
      Mode: describeMode(scene.mode),
      Engine: engine,
      Clocks: Object.entries(clocksMHz)
        .map(([name, megahertz]) => `${name} ${megahertz} MHz`)
        .join(", "),
      Frames: `${scene.frames}, of which ${mismatches.length} differ`,
      Underflows: underflows,
      Simulated: `${cycles} pixel clocks in ${seconds.toFixed(2)} s`,
    };
    const rows = Object.entries(facts).map(
      ([name, value]) =>
        html`<tr>
          <th>${name}</th>
          <td>${value}</td>
        </tr>`,
    );
    const heading = html`<h1 class="${passed ? "good" : "bad"}">
      Co-simulation ${passed ? "passed" : "failed"}
    </h1>`;
    return page(
      `Co-simulation of ${scene.file}`,
      html`${heading}
        <table>
          ${rows}
        </table>
        ${this.sections}`,
    );
  }
}
