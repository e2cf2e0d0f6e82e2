// The Verilator engine. Verilator's runtime and our harness are built once; a design is one more translation unit.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { firstErrors, requireTool, runTool } from "../../../gen/tools.js";
import { rangeOf } from "../../../gen/verilog/text.js";
import { InputError } from "../../../hdl/core/errors.js";
import type { Engine } from "../engine.js";
import { BATCH, type Plan, planOf } from "../plan.js";
import { cached } from "./cache.js";
import { connect } from "./remote.js";
import { gatherSources, HARNESS, placeDesign, type Sources, writeFiles } from "./sources.js";

const VERILATOR_FLAGS =
  `--cc -O3 --x-assign 0 --x-initial 0 --no-timing --timescale 1ps/1ps -Wno-fatal -Wno-lint
  -Wno-style -Werror-PINNOTFOUND --output-split 0 --max-num-width 131072 +1364-2005ext+v --prefix Vdesign --Mdir model
  --top-module ${HARNESS}`.split(/\s+/);
const CXX_FLAGS = ["-std=gnu++17", "-w", "-pthread", "-include", "harness.h"];

interface Toolchain {
  readonly compiler: string;
  readonly includes: readonly string[];
  readonly versions: readonly string[];
}

async function check(command: string, args: readonly string[], cwd?: string): Promise<string> {
  const result = await runTool(command, args, { cwd });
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
  if (Number(/\d+\.\d+/.exec(versions[0])?.[0]) < 5.006) {
    throw new InputError(`${versions[0]} is too old. Install Verilator 5.006 or newer.`);
  }
  return { compiler, versions, includes: [`-I${root}/include`, `-I${root}/include/vltstd`] };
}

function toolchain(): Promise<Toolchain> {
  const [verilator, compiler] = ["verilator", process.env.CXX || "c++"].map(requireTool);
  const key = `${verilator}\n${compiler}`;
  if (!toolchains.has(key)) toolchains.set(key, probe(verilator, compiler));
  return toolchains.get(key)!;
}

const ownFile = (name: string): [string, string] => [
  name,
  readFileSync(new URL(name, import.meta.url), "latin1"),
];
const includeAll = (names: readonly string[]): string => names.map((name) => `#include "${name}"\n`).join("");

function buildRuntime(tools: Toolchain): Promise<string> {
  const files: [string, string][] = [
    ownFile("harness.h"),
    ownFile("harness.cpp"),
    ["runtime.cpp", includeAll(["verilated.cpp", "verilated_threads.cpp", "harness.cpp"])],
  ];
  const flags = [...CXX_FLAGS, ...tools.includes, "-O1", "-c", "runtime.cpp"];
  return cached([tools, flags, files], "runtime.o", async (folder) => {
    writeFiles(folder, files);
    await check(tools.compiler, flags, folder);
  });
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

function glue({ ports }: Plan, traces: boolean): string {
  const table = ports.map(({ kind }, port) =>
    kind === "inout" ? `{AT(d${port}), AT(q${port})}, ` : `{AT(p${port}), AT(p${port})}, `,
  );
  const traced = (text: string): string => (traces ? text : "");
  return `${traced("static VerilatedVcdC* vcd;")}
#define AT(name) {&design->name, sizeof design->name}
static VerilatedContext* context;
static Vdesign* design;
const Port* design_open(const char* trace) {
    context = new VerilatedContext;
    context->threads(1);
    ${traced("context->traceEverOn(true);")}
    design = new Vdesign{context};
    ${traced("design->trace(vcd = new VerilatedVcdC, 99); vcd->open(trace);")}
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
  const cxxFlags = [...CXX_FLAGS, ...tools.includes, "-O2", "-c", "design.cpp"];
  return cached([tools, flags, cxxFlags, all, ownFile("harness.cpp")], "simulator", async (folder) => {
    writeFiles(folder, all);
    const verilated = await runTool("verilator", flags, { cwd: folder });
    if (!verilated.ok)
      throw new InputError(`Verilator cannot compile the Verilog:\n${firstErrors(verilated)}`);
    const units = readdirSync(join(folder, "model")).filter((name) => name.endsWith(".cpp"));
    const parts = [
      ...(traces ? ["verilated_vcd_c.cpp"] : []),
      ...units.sort().map((name) => `model/${name}`),
    ];
    writeFiles(folder, [["design.cpp", includeAll([...parts, "glue.h"])]]);
    const [runtime] = await Promise.all([buildRuntime(tools), check(tools.compiler, cxxFlags, folder)]);
    await check(tools.compiler, ["-pthread", "design.o", runtime, "-o", "simulator"], folder);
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
  return connect("Verilator", plan, program, [setup.trace ?? "", ...numbers.map(String)]);
};
