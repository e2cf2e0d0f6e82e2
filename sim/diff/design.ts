// Gives each module of one design its verdict.
import { type Cost, costOf } from "../../gen/diff/cost.js";
import { compareBehaviour, LIMITS, type Limits } from "../../gen/diff/equivalence.js";
import { type Both, both } from "../../gen/diff/miter.js";
import type { ModuleText } from "../../gen/diff/sources.js";
import { type Change, moduleChanges, settings } from "../../gen/diff/summary.js";
import { unifiedDiff } from "../../gen/diff/text.js";
import { type Form, sourceName, type Version } from "../../gen/diff/version.js";
import { type Modules, Unreadable } from "../../gen/formal/yosys.js";
import { findTool } from "../../gen/tools.js";
import { type Counterexample, replay } from "./replay.js";

/** The gravest first. */
export const VERDICTS = [
  "different",
  "unproven",
  "changed",
  "removed",
  "added",
  "equivalent",
  "identical",
] as const;

export interface ModuleDiff {
  readonly name: string;
  verdict: (typeof VERDICTS)[number];
  /** The folders of the designs in which the module has this very change. */
  readonly designs: string[];
  /** Why it is unproven or has no summary, or what its proof took for granted. */
  reason?: string;
  /** Its children that are not identical. */
  readonly changedChildren: readonly string[];
  changes: readonly Change[];
  readonly diff: readonly string[];
  counterexample?: Counterexample;
  cost?: { readonly before?: Cost; readonly after?: Cost };
}

export interface DesignOptions extends Partial<Limits> {
  readonly prove?: boolean;
  readonly cost?: boolean;
  readonly onProgress?: (text: string) => void;
}

/** All that a module's own meaning rests on, wherever its files are. */
const meaningOf = (module?: ModuleText): string =>
  JSON.stringify(module && [module.text, [...module.context.values()].sort()]);

function textDiff([before, after]: Both<ModuleText | undefined>): string[] {
  const titled = (file: string, hunks: string[]): string[] =>
    hunks.length > 0 ? [`=== ${file}`, ...hunks] : [];
  const { file } = after ?? before!;
  const own = titled(
    file,
    unifiedDiff(before?.text ?? "", after?.text ?? "", [before?.line ?? 1, after?.line ?? 1]),
  );
  if (!before || !after) return own;
  const others = [...new Set([...before.context.keys(), ...after.context.keys()])].filter(
    (path) => path !== file || own.length === 0,
  );
  return [
    ...own,
    ...others.flatMap((path) =>
      titled(path, unifiedDiff(before.context.get(path) ?? "", after.context.get(path) ?? "")),
    ),
  ];
}

/** Two versions of one design. */
export class DesignDiff {
  readonly names: readonly string[];
  private readonly edited: ReadonlySet<string>;
  private readonly limits: Limits;

  constructor(
    readonly versions: Both<Version>,
    private readonly options: DesignOptions,
  ) {
    this.limits = { ...LIMITS, ...options };
    this.names = [...new Set(versions.flatMap(({ modules }) => [...modules.keys()]))].sort();
    const differs = (name: string): boolean => new Set(this.texts(name).map(meaningOf)).size > 1;
    this.edited = new Set(this.names.filter(differs));
  }

  /** The same for a module that has the same change in another design. */
  fingerprint(name: string): string {
    return this.versions
      .map((version) => version.family(name).map((member) => meaningOf(version.modules.get(member))))
      .join("\0");
  }

  readonly isUnchanged = (name: string): boolean =>
    this.names.includes(name) &&
    !this.versions.some((version) => version.family(name).some((member) => this.edited.has(member)));

  byText(name: string, design: string): ModuleDiff {
    const [before, after] = this.texts(name);
    const verdict = !before ? "added" : !after ? "removed" : this.isUnchanged(name) ? "identical" : "changed";
    const changedChildren =
      verdict === "changed" ? after!.children.filter((child) => !this.isUnchanged(child)) : [];
    const diff = this.edited.has(name) ? textDiff([before, after]) : [];
    return { name, verdict, designs: [design], changedChildren, changes: [], diff };
  }

  /** Fills in what needs the tools. */
  async examine(modules: readonly ModuleDiff[]): Promise<void> {
    const { prove, cost, onProgress } = this.options;
    const changed = modules.filter(({ verdict }) => verdict === "changed");
    const edited = changed.filter(({ name }) => this.edited.has(name));
    onProgress?.("reading the Verilog");
    await this.read(edited, "written", (module, [before, after]) => {
      module.changes = moduleChanges(before, after, module.name);
    });
    const provable = prove ? changed.filter(({ reason }) => reason === undefined) : [];
    await this.read(provable, "gates", async (module, netlists) => {
      onProgress?.(`comparing ${module.name}`);
      Object.assign(module, await this.judge(netlists, module.name));
    });
    for (const module of cost ? modules : []) {
      const { name, verdict } = module;
      const isWorthIt =
        (verdict !== "added" && verdict !== "removed" && this.edited.has(name)) ||
        (this.isTop(name) && verdict !== "identical");
      if (!isWorthIt) continue;
      onProgress?.(`synthesizing ${name}`);
      const [before, after] = await Promise.all(
        both(this.versions, async (version) =>
          version.modules.has(name) ? costOf(version, name) : undefined,
        ),
      );
      module.cost = { before, after };
    }
  }

  private isTop(name: string): boolean {
    return !this.versions.some(({ modules }) =>
      [...modules.values()].some(({ children }) => children.includes(name)),
    );
  }

  private texts(name: string): Both<ModuleText | undefined> {
    return both(this.versions, ({ modules }) => modules.get(name));
  }

  /** Hands on the netlists of each module that Yosys can read, and gives the others their reason. */
  private async read(
    modules: readonly ModuleDiff[],
    form: Form,
    use: (module: ModuleDiff, netlists: Both<Modules>) => Promise<void> | void,
  ): Promise<void> {
    if (!findTool("yosys")) return modules.forEach((module) => (module.reason = "a summary needs Yosys"));
    const names = modules.map(({ name }) => name);
    const [before, after] = await Promise.all(
      both(this.versions, (version) =>
        version.elaborate(names, form, this.limits.timeout).catch((error: unknown) => {
          if (error instanceof Unreadable) return error.message;
          throw error;
        }),
      ),
    );
    for (const module of modules) {
      if (typeof before !== "string" && typeof after !== "string") await use(module, [before, after]);
      else if (modules.length > 1) await this.read([module], form, use);
      else {
        module.reason = [after, before].find((side) => typeof side === "string");
        if (this.options.prove) module.verdict = "unproven";
      }
    }
  }

  /** A proof speaks only of the code that Yosys sees. */
  private hiddenEdit(name: string): string | undefined {
    const sides = both(this.versions, (version) => version.conditionalCode(name));
    const [condition] =
      sides
        .flatMap((side, index) =>
          side.filter(([, code]) => !sides[1 - index].some(([, other]) => other === code)),
        )
        .at(0) ?? [];
    return condition && `code under ${condition} has changed`;
  }

  /** With its default parameters, and with all others that both versions use. */
  private async judge(
    netlists: Both<Modules>,
    name: string,
  ): Promise<Pick<ModuleDiff, "verdict" | "reason" | "counterexample">> {
    const [before, after] = netlists;
    const tops = [...before.keys()].filter((type) => after.has(type) && sourceName(before, type) === name);
    let reason = tops.includes(name) ? this.hiddenEdit(name) : "`ifdef hides it from Yosys";
    const granted = new Set<string>();
    for (const top of tops.sort((a, b) => Number(b === name) - Number(a === name))) {
      const finding = await compareBehaviour(netlists, top, this.isUnchanged, this.limits);
      if (finding.kind === "equivalent") {
        const resets = [...finding.resets].map(([port, activeHigh]) => `${port}=${Number(activeHigh)}`);
        const parameters = settings(after.get(top)!.parameter_default_values);
        if (resets.length > 0) granted.add(`from reset by ${resets.join(", ")}`);
        if (parameters.length > 0) granted.add(`with ${parameters.join(", ")}`);
      } else if (finding.kind === "unproven") reason ??= finding.reason;
      else {
        const shown = await replay(this.versions, netlists, top, finding);
        if (typeof shown !== "string") return { verdict: "different", counterexample: shown };
        reason ??= finding.caveat ?? shown;
      }
    }
    if (reason) return { verdict: "unproven", reason };
    return { verdict: "equivalent", reason: [...granted].join("; ") || undefined };
  }
}
