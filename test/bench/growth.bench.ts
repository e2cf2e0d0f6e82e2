// Elaborating and emitting a design ten times as large must take at most 12 times the time and memory.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { toVerilog } from "../../gen/verilog/index.js";
import { anyOf, type Builder, input, module, output, type Value } from "../../hdl/core/index.js";
import { counter } from "../../hdl/lib/counter.js";
import { overlay } from "../../hdl/systems/overlay/index.js";

// A much smaller design fits in V8's young heap, and pays for no full collection.
const [SMALL, FACTOR, TARGET, TRIES] = [2000, 10, 12, 3];

const range = (size: number): number[] => [...new Array(size).keys()];

/** Each grows in one way. */
const SHAPES: Record<string, (size: number, a: Value, m: Builder) => Value> = {
  "one expression": (size, a) => anyOf(range(5 * size).map((at) => a.eq(at % 2 ** 16))),
  registers: (size, a, m) =>
    range(size).reduce((last, at) => m.stage(`r${at}`, last.add(a), { reset: 0 }), a),
  instances: (size, a, m) => {
    const part = counter(5);
    return range(size).reduce<Value>((enable, at) => m.instance(`c${at}`, part, { enable }).wrap, a.bit(0));
  },
  modules: (size, a, m) =>
    range(size / 4).reduce<Value>(
      (enable, at) => m.instance(`c${at}`, counter(at + 2), { enable }).wrap,
      a.bit(0),
    ),
  "register file": (size, a, m) => {
    const registers = range(size).map((at) => m.reg(`r${at}`, 16));
    const read = m.reg("read", 16);
    m.switch(
      a,
      registers.map((register, at) => [at, () => (register.set(a), read.set(register))]),
    );
    return read;
  },
  memories: (size, a, m) =>
    range(size).reduce((last, at) => {
      const ram = m.memory(`m${at}`, { width: 16, depth: 4 });
      ram.write(a.truncate(2), last);
      return m.stage(`r${at}`, ram.read(a.slice(3, 2)));
    }, a),
  "ports of one instance": (size, a, m) => {
    const ports = { in: input(range(size).map(() => 1)), out: output(range(size).map(() => 1)) };
    const part = module("part", ports, (io) => io.out.forEach((out, at) => out.set(io.in[at].not())));
    return anyOf(m.instance("inner", part, { in: range(size).map((at) => a.bit(at % 16)) }).out);
  },
};

function cpuMilliseconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** The least CPU time of a few tries, and the heap that the netlist and its Verilog keep. */
function measure(shape: string, size: number): { time: number; memory: number } {
  const heap = (): number => (gc!(), process.memoryUsage().heapUsed / 2 ** 20);
  const kept: unknown[] = [];
  const build = (): void => {
    const top = module("top", { a: input(16), out: output(1) }, (io, m) =>
      io.out.set(SHAPES[shape](size, io.a, m).parity()),
    );
    kept.push(top, toVerilog(top));
  };
  const before = heap();
  const times = range(TRIES).map(() => ((kept.length = 0), heap(), cpuMilliseconds(build)));
  const full = heap();
  kept.length = 0;
  return { time: Math.min(...times), memory: full - Math.min(before, heap()) };
}

if (globalThis.gc === undefined) {
  const flags = [...process.execArgv, "--expose-gc", "--enable-source-maps", "--single-threaded-gc"];
  execFileSync(process.execPath, [...flags, fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: "inherit",
  });
} else {
  let top = counter(2) as Parameters<typeof toVerilog>[0];
  const elaborating = cpuMilliseconds(() => (top = overlay()));
  const emitting = cpuMilliseconds(() => toVerilog(top));
  console.log(
    `overlay, from cold: ${elaborating.toFixed(0)} ms of CPU to elaborate, ${emitting.toFixed(0)} to emit`,
  );
  for (const shape of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SHAPES)) {
    // The large one first, so that the small one is not slowed by code that is still cold.
    const [large, small] = [SMALL * FACTOR, SMALL].map((size) => measure(shape, size));
    const figures = (["time", "memory"] as const).map((key) => {
      const ratio = large[key] / small[key];
      const amounts = `${small[key].toFixed(1)} to ${large[key].toFixed(1)} ${key === "time" ? "ms" : "MB"}`;
      return `${key} ${amounts}, x${ratio.toFixed(1)} (target ${TARGET}) ${ratio <= TARGET ? "met" : "missed"}`;
    });
    console.log(`${shape}: ${figures.join("; ")}`);
  }
}
