// The engines as users meet them: whole processes, traced, interrupted and run side by side.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { runTool } from "../../../gen/tools.js";
import { ENGINES } from "../../../sim/engines/index.js";
import { COMMAND, scanout } from "../../cli/run.js";
import { smallMode, studio } from "../harness/fixtures.js";
import { descendantsOf, isRunning, scriptFor } from "./processes.js";

const { folder, put, photo, indexed } = studio();
const keys = {
  system: "overlay",
  mode: smallMode(12, 6),
  graphics: { source: indexed(12, 6, 4) },
  video: { source: photo(5, 3), rect: [0, 0, 12, 6] },
  key: { index: 1 },
};
const scene = put("scene.json", JSON.stringify(keys));
const endless = put("endless.json", JSON.stringify({ ...keys, frames: 10_000 }));
const cache = join(folder, "cache");
const built = () => readdirSync(join(cache, "verilator"));
const PATIENTLY = { timeout: 300_000, interval: 400 };

/** Starts Node in a process group of its own, as a shell would, with a temporary folder of its own. */
function start(args: string[], more = {}) {
  const temporary = join(folder, "temporary");
  mkdirSync(temporary, { recursive: true });
  const env = { ...process.env, ...more, TMPDIR: temporary };
  const child = spawn(process.execPath, args, { env, detached: true });
  let said = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (said += text));
  const ended = once(child, "close").then(([status, signal]) => ({ status, signal, said }));
  /** Waits until it runs a program whose command line matches. */
  const runs = (program: RegExp) =>
    vi.waitUntil(() => descendantsOf(child.pid).find(({ command }) => program.test(command)), PATIENTLY);
  const interrupt = async () => {
    const others = descendantsOf(child.pid);
    process.kill(-child.pid, "SIGINT");
    const result = await ended;
    await vi.waitUntil(() => !others.some(({ pid }) => isRunning(pid)), { timeout: 5000 });
    expect(readdirSync(temporary).filter((name) => !name.startsWith("tsx-"))).toEqual([]);
    return result;
  };
  return { ended, runs, interrupt };
}

test.each(ENGINES)("the overlay runs on %s, and GTKWave reads its trace", async (engine) => {
  const cwd = join(folder, engine);
  expect(scanout("cosim", scene, "-o", cwd, "--engine", engine, "--trace")).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(await runTool("vcd2fst", ["trace.vcd", "trace.fst"], { cwd })).toMatchObject({
    ok: true,
    stderr: "",
  });
  await runTool("fst2vcd", ["-f", "trace.fst", "-o", "back.vcd"], { cwd });
  const vcd = readFileSync(join(cwd, "back.vcd"), "latin1");
  const [, code] = /\$var \w+ 1 (\S+) screen_de /.exec(vcd);
  // A pulse for each line of the frame.
  expect(vcd.split(`\n1${code}\n`).length).toBeGreaterThan(6);
  expect(vcd).toContain("$scope module video_layer $end");
});

test("Ctrl-C in a build leaves nothing, and two runs can then fill the cache side by side", async () => {
  const script = scriptFor(
    "verilator",
    `simulation.run("clk", 5); console.log(simulation.get("count")); await simulation.close();`,
  );
  // Without optimisation, the three builds of the runtime cost half as much.
  const compiler = put("compiler", '#!/bin/sh\nexec c++ "$@" -O0\n');
  chmodSync(compiler, 0o755);
  const build = () => start(script, { SCANOUT_CACHE: cache, CXX: compiler });
  const first = build();
  await first.runs(/part\.cpp/);
  expect(await first.interrupt()).toEqual({ status: null, signal: "SIGINT", said: "" });
  expect(built()).toEqual([]);

  const results = await Promise.all([build().ended, build().ended]);
  expect(results).toEqual(Array(2).fill({ status: 0, signal: null, said: "2n\n" }));
  expect(
    built()
      .map((name) => name.replace(/^[0-9a-f]{32}/, "hash"))
      .sort(),
  ).toEqual(["hash", "hash.o"]);
});

const frame = join(folder, "stopped", "frame-0000.png");
const startIcarus = () =>
  start([COMMAND, "sim", endless, "-o", join(folder, "stopped"), "--engine", "icarus"]);

test("Ctrl-C in a run ends the simulator too, quietly", async () => {
  const command = startIcarus();
  await command.runs(/vvp -n/);
  expect(await command.interrupt()).toMatchObject({ signal: "SIGINT", said: "" });
  expect(existsSync(frame)).toBe(false);
});

test("a killed simulator fails the command in one line", async () => {
  const command = startIcarus();
  process.kill((await command.runs(/vvp -n/)).pid, "SIGKILL");
  const { status, said } = await command.ended;
  expect([status, said]).toEqual([
    1,
    expect.stringMatching(/^scanout: The Icarus simulator has stopped.*\n$/),
  ]);
  expect(existsSync(frame)).toBe(false);
});
