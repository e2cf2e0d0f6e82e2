// The engines against Verilator at its best, on the example overlay scene. Times are the least of several turns, on the
// wall and of CPU; on a busy machine only the second means much. Linux only.
// `npx tsx test/bench/engines.bench.ts speed` or `edit` runs one half.
import { appendFileSync, cpSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { designOf } from "../../gen/catalog/index.js";
import { driverOf } from "../../sim/drivers/index.js";
import { BatchedSimulation } from "../../sim/engines/batched.js";
import { openSimulation } from "../../sim/engines/index.js";
import { play } from "../../sim/harness/play.js";
import { loadScene } from "../../sim/scene/index.js";
import { inScratch } from "../../gen/tools.js";
import { buildBare, type Call, mustRun, type Times } from "./bare-verilator.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SCENE = join(ROOT, "examples/overlay.json");
const TURNS = 11;

const [AT_LEAST, AT_MOST] = ["at least", "at most"];

function judge(figure: string, over: Times, under: Times, bound: string, target: number): void {
  const verdicts = (["wall", "cpu"] as const).map((kind) => {
    const ratio = over[kind] / under[kind];
    return `${kind} ${ratio.toFixed(2)} ${(bound === AT_LEAST ? ratio >= target : ratio <= target) ? "met" : "missed"}`;
  });
  console.log(`${figure} (${bound} ${target}): ${verdicts.join(", ")}`);
}

const show = (name: string, { wall, cpu }: Times): void =>
  console.log(`  ${name}: ${wall.toFixed(2)} s, ${cpu.toFixed(2)} s of CPU`);

const leastOf = (turns: readonly Times[]): Times => ({
  wall: Math.min(...turns.map(({ wall }) => wall)),
  cpu: Math.min(...turns.map(({ cpu }) => cpu)),
});

/** CPU time counts all our threads, and the child processes that end meanwhile. */
async function timed(job: () => Promise<unknown>): Promise<Times> {
  const now = (): Times => {
    const ticks = readFileSync("/proc/self/stat", "utf8").split(") ")[1].split(" ").slice(11, 15);
    return {
      wall: performance.now() / 1000,
      cpu: ticks.reduce((sum, count) => sum + Number(count), 0) / 100,
    };
  };
  const began = now();
  await job();
  const ended = now();
  return { wall: ended.wall - began.wall, cpu: ended.cpu - began.cpu };
}

/** The setup that playing a scene gives its simulator, and the calls that it makes. */
async function record(scene) {
  const calls: Call[] = [];
  const { prototype } = BatchedSimulation;
  const originals = { set: prototype.set, run: prototype.run, push: prototype.push };
  let plan;
  for (const [name, original] of Object.entries(originals)) {
    prototype[name] = function (target, value) {
      plan = this.plan;
      calls.push([name, target, name === "push" ? value.slice() : value] as Call);
      original.call(this, target, value);
    };
  }
  const { cycles } = await play(scene, { engine: "builtin" }, () => {});
  Object.assign(prototype, originals);
  const port = (number) => plan.ports[number]?.name;
  const clock = (number) => port(plan.clocks[number].port);
  const setup = {
    clocks: plan.clocks.map((each) => ({ ...each, port: port(each.port) })),
    feeds: plan.feeds.map((feed) => ({
      clock: clock(feed.clock),
      valid: port(feed.valid),
      ready: port(feed.ready),
      data: feed.data.map(port),
    })),
    taps: plan.taps.map((tap) => ({
      clock: clock(tap.clock),
      when: port(tap.when),
      ports: tap.ports.map(port),
    })),
  };
  return { calls, setup, cycles };
}

function checksum(sum: number, records: Uint32Array): number {
  for (let index = 0; index < records.length; index++) sum = (Math.imul(sum, 31) + records[index]) | 0;
  return sum;
}

async function replay(simulation, calls: readonly Call[]) {
  let sum = 0;
  const times = await timed(async () => {
    for (const [name, target, value] of calls) {
      simulation[name](target, value);
      sum = checksum(sum, simulation.take(0));
    }
    await simulation.close();
  });
  return { ...times, sum: sum >>> 0 };
}

async function speed(folder: string): Promise<void> {
  const scene = await loadScene(SCENE);
  const { top } = designOf(scene.system, driverOf(scene).optionsFor(scene));
  const { calls, setup, cycles } = await record(scene);
  const runs = {
    bare: await buildBare(folder, top, setup, calls),
    verilator: async () => replay(await openSimulation("verilator", top, setup), calls),
    builtin: async () => replay(await openSimulation("builtin", top, setup), calls),
  };
  const turns = { bare: [], verilator: [], builtin: [] };
  for (let turn = 0; turn < TURNS; turn++)
    for (const [name, run] of Object.entries(runs)) turns[name].push(await run());
  const sums = new Set(Object.values(turns).flatMap((all) => all.map(({ sum }) => sum)));
  if (sums.size !== 1) throw new Error(`The simulators' pins differ: checksums ${[...sums].join(", ")}`);
  const [bare, verilator, builtin] = Object.values(turns).map(leastOf);
  console.log(`Simulating ${cycles} pixel clocks`);
  for (const [name, times] of Object.entries({ bare, verilator, builtin })) show(name, times);
  judge("Speed of builtin over bare Verilator", bare, builtin, AT_LEAST, 1.5);
  judge("Speed of Verilator in our harness over bare", bare, verilator, AT_LEAST, 0.8);
}

/** Times whole commands in a copy of the package, each after an edit to the design's source. */
async function edit(folder: string): Promise<void> {
  for (const name of ["cli", "gen", "hdl", "sim", "package.json"])
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const time = (engine: string): Promise<Times> => {
    appendFileSync(join(folder, "hdl/systems/overlay/core.ts"), "// An edit.\n");
    rmSync(join(folder, "cache/verilator"), { recursive: true, force: true });
    const command = ["cli/scanout.js", "sim", SCENE, "-o", "out", "--engine", engine];
    return timed(() => mustRun(process.execPath, command, folder, { SCANOUT_CACHE: join(folder, "cache") }));
  };
  console.log("From an edit to the first frame");
  show("builtin, first run after installing", await time("builtin"));
  const verilator = await time("verilator");
  const turns = [];
  for (let turn = 0; turn < TURNS; turn++) turns.push(await time("builtin"));
  show("Verilator, nothing built", verilator);
  show("builtin", leastOf(turns));
  judge("Time of builtin over cold Verilator", leastOf(turns), verilator, AT_MOST, 0.1);
}

for (const half of [speed, edit]) if ([undefined, half.name].includes(process.argv[2])) await inScratch(half);
