// Verilator at its best, for comparison: the generated Verilog, a plain C++ clock loop and no harness.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { firstErrors, runTool } from "../../gen/tools.js";
import { toVerilog } from "../../gen/verilog/index.js";
import type { Module } from "../../hdl/core/module.js";
import type { Setup } from "../../sim/engines/engine.js";
import { writeFiles } from "../../sim/engines/external/sources.js";

/** A call of a `Simulation`. */
export type Call = ["set", string, bigint] | ["run", string, number] | ["push", number, Uint32Array];

/** Seconds on the wall, and of CPU. */
export interface Times {
  wall: number;
  cpu: number;
}

export async function mustRun(command: string, args: string[], cwd?: string, env = {}): Promise<string> {
  const result = await runTool(command, args, { cwd, env });
  if (!result.ok) throw new Error(`${command} failed:\n${firstErrors(result)}`);
  return result.stdout.trim();
}

const each = <T>(items: readonly T[], text: (item: T, index: number) => string): string =>
  items.map(text).join("\n");

/** One evaluation for each instant: a clock falls when another rises, unless it must rise again first. */
function clockLoop(top: Module, { clocks, feeds, taps }: Required<Setup>, calls: readonly Call[]): string {
  const numberOf = (clock: string): number => clocks.findIndex(({ port }) => port === clock);
  const widthOf = (port: string): number => top.netlist.ports.find(({ name }) => name === port)!.node.width;
  const [screen] = taps;
  const pins = screen.ports.reduce((all, port) => `(${all}) << ${widthOf(port)} | top->${port}`, "0u");
  const step = ([call, target, value]: Call): string => {
    if (call === "set") return `top->${target} = ${value}; top->eval();`;
    if (call === "run") return `run(${numberOf(target)}, ${value});`;
    return `end${target} += ${value.length}; offer${target}();`;
  };
  return `#include <chrono>
#include <fstream>
static Vtop* top;
static uint32_t sum;
${each(clocks, ({ period, phase = 0 }, n) => `static uint64_t rise${n} = ${phase + period};`)}
${each(
  feeds,
  ({ valid, data }, n) => `static uint32_t *next${n}, *end${n}, idle${n};
static void offer${n}() {
  const bool offered = top->${valid} = next${n} != end${n} && !idle${n};
  ${each(data, (port, index) => `top->${port} = offered ? next${n}[${index}] : 0;`)}
}`,
)}
static __attribute__((noinline)) void run(int clock, int edges) {
  while (edges) {
    const uint64_t now = std::min({${clocks.map((_, n) => `rise${n}`).join(", ")}});
    const bool rose[] = {${clocks.map((_, n) => `rise${n} == now`).join(", ")}};
    const bool mustFall = ${clocks.map(({ port }, n) => `(rose[${n}] & top->${port})`).join(" | ")};
    if (mustFall) { ${clocks.map(({ port }) => `top->${port} = 0;`).join(" ")} top->eval(); }
    if (rose[${numberOf(screen.clock)}]) sum = sum * 31 + (${pins});
    ${each(feeds, ({ clock, valid, ready }, n) => `const bool moves${n} = rose[${numberOf(clock)}] && top->${valid} && top->${ready};`)}
    ${each(clocks, ({ port, period }, n) => `top->${port} = rose[${n}]; rise${n} += rose[${n}] * ${period};`)}
    top->eval();
    ${each(
      feeds,
      (
        { clock, data },
        n,
      ) => `if (moves${n}) { idle${n} = next${n}[${data.length}]; next${n} += ${data.length + 1}; offer${n}(); }
    else if (idle${n} && rose[${numberOf(clock)}]) { idle${n}--; offer${n}(); }`,
    )}
    edges -= rose[clock];
  }
}
static uint32_t* load(const char* name) {
  std::ifstream file(name, std::ios::ate);
  const size_t bytes = file.tellg();
  uint32_t* words = new uint32_t[bytes / 4];
  file.seekg(0).read(reinterpret_cast<char*>(words), bytes);
  return words;
}
int main() {
  Verilated::defaultContextp()->threads(1);
  top = new Vtop;
  top->eval();
  ${each(feeds, (_, n) => `next${n} = end${n} = load("feed${n}");`)}
  const auto began = std::chrono::steady_clock::now();
  const clock_t ticks = clock();
  ${each(calls, step)}
  printf("%u %f %f\\n", sum, std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count(),
         double(clock() - ticks) / CLOCKS_PER_SEC);
}
`;
}

/** Builds a program that makes `calls`. Running it gives the checksum of the first tap, and the seconds taken. */
export async function buildBare(
  folder: string,
  top: Module,
  setup: Required<Setup>,
  calls: readonly Call[],
): Promise<() => Promise<Times & { sum: number }>> {
  const verilog = toVerilog(top);
  writeFiles(folder, verilog);
  const flags =
    "--cc -O3 --x-assign fast --x-initial fast --noassert --output-split 0 --prefix Vtop --Mdir model";
  await mustRun("verilator", [...flags.split(" "), "--top-module", top.name, ...verilog.keys()], folder);
  setup.feeds.forEach((_, feed) => {
    const pushed = calls.flatMap((call) =>
      call[0] === "push" && call[1] === feed ? Buffer.from(call[2].buffer) : [],
    );
    writeFileSync(join(folder, `feed${feed}`), Buffer.concat(pushed));
  });
  // As one whole program, so that the compiler may inline across the loop, the model and the runtime.
  const model = readdirSync(join(folder, "model")).filter((name) => name.endsWith(".cpp"));
  const includes = each(["verilated.cpp", "verilated_threads.cpp", ...model], (name) => `#include "${name}"`);
  writeFileSync(join(folder, "main.cpp"), `${includes}\n${clockLoop(top, setup, calls)}`);
  const root = await mustRun("verilator", ["--getenv", "VERILATOR_ROOT"]);
  const options =
    "-std=gnu++17 -w -O3 -march=native -fwhole-program -fno-stack-protector -pthread -Imodel main.cpp -o bare";
  await mustRun("c++", [...options.split(" "), `-I${root}/include`, `-I${root}/include/vltstd`], folder);
  return async () => {
    const [sum, wall, cpu] = (await mustRun(join(folder, "bare"), [], folder)).split(" ").map(Number);
    return { sum, wall, cpu };
  };
}
