// The Verilator engine. Verilator's runtime and headers and our harness are built once; a design is one more translation unit.
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { firstErrors, requireTool, runTool } from "../../../gen/tools.js";
import { rangeOf } from "../../../gen/verilog/text.js";
import { InputError } from "../../../hdl/core/errors.js";
import type { Engine } from "../engine.js";
import { BATCH, type Plan, planOf } from "../plan.js";
import { cached, isCached } from "./cache.js";
import { connect } from "./remote.js";
import { gatherSources, HARNESS, placeDesign, type Sources, writeFiles } from "./sources.js";

const VERILATOR_FLAGS =
  `--cc -O3 --x-assign 0 --x-initial 0 --no-timing --timescale 1ps/1ps -Wno-fatal -Wno-lint
  -Wno-style -Werror-PINNOTFOUND --output-split 0 --max-num-width 131072 +1364-2005ext+v --prefix Vdesign --Mdir model
  --top-module ${HARNESS}`.split(/\s+/);
const CXX_FLAGS = ["-std=gnu++17", "-w", "-pipe", "-pthread", "-include", "harness.h"];
const DESIGN_LEVEL = "-O3";

export const LEAST_VERILATOR = 5.006;

/** Judges what `verilator --version` prints. */
export const isVerilatorTooOld = (version: string): boolean =>
  Number(/\d+\.\d+/.exec(version)?.[0]) < LEAST_VERILATOR;

export const compilerName = (): string => process.env.CXX || "c++";

interface Toolchain {
  readonly compiler: string;
  readonly includes: readonly string[];
  readonly versions: readonly string[];
}

async function check(command: string, args: readonly string[], cwd?: string): Promise<string> {
  // A compiler that is killed leaves its temporary files behind.
  const result = await runTool(command, args, { cwd, env: cwd ? { TMPDIR: cwd } : {} });
  if (result.ok) return result.stdout.trim();
  throw new InputError(`${command} failed:\n${firstErrors(result)}`);
}

const toolchains = new Map<string, Promise<Toolchain>>();

async function probe(verilator: string, compiler: string): Promise<Toolchain> {
  const [root, ...versions] = await Promise.all([
    check(verilator, ["--getenv", "VERILATOR_ROOT"]),
    check(verilator, ["--version"]),
    check(compiler, ["--version"]),
  ]);
  if (isVerilatorTooOld(versions[0])) {
    throw new InputError(`${versions[0]} is too old. Install Verilator ${LEAST_VERILATOR} or newer.`);
  }
  return { compiler, versions, includes: [`-I${root}/include`, `-I${root}/include/vltstd`] };
}

function toolchain(): Promise<Toolchain> {
  const [verilator, compiler] = ["verilator", compilerName()].map(requireTool);
  const key = `${verilator}\n${compiler}`;
  if (!toolchains.has(key)) toolchains.set(key, probe(verilator, compiler));
  return toolchains.get(key)!;
}

const ownFile = (name: string): [string, string] => [
  name,
  readFileSync(new URL(name, import.meta.url), "latin1"),
];
const includeAll = (names: readonly string[]): string => names.map((name) => `#include "${name}"\n`).join("");

/** What designs share. Each is built when it is first needed. */
const PARTS = {
  "runtime.o": { flags: ["-O2", "-c"], files: ["verilated.cpp", "verilated_threads.cpp", "harness.cpp"] },
  "trace.o": { flags: ["-O1", "-c"], files: ["verilated_vcd_c.cpp"] },
  "harness.h.gch": { flags: [DESIGN_LEVEL, "-x", "c++-header"], files: [] },
};
type Part = keyof typeof PARTS;

const OWN_FILES = ["harness.h", "harness.cpp"];
const inputsOf = (tools: Toolchain, part: Part): unknown => [
  tools,
  CXX_FLAGS,
  PARTS[part],
  OWN_FILES.map(ownFile),
];

function buildPart(tools: Toolchain, part: Part): Promise<string> {
  const { flags, files } = PARTS[part];
  return cached(inputsOf(tools, part), part, async (folder) => {
    writeFiles(folder, [...OWN_FILES.map(ownFile), ["part.cpp", includeAll(files)]]);
    await check(tools.compiler, [...CXX_FLAGS, ...tools.includes, ...flags, "part.cpp", "-o", part], folder);
  });
}

/**
 * Parsing Verilator's headers is most of a small design's build. Compiling them beforehand pays from the third design
 * or so, so the first goes without. Only GCC can use the result in another folder.
 */
async function lendHeaders(tools: Toolchain, folder: string): Promise<void> {
  const isGcc = tools.versions.some((version) => version.includes("Free Software Foundation"));
  if (isGcc && isCached(inputsOf(tools, "runtime.o"), "runtime.o"))
    symlinkSync(await buildPart(tools, "harness.h.gch"), join(folder, "harness.h.gch"));
}

/** The model as one translation unit. What runs only at power-on is not worth optimising. */
function unitOf(folder: string): string {
  const names = readdirSync(join(folder, "model")).filter((name) => name.endsWith(".cpp"));
  const paths = names.sort().map((name) => `model/${name}`);
  const slow = paths.filter((path) => path.endsWith("__Slow.cpp"));
  const fast = paths.filter((path) => !slow.includes(path));
  return `${includeAll([...fast, "glue.h"])}#pragma GCC optimize("O0")\n${includeAll(slow)}`;
}

function harnessVerilog(plan: Plan): string {
  const ports = plan.ports.flatMap(({ kind, node }, port) => [
    `${kind === "input" ? "input" : "output"} wire ${rangeOf(node.width)} ${kind === "inout" ? "q" : "p"}${port}`,
    ...(kind === "inout" ? [`input wire ${rangeOf(node.width)} d${port}`] : []),
  ]);
  const pins = plan.ports.flatMap(({ kind, node }, port) =>
    kind === "inout" ? `wire ${rangeOf(node.width)} p${port};\nassign q${port} = p${port};\n` : [],
  );
  return `module ${HARNESS} (\n${ports.join(",\n")}\n);\n${pins.join("")}${placeDesign(plan)}\nendmodule\n`;
}

/** Verilator's own answer to a failed write is a fatal error that waits for ever on the trace's lock. */
const TRACE_FILE = `struct TraceFile : VerilatedVcdFile {
    ssize_t write(const char* bytes, ssize_t length) override {
        const ssize_t written = VerilatedVcdFile::write(bytes, length);
        if (written < 0 && errno != EINTR && errno != EAGAIN) _Exit(1);
        return written;
    }
};
static VerilatedVcdC* vcd;`;

function glue({ ports }: Plan, traces: boolean): string {
  const table = ports.map(({ kind }, port) =>
    kind === "inout" ? `{AT(d${port}), AT(q${port})}, ` : `{AT(p${port}), AT(p${port})}, `,
  );
  const traced = (text: string): string => (traces ? text : "");
  return `${traced(TRACE_FILE)}
#define AT(name) {&design->name, sizeof design->name}
static VerilatedContext* context;
static Vdesign* design;
const Port* design_open(const char* trace) {
    context = new VerilatedContext;
    context->threads(1);
    ${traced("context->traceEverOn(true);")}
    design = new Vdesign{context};
    ${traced("design->trace(vcd = new VerilatedVcdC(new TraceFile), 99); vcd->open(trace);")}
    static const Port ports[] = {${table.join("")}{}};
    return ports;
}
void design_move_to(uint64_t time) {
    ${traced("if (time > context->time()) vcd->dump(context->time());")}
    context->time(time);
}
void design_eval() {
    design->eval();
    if (context->gotFinish()) design_close(), exit(0);
}
void design_close() {
    design->final();
    ${traced("vcd->dump(context->time()); vcd->close();")}
}
`;
}

async function build(plan: Plan, { files, included }: Sources, traces: boolean): Promise<string> {
  const tools = await toolchain();
  const verilog = new Map([["harness.v", harnessVerilog(plan)], ...files]);
  const all = [
    ...verilog,
    ...included,
    ownFile("harness.h"),
    ["glue.h", glue(plan, traces)] as [string, string],
  ];
  const flags = [...VERILATOR_FLAGS, ...(traces ? ["--trace"] : []), ...verilog.keys()];
  const cxxFlags = [...CXX_FLAGS, ...tools.includes, DESIGN_LEVEL, "-c", "design.cpp"];
  return cached([tools, flags, cxxFlags, all, ownFile("harness.cpp")], "simulator", async (folder) => {
    writeFiles(folder, all);
    const verilated = await runTool("verilator", flags, { cwd: folder });
    if (!verilated.ok)
      throw new InputError(`Verilator cannot compile the Verilog:\n${firstErrors(verilated)}`);
    writeFiles(folder, [["design.cpp", unitOf(folder)]]);
    await lendHeaders(tools, folder);
    const parts: Part[] = traces ? ["runtime.o", "trace.o"] : ["runtime.o"];
    const [, ...objects] = await Promise.all([
      check(tools.compiler, cxxFlags, folder),
      ...parts.map((part) => buildPart(tools, part)),
    ]);
    await check(tools.compiler, ["-pthread", "design.o", ...objects, "-o", "simulator"], folder);
  });
}

/** The numbers that `readSetup` in harness.cpp reads. */
function setupNumbers({ ports, clocks, feeds, taps }: Plan, exactFalls: boolean): number[] {
  const list = <T>(items: readonly T[], numbers: (item: T) => number[]): number[] => [
    items.length,
    ...items.flatMap(numbers),
  ];
  const fields = (numbers: readonly number[]): number[] =>
    list(numbers, (port) => [port, ports[port].node.width]);
  return [
    BATCH,
    Number(exactFalls),
    ...list(clocks, ({ port, period, phase }) => [port, period, phase + period]),
    ...list(feeds, ({ clock, valid, ready, data }) => [clock, valid, ready, ...fields(data)]),
    ...list(taps, (tap) => [
      tap.clock,
      ...(tap.when === undefined ? [0] : [1, tap.when]),
      ...fields(tap.ports),
    ]),
  ];
}

export const verilator: Engine = async (top, setup) => {
  const plan = planOf(top.netlist, setup);
  const sources = gatherSources(top, setup);
  const program = await build(plan, sources, setup.trace !== undefined);
  const numbers = setupNumbers(plan, sources.needsFallingEdges);
  return connect("Verilator", plan, program, [setup.trace ?? "", ...numbers.map(String)], setup.trace);
};
