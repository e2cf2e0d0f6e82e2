// Plays one scene on both versions' Verilog.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { optionsOf } from "../../gen/catalog/index.js";
import { MANIFEST } from "../../gen/design.js";
import type { Both } from "../../gen/diff/miter.js";
import type { Version } from "../../gen/diff/version.js";
import { findTool, inScratch } from "../../gen/tools.js";
import { InputError } from "../../hdl/core/errors.js";
import { compareFrames, differenceFrame, type Mismatch } from "../harness/compare.js";
import { play } from "../harness/play.js";
import type { Frame } from "../media/picture.js";
import { encodePng } from "../media/png.js";
import type { Scene } from "../scene/index.js";
import type { CompareOptions } from "./index.js";

export interface SceneDiff {
  readonly file: string;
  readonly engine: string;
  /** The frames that differ; `expected` is the old version's colour. */
  readonly mismatches: readonly Mismatch[];
  /** Why a version gave no frames, or not all. */
  readonly failures: readonly string[];
  /** PNG files of the first frame that differs, or else of frame 0. */
  readonly pictures: Partial<Record<"before" | "after" | "difference", Uint8Array>>;
}

function placeOf(version: Version, { system }: Scene): { rtl: string; hardware?: object } {
  const { file } = version.modules.get(system)!;
  const manifest = posix.join(posix.dirname(file), MANIFEST);
  try {
    const { parameters } = JSON.parse(version.files.get(manifest) ?? "{}") as { parameters?: object };
    const rtl = dirname(join(version.folder, version.toolName(file)));
    return { rtl, hardware: parameters && optionsOf(system, parameters) };
  } catch (error) {
    throw new InputError(`${manifest} in ${version.label}: ${(error as Error).message}`);
  }
}

export const compareScene = (
  scene: Scene,
  versions: Both<Version>,
  { engine: chosen, onProgress }: CompareOptions,
): Promise<SceneDiff> =>
  inScratch(async (scratch) => {
    const engine = chosen ?? (findTool("verilator") || !findTool("iverilog") ? "verilator" : "icarus");
    const [mismatches, failures]: [Mismatch[], string[]] = [[], []];
    const shown: { before?: Frame; after?: Frame } = {};
    // The old frames wait on disk, so that memory does not grow with their number.
    let kept = 0;
    const keep = (frame: Frame): void => {
      shown.before ??= { ...frame, data: frame.data.slice() };
      writeFileSync(join(scratch, String(kept++)), frame.data);
    };
    const compare = (frame: Frame, index: number): void => {
      const after = { ...frame, data: frame.data.slice() };
      shown.after ??= after;
      if (index >= kept) return;
      const before = { ...frame, data: readFileSync(join(scratch, String(index))) };
      const mismatch = compareFrames(index, before, after);
      if (mismatch && mismatches.push(mismatch) === 1) Object.assign(shown, { before, after });
    };
    for (const [side, version] of versions.entries()) {
      onProgress?.(`playing the scene on ${version.label}`);
      try {
        await play(scene, { engine, ...placeOf(version, scene) }, side ? compare : keep);
      } catch (error) {
        if (!(error instanceof Error) || error.name !== "CheckFailure") throw error;
        failures.push(`${version.label}: ${error.message}`);
      }
    }
    const { before, after } = shown;
    const frames = Object.entries({
      before,
      after,
      difference: before && after && differenceFrame(before, after),
    });
    const pictures = await Promise.all(
      frames.map(async ([name, frame]) => (frame ? [[name, await encodePng(frame)] as const] : [])),
    );
    return { file: scene.file, engine, mismatches, failures, pictures: Object.fromEntries(pictures.flat()) };
  });
