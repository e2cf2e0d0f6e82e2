// The work of `scanout build`.
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { type Board, boardNames } from "../gen/boards/board.js";
import { type OnBoard, projectFiles, projectOf, putOnBoard } from "../gen/boards/index.js";
import { type BuildReport, missedClocks, runProject } from "../gen/boards/run.js";
import { designOf, entryOf } from "../gen/catalog/index.js";
import { type Design, writeDesign } from "../gen/design.js";
import { Output } from "../gen/output.js";
import { type Mode, VGA } from "../hdl/video/mode.js";
import { playerOn, systemOnBoard } from "../sim/boards/build.js";
import { loadBoard } from "../sim/boards/file.js";
import { CheckFailure } from "../sim/engines/batched.js";
import { loadScene } from "../sim/scene/index.js";
import { isScene, parseParameters, resolveDesign } from "./design.js";
import { endProgress, progress } from "./progress.js";

export interface BuildFlags {
  readonly board: string;
  readonly output: string;
  readonly param?: string[];
  readonly sourcesOnly?: boolean;
  readonly timeout: number;
}

const REPORT = "report.json";

async function place(name: string, board: Board, flags: BuildFlags): Promise<OnBoard & Design> {
  const given = await parseParameters(flags.param ?? []);
  if (!entryOf(name) && !isScene(name)) {
    // `mode` is the board's to know, whether or not the design asks for it.
    const design = await resolveDesign(name, flags.param, ["mode"]);
    const { clockMHz } = (given.mode as Mode | undefined) ?? design.mode ?? VGA;
    return {
      ...design,
      ...putOnBoard(design.top.name, design.top, board, { pixelMHz: clockMHz, identity: "" }),
    };
  }
  const scene = entryOf(name) ? undefined : await loadScene(name);
  const system = scene?.system ?? name;
  const options = { ...(scene && { mode: scene.mode }), ...given };
  const isUsual = Object.entries(options).every(
    ([key, value]) => key === "mode" && JSON.stringify(value) === JSON.stringify(VGA),
  );
  const placed = await systemOnBoard(system, board, options, isUsual && boardNames().includes(flags.board));
  if (scene) await playerOn(scene, placed).close();
  return { ...designOf(system, placed.parameters), ...placed };
}

function describe(
  { top, rates }: OnBoard,
  { bitstream, missing, clocks, utilization }: BuildReport,
  folder: string,
): string[] {
  const sites = Object.entries(utilization ?? {}).filter(
    ([site, { used }]) => used > 0 && /LC|RAM|COMB|LUT/.test(site),
  );
  return [
    ...Object.entries(rates).map(([name, megahertz]) => {
      const achieved = clocks?.[name]?.achievedMHz;
      return `${name} clock: ${Number(megahertz.toFixed(3))} MHz${achieved ? `, closes at ${achieved.toFixed(1)}` : ""}`;
    }),
    ...sites.map(([site, { used, available }]) => `${site}: ${used} of ${available}`),
    bitstream
      ? `${top.name}: the bitstream is ${join(folder, bitstream)}`
      : `${top.name}: no bitstream${missing ? `, as ${missing} is not on PATH` : ""}; ${join(folder, "build.sh")} makes it`,
  ];
}

export async function runBuild(name: string, flags: BuildFlags): Promise<void> {
  const design = await place(name, loadBoard(flags.board), flags);
  const report = await Output.into(flags.output, async (output) => {
    const verilog = [...writeDesign(output, design).keys()].filter((file) => file.endsWith(".v"));
    const project = projectOf(design, verilog.sort());
    for (const [file, text] of Object.entries(projectFiles(project))) output.write(file, text);
    chmodSync(output.pathFor("build.sh"), 0o755);
    const report = flags.sourcesOnly
      ? {}
      : await runProject(project, output, flags.timeout, (tool) => progress(`${project.top}: ${tool}`));
    for (const [clock, { requiredMHz, achievedMHz, criticalPath }] of missedClocks(report)) {
      throw new CheckFailure(
        `${project.top} misses timing: the ${clock} clock needs ${requiredMHz.toFixed(2)} MHz and reaches ${achievedMHz.toFixed(2)}; ` +
          `choose a slower mode or a smaller build, or take the sources with --sources-only\n${criticalPath}`,
      );
    }
    // An earlier bitstream must not outlive the sources that it was made from.
    output.supersede(REPORT, "made", () => true);
    output.writeJson(REPORT, { board: design.board.name, ...report });
    return report;
  });
  endProgress();
  console.log(describe(design, report, flags.output).join("\n"));
}
