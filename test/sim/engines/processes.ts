import { execFileSync } from "node:child_process";

/** The processes that `ancestor` has started, and those that they have. */
export function descendantsOf(ancestor: number): { pid: number; command: string }[] {
  const all = execFileSync("ps", ["-A", "-o", "pid=,ppid=,args="], { encoding: "utf8" })
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .map(([pid, parent, ...words]) => ({
      pid: Number(pid),
      parent: Number(parent),
      command: words.join(" "),
    }));
  const below = (pid: number) =>
    all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...below(child.pid)]);
  return below(ancestor);
}

export function isRunning(pid: number): boolean {
  try {
    return !execFileSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).startsWith("Z");
  } catch {
    return false;
  }
}

export const COUNTER_SETUP = { clocks: [{ port: "clk", period: 1000 }] };

/** The arguments with which Node opens an enabled counter of 3 as `simulation`, and then runs `code`. */
export function scriptFor(engine: string, code: string): string[] {
  const url = (path) => JSON.stringify(new URL(`../../../${path}`, import.meta.url).href);
  const script = `const { counter } = await import(${url("hdl/lib/counter.ts")});
    const { openSimulation } = await import(${url("sim/engines/index.ts")});
    const simulation = await openSimulation("${engine}", counter(3), ${JSON.stringify(COUNTER_SETUP)});
    simulation.set("enable", 1n);
    ${code}`;
  return ["--import", "tsx", "--input-type=module", "-e", script];
}
