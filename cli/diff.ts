// The work of `scanout diff`.
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Output } from "../gen/output.js";
import { requireTool } from "../gen/tools.js";
import { InputError } from "../hdl/core/errors.js";
import { compare, isHarmless } from "../sim/diff/index.js";
import { readTrees } from "../sim/diff/trees.js";
import { diffBlocks, diffJson, titleOfDiff } from "../sim/report/diff.js";
import { toHtml, toMarkdown, toTerminal, visible } from "../sim/report/document.js";
import { endProgress, progress } from "./progress.js";

export interface DiffFlags {
  readonly path?: string;
  readonly prove?: boolean;
  readonly depth: number;
  readonly timeout: number;
  readonly reset?: readonly string[];
  readonly cost?: boolean;
  readonly scene?: string;
  readonly engine?: "verilator" | "icarus";
  readonly json?: boolean;
  readonly markdown?: boolean;
  readonly html?: boolean;
  readonly output?: string;
}

const JSON_REPORT = "diff.json";

function resetIn(text: string): [port: string, activeHigh: boolean] {
  const match = /^(.+)=([01])$/.exec(text);
  if (!match) throw new InputError(`--reset ${text}: give a port and the level that resets, as in clear=1`);
  return [match[1], match[2] === "1"];
}

export async function runDiff(before: string, after: string | undefined, flags: DiffFlags): Promise<void> {
  const { depth, timeout } = flags;
  const resets = new Map(flags.reset?.map(resetIn));
  const trees = readTrees([before, after], flags.path);
  if (flags.prove || flags.cost) requireTool("yosys");
  const scene =
    flags.scene === undefined
      ? undefined
      : await (await import("../sim/scene/index.js")).loadScene(flags.scene);
  const comparison = await compare(trees, {
    prove: flags.prove,
    depth,
    timeout,
    resets,
    cost: flags.cost,
    scene,
    engine: flags.engine,
    onProgress: (text) => progress(visible(text)),
  });
  endProgress();

  const shown = comparison.modules.filter(({ counterexample }) => counterexample);
  const files = new Map<string, string | Uint8Array>(
    Object.entries(comparison.scene?.pictures ?? {}).map(([name, png]) => [`${name}.png`, png]),
  );
  // With no -o, files go outside the working tree.
  const folder =
    flags.output ??
    (shown.length + files.size > 0 ? mkdtempSync(join(tmpdir(), "scanout-diff-")) : undefined);
  const vcds = new Map(
    shown.map((module, index) => {
      const name = `${index + 1}-${module.name.replace(/\W/g, "_").slice(0, 200)}.vcd`;
      files.set(name, module.counterexample!.vcd);
      return [module, join(folder!, name)];
    }),
  );
  const blocks = diffBlocks(comparison, vcds);
  const reports = {
    json: `${JSON.stringify({ ...diffJson(comparison, vcds), folder, files: [...files.keys()] }, undefined, 2)}\n`,
    md: toMarkdown(blocks),
    html: toHtml(titleOfDiff(comparison), blocks),
  };
  if (folder !== undefined) {
    await Output.into(folder, (output) => {
      output.supersede(JSON_REPORT, "files", (path) => /\.(vcd|png)$/.test(path));
      for (const [name, content] of files) output.write(name, content);
      for (const [suffix, text] of Object.entries(reports)) output.write(`diff.${suffix}`, text);
    });
  }
  const pointer = folder === undefined ? "" : `\nSee ${visible(join(folder, "diff.html"))}\n`;
  const chosen = flags.json
    ? reports.json
    : flags.markdown
      ? reports.md
      : flags.html
        ? reports.html
        : undefined;
  process.stdout.write(chosen ?? toTerminal(blocks, process.stdout.isTTY && !process.env.NO_COLOR) + pointer);
  if (!isHarmless(comparison)) process.exitCode = 1;
}
