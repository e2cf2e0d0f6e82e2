// The work of `scanout sim` and `scanout cosim`.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { optionsOf } from "../gen/catalog/index.js";
import { MANIFEST } from "../gen/design.js";
import { noteInput } from "../gen/inputs.js";
import { Output } from "../gen/output.js";
import { findTool, requireTool } from "../gen/tools.js";
import { InputError } from "../hdl/core/errors.js";
import type { OwnDisplay } from "../sim/drivers/own.js";
import type { EngineName } from "../sim/engines/index.js";
import { describeMismatch } from "../sim/harness/compare.js";
import { cosimulate } from "../sim/harness/cosimulate.js";
import { type Figures, play, playModel, type PlayOptions } from "../sim/harness/play.js";
import { animate, type AnimationFormat } from "../sim/media/animation.js";
import type { Frame } from "../sim/media/picture.js";
import { encodePng } from "../sim/media/png.js";
import { readText } from "../sim/media/text.js";
import { CosimPage } from "../sim/report/cosim-page.js";
import { screenRate } from "../sim/scene/common.js";
import { loadScene, type Scene } from "../sim/scene/index.js";
import { endProgress, progress } from "./progress.js";

export interface SimulateFlags {
  readonly output: string;
  readonly engine?: EngineName | "model";
  readonly trace?: boolean;
  readonly animation?: AnimationFormat;
  readonly design?: string;
  readonly rtl?: string;
  readonly watch?: boolean;
}

const REPORT = "report.json";
const FRAME_NAME = /^frame-\d+\.png$/;
/** Above this a memory clock is worth a remark. */
const USUAL_MOST_MHZ = 200;

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** One run's frames and report. */
class Recording {
  private readonly frames: string[] = [];

  constructor(
    private readonly scene: Scene,
    private readonly output: Output,
    private readonly engine: string,
    private readonly format?: AnimationFormat,
  ) {
    if (format) requireTool("ffmpeg");
    for (const note of scene.notes) console.error(`note: ${note}`);
    progress(`${engine}: building`);
    output.supersede(REPORT, "frames", (path) => FRAME_NAME.test(basename(path)));
    output.supersede(REPORT, "animation", (path) => basename(path).startsWith("animation."));
  }

  async options(engine: EngineName, { trace, rtl, design }: SimulateFlags): Promise<PlayOptions> {
    const onProgress = (): void =>
      progress(`${engine}: frame ${this.frames.length + 1} of ${this.scene.frames}`);
    return {
      engine,
      rtl,
      onProgress,
      trace: trace ? this.output.pathFor("trace.vcd") : undefined,
      ...(design
        ? { design: (await (await import("./design.js")).resolveDesign(design)) as OwnDisplay }
        : { hardware: builtIn(rtl, this.scene) }),
    };
  }

  add = async (frame: Frame): Promise<void> => {
    this.frames.push(`frame-${String(this.frames.length).padStart(4, "0")}.png`);
    this.output.write(this.frames.at(-1)!, await encodePng(frame));
  };

  /** Returns a line that sums the run up. */
  async finish(figures: Figures): Promise<string> {
    const { scene, engine, frames, output, format } = this;
    const { cycles, seconds, underflows, clocksMHz } = figures;
    const animation = format && `animation.${format}`;
    if (animation) {
      progress(`writing ${animation}`);
      const folder = dirname(output.pathFor(animation));
      await animate(folder, "frame-%04d.png", animation, { format, rate: screenRate(scene) });
    }
    output.writeJson(REPORT, { engine, ...figures, frames, animation });
    endProgress();
    if (!scene.clocks.memory && clocksMHz.memory > Math.max(USUAL_MOST_MHZ, 2 * scene.mode.clockMHz)) {
      console.error(
        `note: this scene needs a memory clock of ${clocksMHz.memory} MHz, which few FPGAs reach`,
      );
    }
    return `${engine}: ${count(frames.length, "frame")}, ${cycles} pixel clocks in ${seconds.toFixed(2)} s, ${count(underflows, "underflow")}; see ${output.folder}`;
  }
}

/** The options that the Verilog in a folder was generated with, if its manifest says. */
function builtIn(rtl: string | undefined, { system }: Scene): object | undefined {
  const path = rtl && join(rtl, MANIFEST);
  if (path) noteInput(path);
  if (!path || !existsSync(path)) return undefined;
  try {
    const { top, parameters } = JSON.parse(readText(path)) as { top?: string; parameters?: object };
    if (top !== system) throw new InputError(`it is for "${top}", and the scene needs "${system}"`);
    return parameters && optionsOf(system, parameters);
  } catch (error) {
    throw new InputError(
      `${path}: ${(error as Error).message}; make the folder with "scanout gen ${system}", on the native bus`,
    );
  }
}

export async function runSim(file: string, flags: SimulateFlags): Promise<void> {
  const { engine = "builtin" } = flags;
  if (engine === "model" && flags.trace)
    throw new InputError("the model has no signals to trace; choose another --engine");
  if (engine === "model" && flags.design)
    throw new InputError("the model runs no design; leave out --design, or choose another --engine");
  const scene = await loadScene(file);
  const summary = await Output.into(flags.output, async (output) => {
    const recording = new Recording(scene, output, engine, flags.animation);
    return recording.finish(
      await (engine === "model"
        ? playModel(scene, recording.add)
        : play(scene, await recording.options(engine, flags), recording.add)),
    );
  });
  console.log(summary);
}

export async function runCosim(file: string, flags: SimulateFlags & { engine?: EngineName }): Promise<void> {
  const fallback = flags.rtl ? (findTool("iverilog") ? "icarus" : "verilator") : "builtin";
  const engine = flags.engine ?? (findTool("verilator") ? "verilator" : fallback);
  const scene = await loadScene(file);
  const { summary, mismatches, underflows } = await Output.into(flags.output, async (output) => {
    const recording = new Recording(scene, output, engine, flags.animation);
    const page = new CosimPage();
    const verdict = await cosimulate(scene, await recording.options(engine, flags), async (comparison) => {
      await Promise.all([recording.add(comparison.actual), page.add(comparison)]);
    });
    output.write("report.html", page.render(scene, engine, verdict));
    return { ...verdict, summary: await recording.finish(verdict) };
  });
  console.log(summary);
  if (mismatches.length === 0 && underflows === 0)
    return console.log("Every pixel matches the reference model, and the timing is exact.");
  for (const mismatch of mismatches.slice(0, 5)) console.error(describeMismatch(mismatch));
  console.error(
    `${count(mismatches.length, "frame")} of ${scene.frames} wrong, ${count(underflows, "underflow")}; open ${join(flags.output, "report.html")}`,
  );
  process.exitCode = 1;
}
