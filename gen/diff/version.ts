// One version of one design, laid out for the tools.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import { elaboration, type Modules, readModules, Unreadable } from "../formal/yosys.js";
import { findTool, runTool, type ToolOptions } from "../tools.js";
import {
  conditionalCode,
  type Files,
  filesNamedIn,
  isSource,
  isVerilog,
  type ModuleText,
  modulesOf,
} from "./sources.js";
import { UNKNOWNS } from "./unknowns.js";

const UNKNOWNS_FILE = ".unknowns.v";
const INSTANCES = "t:* t:$* %d t:$paramod* %u";
const SCRIPTS = {
  written: elaboration("t:*"),
  // An instance stays even if nothing reads it: it may act on the world outside.
  gates: [...elaboration(INSTANCES), `techmap -max_iter 1 -map ${UNKNOWNS_FILE}`, "techmap"],
};
export type Form = keyof typeof SCRIPTS;

/** Yosys takes `child.signal` for a new wire with no driver, and only warns. */
const HIERARCHICAL = "Identifier [^ ]*[.][^ ]* is implicitly declared";

/** The module of the source that a module of Yosys's is, or is a copy of with other parameters. */
export const sourceName = (modules: Modules, type: string): string =>
  (type.startsWith("$paramod") ? (modules.get(type)?.attributes.hdlname ?? type) : type).replace(/^\\/, "");

export class Version {
  readonly modules: ReadonlyMap<string, ModuleText>;
  /** For each source file, a name that is safe in any tool's script. */
  private readonly safeNames = new Map<string, string>();
  /** The files that have a module. */
  private readonly defining: ReadonlySet<string>;
  private isWritten = false;
  /** Known once Yosys has read it. */
  isSystemVerilog = false;

  /** `label` names it in messages, and `scratch` is a folder that it may fill. */
  constructor(
    readonly label: string,
    readonly files: Files,
    private readonly scratch: string,
  ) {
    this.modules = modulesOf(files, label);
    this.defining = new Set([...this.modules.values()].map(({ file }) => file));
    // Macros and packages must be read before the modules that use them.
    const sources = [...files.keys()]
      .filter((path) => isSource(path) || this.defining.has(path))
      .sort((a, b) => Number(this.defining.has(a)) - Number(this.defining.has(b)));
    sources.forEach((path, index) =>
      this.safeNames.set(path, /^\w[\w./-]*$/.test(path) ? path : `source_${index}_${posix.extname(path)}`),
    );
  }

  /** The folder that holds the files. A file that Verilog names is also beside it, and at the top: tools look there. */
  get folder(): string {
    if (this.isWritten) return this.scratch;
    const laid = new Map([...this.files].map(([path, text]) => [this.toolName(path), text]));
    const byName = new Map<string, string[]>();
    for (const path of this.files.keys())
      byName.set(posix.basename(path), [...(byName.get(posix.basename(path)) ?? []), path]);
    const copies = new Map<string, Set<string>>();
    for (const [reader, text] of this.files) {
      for (const name of isVerilog(reader) ? filesNamedIn(text) : []) {
        const beside = posix.join(posix.dirname(reader), name);
        const meant = this.files.has(beside) ? [beside] : (byName.get(name) ?? []);
        for (const place of [name, posix.join(posix.dirname(this.toolName(reader)), name)])
          copies.set(place, new Set([...(copies.get(place) ?? []), ...meant]));
      }
    }
    for (const [place, [path, ...rivals]] of copies)
      if (path && rivals.length === 0 && !laid.has(place)) laid.set(place, this.files.get(path)!);
    for (const [path, text] of laid) {
      mkdirSync(dirname(join(this.scratch, path)), { recursive: true });
      writeFileSync(join(this.scratch, path), text);
    }
    this.isWritten = true;
    return this.scratch;
  }

  /** Where a file is in `folder`. */
  toolName(path: string): string {
    return this.safeNames.get(path) ?? path;
  }

  /** A module and all below it. */
  family(name: string): string[] {
    const found = new Set(this.modules.has(name) ? [name] : []);
    for (const member of found) for (const child of this.modules.get(member)!.children) found.add(child);
    return [...found];
  }

  /** The files that some modules need, from `folder`, in the order to read them. */
  sourcesFor(names: readonly string[]): string[] {
    const members = names.flatMap((name) => this.family(name)).map((name) => this.modules.get(name)!);
    const needed = new Set(members.flatMap(({ file, context }) => [file, ...context.keys()]));
    const named = new Set(
      [...needed].flatMap((path) => (isVerilog(path) ? filesNamedIn(this.files.get(path)!) : [])),
    );
    // A module in a file that another includes would be defined twice.
    const isIncluded = (path: string): boolean => this.defining.has(path) && named.has(posix.basename(path));
    return [...this.safeNames].flatMap(([path, safe]) => (needed.has(path) && !isIncluded(path) ? safe : []));
  }

  /** What `ifdef and its like may hide, in a module and all below it. */
  conditionalCode(name: string): ReturnType<typeof conditionalCode> {
    const members = this.family(name).map((member) => this.modules.get(member)!);
    const texts = members.flatMap(({ text, context }) => [text, ...context.values()]);
    return [...new Set(texts)].flatMap(conditionalCode);
  }

  /**
   * Yosys's netlists of some modules and all below them, as written or as gates. Sound Verilog that is beyond Yosys is
   * `Unreadable`; a mistake in it is any other `InputError`.
   */
  async elaborate(names: readonly string[], form: Form, seconds: number): Promise<Modules> {
    const sources = this.sourcesFor(names);
    if (sources.length === 0) return new Map();
    const options = { cwd: this.folder, timeout: 2000 * seconds + 10_000 };
    writeFileSync(join(this.folder, UNKNOWNS_FILE), UNKNOWNS);
    const read = async (systemVerilog: boolean): Promise<Modules> => {
      const reader = `read_verilog -noblackbox -nowb -I. ${systemVerilog ? "-sv " : ""}${sources.join(" ")}`;
      const script = [reader, "hierarchy", ...SCRIPTS[form]];
      const modules = await readModules(script, this.label, { ...options, args: ["-e", HIERARCHICAL] });
      this.isSystemVerilog = systemVerilog;
      return modules;
    };
    const likely = this.isSystemVerilog || sources.some((path) => /\.svh?$/i.test(path));
    try {
      return await read(likely);
    } catch (error) {
      if (!(error instanceof Unreadable) || error.timedOut) throw error;
      return read(!likely).catch(async () => {
        const complaint = [...this.safeNames]
          .reduce((text, [path, safe]) => text.replace(safe, () => path), error.complaint)
          .replace(/Identifier `\\(\S+\.\S+)' is implicitly declared.*/, "$1 is a hierarchical name");
        const refusal = new Unreadable(this.label, complaint.replace("ERROR: ", ""));
        const isSound = !/syntax error/.test(complaint) || (await icarusParses(sources, options));
        throw isSound ? refusal : new InputError(refusal.message);
      });
    }
  }
}

async function icarusParses(sources: readonly string[], options: ToolOptions): Promise<boolean> {
  for (const language of findTool("iverilog") ? ["-g2005", "-g2012"] : []) {
    const { stderr } = await runTool(
      "iverilog",
      [language, "-grelative-include", "-I.", "-tnull", ...sources],
      options,
    );
    if (!/syntax error/.test(stderr)) return true;
  }
  return false;
}
