import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { counter } from "../../../hdl/lib/counter.js";
import { cached, prune } from "../../../sim/engines/external/cache.js";
import { openSimulation } from "../../../sim/engines/index.js";
import { simulate } from "../../../sim/testbench/index.js";
import { COUNTER_SETUP as setup, descendantsOf, isRunning, scriptFor } from "./processes.js";

let scratch;
beforeEach(() => void (scratch = mkdtempSync(join(tmpdir(), "cache test "))));
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(scratch, { recursive: true });
});

describe("the build cache", () => {
  beforeEach(() => void vi.stubEnv("SCANOUT_CACHE", scratch));
  const writing = (text) => vi.fn(async (folder) => writeFileSync(join(folder, "simulator"), text));

  test("builds each content once, even when asked twice at once", async () => {
    const build = writing("one");
    const paths = await Promise.all([cached("a", "simulator", build), cached("a", "simulator", build)]);
    expect([await cached("a", "simulator", build), paths[1]]).toEqual([paths[0], paths[0]]);
    expect(build).toHaveBeenCalledOnce();
    expect(readFileSync(await cached("b", "simulator", writing("two")), "utf8")).toBe("two");
  });

  test("keeps nothing of a build that fails half way", async () => {
    const failing = async (folder) => {
      await writing("half")(folder);
      throw new Error("disk full");
    };
    await expect(cached("a", "simulator", failing)).rejects.toThrow("disk full");
    expect(readdirSync(join(scratch, "verilator"))).toEqual([]);
    expect(readFileSync(await cached("a", "simulator", writing("whole")), "utf8")).toBe("whole");
  });

  test("drops the least recently used and abandoned builds, and nothing that is not its own", () => {
    const [fresh, stale] = ["a", "b"].map((digit) => digit.repeat(32));
    for (const name of [fresh, stale, "notes.txt"]) writeFileSync(join(scratch, name), "x".repeat(100));
    for (const name of ["scanout-oldone", "scanout-newone"]) mkdirSync(join(scratch, name));
    for (const name of [stale, "notes.txt", "scanout-oldone"]) utimesSync(join(scratch, name), 1000, 1000);
    prune(scratch, 150);
    expect(readdirSync(scratch).sort()).toEqual([fresh, "notes.txt", "scanout-newone"]);
  });
});

const simulatorsOf = (parent) =>
  descendantsOf(parent).flatMap(({ pid, command }) => (/vvp|verilator/.test(command) ? pid : []));

describe.each(["verilator", "icarus"])("%s", (engine) => {
  test("a killed simulator is a clear error", async () => {
    const simulation = await openSimulation(engine, counter(3), setup);
    const [pid, ...others] = simulatorsOf(process.pid);
    expect(others).toEqual([]);
    process.kill(pid, "SIGKILL");
    expect(() => simulation.run("clk", 1e9)).toThrow("simulator has stopped");
    await simulation.close();
  });

  test("the simulator ends when its owner is killed in mid-run", async () => {
    const script = scriptFor(engine, 'process.stdout.write("running", () => simulation.run("clk", 1e15));');
    const owner = spawn(process.execPath, script);
    await once(owner.stdout, "data");
    const simulators = simulatorsOf(owner.pid);
    owner.kill("SIGKILL");
    expect(simulators).toHaveLength(1);
    await vi.waitFor(() => expect(isRunning(simulators[0])).toBe(false), { timeout: 30_000 });
  });

  test("a missing tool says how to install it", async () => {
    vi.stubEnv("PATH", scratch);
    await expect(openSimulation(engine, counter(3), setup)).rejects.toThrow(/apt install.*brew install/);
  });
});

test.skipIf(!existsSync("/dev/full")).each(["builtin", "verilator", "icarus"])(
  "%s names a trace that fills the disk",
  async (engine) => {
    const trace = join(scratch, "waves.vcd");
    symlinkSync("/dev/full", trace);
    // The short run fails only as the file is closed.
    for (const clocks of [2, 20_000])
      await expect(simulate(counter(3), (bench) => bench.tick(clocks), { engine, trace })).rejects.toThrow(
        /cannot write the trace waves\.vcd \(ENOSPC.*make room/,
      );
  },
);
