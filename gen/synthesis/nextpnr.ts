import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import { firstErrors, runTool } from "../tools.js";

export interface RouteOptions {
  /** As nextpnr names them: `hx8k` in `ct256` by default. */
  readonly device?: string;
  readonly package?: string;
  /** For clocks with no constraint of their own: 100 by default. */
  readonly mhz?: number;
  readonly seed?: number;
  /** More arguments, such as `--pcf` and `--asc`. Paths count from the folder. */
  readonly flags?: readonly string[];
}

export interface ClockTiming {
  readonly requiredMHz: number;
  readonly achievedMHz: number;
  /** The slowest path within this clock, a line for each net. */
  readonly criticalPath: string;
}

export interface Routing {
  /** By the name of the clock's net. A clock with no path from register to register is left out. */
  readonly clocks: Readonly<Record<string, ClockTiming>>;
  /** By kind of site. `ICESTORM_LC` is the logic cell. */
  readonly utilization: Readonly<Record<string, { readonly used: number; readonly available: number }>>;
}

interface Step {
  readonly type: string;
  readonly delay: number;
  readonly net?: string;
  readonly to: { readonly cell: string; readonly port: string };
}

interface Report extends Pick<Routing, "utilization"> {
  readonly fmax: Record<string, { achieved: number; constraint: number }>;
  readonly critical_paths: readonly { from: string; to: string; path: readonly Step[] }[];
}

/** Drops what the tools add to the name that the author gave. */
const authorsName = (name: string): string => name.replace(/(_SB_|_?\$(SB_IO|glb)|_(DFF)?LC$|_RAM$).*/, "");

function describePath(path: readonly Step[]): string {
  const lines: { at: number; name: string; carries: number }[] = [];
  let at = 0;
  for (const { delay, net, to } of path) {
    at += delay;
    if (net === undefined) continue;
    const carries = to.port === "CIN" ? 1 : 0;
    const before = lines.at(-1);
    if (carries && before?.carries) Object.assign(before, { at, carries: before.carries + 1 });
    else lines.push({ at, name: `${net.includes("_SB_") ? "logic near " : ""}${authorsName(net)}`, carries });
  }
  const end = path.at(-1)!.to;
  lines.push({ at, name: `into ${end.port} of ${authorsName(end.cell)}`, carries: 0 });
  return lines
    .map(
      ({ at, name, carries }) =>
        `${at.toFixed(1).padStart(5)} ns  ${carries ? `carry chain of ${carries}` : name}`,
    )
    .join("\n");
}

/**
 * Runs nextpnr-ice40, which leaves `nextpnr.json` and `nextpnr.log` in `folder`. Missed timing is a result; a design
 * that does not fit is an `InputError`.
 */
export async function placeAndRoute(
  netlist: string,
  folder: string,
  { device = "hx8k", package: body = "ct256", mhz = 100, seed = 1, flags = [] }: RouteOptions = {},
): Promise<Routing> {
  const args = [
    ...[`--${device}`, "--package", body, "--freq", `${mhz}`, "--seed", `${seed}`, "--timing-allow-fail"],
    ...["--json", resolve(netlist), "--report", "nextpnr.json", "-q", "-l", "nextpnr.log", ...flags],
  ];
  const result = await runTool("nextpnr-ice40", args, { cwd: folder });
  if (!result.ok) throw new InputError(`nextpnr cannot fit the design in ${device}: ${firstErrors(result)}`);
  return readRouting(join(folder, "nextpnr.json"));
}

/** Reads the file of nextpnr's `--report`. */
export function readRouting(path: string): Routing {
  const report = JSON.parse(readFileSync(path, "utf8")) as Report;
  const clocks = Object.entries(report.fmax).map(([net, { achieved, constraint }]) => {
    const within = report.critical_paths.find(({ from, to }) =>
      [from, to].every((end) => end.endsWith(` ${net}`)),
    );
    const criticalPath = within ? describePath(within.path) : "";
    return [authorsName(net), { requiredMHz: constraint, achievedMHz: achieved, criticalPath }] as const;
  });
  return { clocks: Object.fromEntries(clocks), utilization: report.utilization };
}
