// What `scanout diff` says, in the order that a reviewer needs it.
import type { Cost } from "../../gen/diff/cost.js";
import type { Change } from "../../gen/diff/summary.js";
import { type ModuleDiff, VERDICTS } from "../diff/design.js";
import { type Comparison, isHarmless } from "../diff/index.js";
import type { SceneDiff } from "../diff/scene.js";
import type { Block } from "./document.js";

/** Where each counterexample's VCD file is. */
export type VcdPaths = ReadonlyMap<ModuleDiff, string>;

const section = (text: string, blocks: readonly Block[]): Block[] =>
  blocks.length > 0 ? [{ kind: "heading", level: 2, text }, ...blocks] : [];

const table = (heading: readonly string[], rows: readonly (readonly string[])[]): Block[] =>
  rows.length > 0 ? [{ kind: "table", rows: [heading, ...rows] }] : [];

const CHANGE = ["What", "Before", "After"];
const changeRow = ({ kind, name, before, after }: Change): string[] => [
  `${kind} ${name}`,
  before ?? "(none)",
  after ?? "(none)",
];

const titleOf = ({ name, designs }: ModuleDiff): string =>
  designs.join() === "." ? name : `${name} (in ${designs.join(", ")})`;

function remarkOn({ reason, counterexample, changedChildren, diff }: ModuleDiff): string {
  if (counterexample)
    return `${counterexample.outputs.slice(0, 3).join(", ")} at clock ${counterexample.clock}`;
  return reason ?? (diff.length === 0 ? `through ${changedChildren.join(", ")}` : "");
}

function costRow(module: ModuleDiff): string[][] {
  if (!module.cost) return [];
  const { before, after } = module.cost;
  const figure = (key: keyof Omit<Cost, "note">): string => {
    const [was, is] = [before?.[key], after?.[key]];
    if (was === is) return String(is ?? "-");
    const change =
      was === undefined || is === undefined
        ? ""
        : ` (${is > was ? "+" : ""}${Number((is - was).toFixed(1))})`;
    return `${was ?? "-"} -> ${is ?? "-"}${change}`;
  };
  const notes = new Set([before?.note, after?.note].filter(Boolean));
  return [
    [titleOf(module), ...(["luts", "flipFlops", "rams", "mhz"] as const).map(figure), [...notes].join("; ")],
  ];
}

function sceneBlocks({ file, engine, mismatches, failures, pictures }: SceneDiff): Block[] {
  const [first] = mismatches;
  const findings = [
    ...failures,
    ...(mismatches.length > 0
      ? [
          `Frames that differ: ${mismatches.length}. Frame ${first.frame} has ${first.pixels} other pixels; the first, at x ${first.x}, y ${first.y}, was ${first.expected} and is ${first.actual}.`,
        ]
      : []),
  ];
  const captions = { before: "Before", after: "After", difference: "Difference, in red" };
  const pngs = Object.entries(pictures).map(
    ([key, png]) => [captions[key as keyof typeof captions], png] as const,
  );
  return section(`Scene ${file}, on ${engine}`, [
    ...findings.map((text): Block => ({ kind: "text", text, tone: "bad" })),
    ...(findings.length === 0
      ? [{ kind: "text", text: "Every frame is the same.", tone: "good" } as const]
      : []),
    { kind: "pictures", pngs: Object.fromEntries(pngs) },
  ]);
}

function details(module: ModuleDiff, vcds: VcdPaths): Block[] {
  const { verdict, changes, counterexample, diff } = module;
  const blocks = table(CHANGE, changes.map(changeRow));
  if (counterexample) {
    const text = `Replayed in Icarus; values in hex. The whole run is in ${vcds.get(module)}`;
    blocks.push({ kind: "text", text }, { kind: "table", rows: counterexample.table });
  }
  if (diff.length > 0) blocks.push({ kind: "diff", lines: diff });
  const tone = verdict === "equivalent" ? "good" : verdict === "different" ? "bad" : undefined;
  return blocks.length > 0
    ? [{ kind: "heading", level: 3, text: `${titleOf(module)}: ${verdict}`, tone }, ...blocks]
    : [];
}

export const titleOfDiff = ({ labels }: Comparison): string =>
  `RTL changes from ${labels[0]} to ${labels[1]}`;

export function diffBlocks(comparison: Comparison, vcds: VcdPaths): Block[] {
  const { modules, registers, scene } = comparison;
  const counts = VERDICTS.flatMap((verdict) => {
    const { length } = modules.filter((module) => module.verdict === verdict);
    return length ? `${length} ${verdict}` : [];
  });
  const touched = modules.filter(({ verdict }) => verdict !== "identical");
  const inMap = (breaking: boolean): string[][] =>
    registers
      .filter((change) => change.breaking === breaking)
      .map((change) => [
        change.design === "." ? "register map" : `${change.design} register map`,
        ...changeRow(change),
      ]);
  const ports = touched.flatMap((module) =>
    module.changes
      .filter(({ breaking }) => breaking)
      .map((change) => [titleOf(module), ...changeRow(change)]),
  );
  return [
    { kind: "heading", level: 1, text: titleOfDiff(comparison) },
    { kind: "text", text: `Modules: ${counts.join(", ")}.`, tone: isHarmless(comparison) ? "good" : "bad" },
    ...section("Changes that break users", table(["Where", ...CHANGE], [...inMap(true), ...ports])),
    ...section(
      "Verdicts",
      table(
        ["Module", "Verdict", ""],
        touched.map((module) => [titleOf(module), module.verdict, remarkOn(module)]),
      ),
    ),
    ...section("New in the register map", table(["Where", ...CHANGE], inMap(false))),
    ...section(
      "Cost on an iCE40 HX8K",
      table(["Module", "LUTs", "Flip-flops", "RAMs", "MHz", ""], touched.flatMap(costRow)),
    ),
    ...(scene ? sceneBlocks(scene) : []),
    ...touched.flatMap((module) => details(module, vcds)),
  ];
}

export function diffJson({ labels, modules, registers, scene }: Comparison, vcds: VcdPaths): object {
  return {
    old: labels[0],
    new: labels[1],
    modules: modules.map((module) => ({
      ...module,
      counterexample: module.counterexample && { ...module.counterexample, vcd: vcds.get(module) },
    })),
    registers,
    scene: scene && {
      ...scene,
      mismatches: scene.mismatches.map(({ expected, actual, ...place }) => ({
        ...place,
        before: expected,
        after: actual,
      })),
      pictures: undefined,
    },
  };
}
