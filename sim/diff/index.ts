// Compares two trees of Verilog, module by module.
import { join } from "node:path";
import { type Both, both } from "../../gen/diff/miter.js";
import { designsIn } from "../../gen/diff/sources.js";
import { type Change, mapChanges } from "../../gen/diff/summary.js";
import { Version } from "../../gen/diff/version.js";
import { inScratch } from "../../gen/tools.js";
import { InputError } from "../../hdl/core/errors.js";
import type { Scene } from "../scene/index.js";
import { DesignDiff, type DesignOptions, type ModuleDiff, VERDICTS } from "./design.js";
import type { SceneDiff } from "./scene.js";
import type { Tree } from "./trees.js";

export interface Comparison {
  readonly labels: Both<string>;
  readonly modules: readonly ModuleDiff[];
  readonly registers: readonly (Change & { readonly design: string })[];
  readonly scene?: SceneDiff;
}

export interface CompareOptions extends DesignOptions {
  readonly scene?: Scene;
  readonly engine?: "verilator" | "icarus";
}

export const compare = (trees: readonly Tree[], options: CompareOptions = {}): Promise<Comparison> =>
  inScratch(async (scratch) => {
    const labels = [trees[0].label, trees[1].label] as const;
    const designs = [...designsIn(trees.map(({ files }) => files))].map(([folder, files], index) => {
      const versions = both(
        labels,
        (label, side) => new Version(label, files[side], join(scratch, `${index}-${side}`)),
      );
      return [folder, new DesignDiff(versions, options)] as const;
    });
    const { scene } = options;
    const players =
      scene && designs.find(([, { versions }]) => versions.every(({ modules }) => modules.has(scene.system)));
    if (scene && !players)
      throw new InputError(`${scene.file} needs the module ${scene.system} in both ${labels.join(" and ")}`);

    const modules = new Map<string, ModuleDiff>();
    for (const [folder, design] of designs) {
      const fresh: ModuleDiff[] = [];
      for (const name of design.names) {
        const key = design.fingerprint(name);
        if (modules.has(key)) modules.get(key)!.designs.push(folder);
        else fresh.push(modules.set(key, design.byText(name, folder)).get(key)!);
      }
      await design.examine(fresh);
    }
    const registers = designs.flatMap(([design, { versions }]) =>
      mapChanges(versions[0].files, versions[1].files).map((change) => ({ design, ...change })),
    );
    const rank = ({ verdict }: ModuleDiff): number => VERDICTS.indexOf(verdict);
    return {
      labels,
      modules: [...modules.values()].sort((a, b) => rank(a) - rank(b)),
      registers,
      scene:
        players && (await (await import("./scene.js")).compareScene(scene, players[1].versions, options)),
    };
  });

/** Nothing that users can see has changed. */
export const isHarmless = ({ modules, registers, scene }: Comparison): boolean =>
  modules.every(
    ({ verdict, changes }) =>
      ["identical", "equivalent"].includes(verdict) && !changes.some(({ breaking }) => breaking),
  ) &&
  !registers.some(({ breaking }) => breaking) &&
  (!scene || scene.mismatches.length + scene.failures.length === 0);
