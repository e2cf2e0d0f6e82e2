// The work of `scanout doctor`.
import { findTool, firstErrors, installHint, runTool } from "../gen/tools.js";
import { compilerName, isVerilatorTooOld, LEAST_VERILATOR } from "../sim/engines/external/verilator.js";

/** `asks` are the arguments that make it print its version; some tools have none. */
const TOOLS: readonly { command: string; asks?: string; use: string }[] = [
  { command: "verilator", asks: "--version", use: "cosim on the generated Verilog" },
  { command: compilerName(), asks: "--version", use: "compiling what Verilator writes" },
  { command: "iverilog", asks: "-V", use: "--engine icarus, and diff --prove" },
  { command: "ffmpeg", asks: "-version", use: "video sources" },
  { command: "yosys", asks: "-V", use: "build, prove and diff" },
  { command: "yosys-abc", use: "quicker proofs" },
  { command: "z3", asks: "--version", use: "the proofs that ABC leaves open" },
  { command: "nextpnr-ice40", asks: "--version", use: "iCE40 place and route" },
  { command: "icepack", use: "iCE40 bitstreams" },
  { command: "nextpnr-ecp5", asks: "--version", use: "ECP5 place and route" },
  { command: "ecppack", use: "ECP5 bitstreams" },
  { command: "nextpnr-himbaechel", asks: "--version", use: "Gowin place and route" },
  { command: "gowin_pack", use: "Gowin bitstreams" },
  { command: "vivado", use: "Xilinx bitstreams" },
];

/** The packages that bring compiled code, and so may not load on a platform or from a copied node_modules. */
const PACKAGES = [
  { name: "sharp", use: "pictures", load: () => import("../sim/media/still.js") },
  { name: "serialport", use: "load", load: () => import("serialport") },
];

const PATIENCE_MS = 20_000;

interface Finding {
  readonly name: string;
  readonly status: "ok" | "missing" | "broken" | "too old";
  readonly use: string;
  readonly version?: string;
  readonly path?: string;
  readonly mend?: string;
}

async function examineTool({ command: name, asks, use }: (typeof TOOLS)[number]): Promise<Finding> {
  const path = findTool(name);
  if (!path) return { name, status: "missing", use, mend: installHint(name) };
  if (!asks) return { name, status: "ok", use, path };
  const broken = (reason: string): Finding => {
    return {
      name,
      status: "broken",
      use,
      path,
      mend: `${path} ${asks} fails (${reason}). ${installHint(name)}`,
    };
  };
  const result = await runTool(name, [asks], { timeout: PATIENCE_MS }).catch((error: Error) => error);
  if (result instanceof Error) return broken(result.message);
  if (!result.ok) return broken(firstErrors(result, 1));
  // A distribution's own number, as in "c++ (Debian 12.2.0-14) 12.2.0", starts with the tool's.
  const version = /\d+(\.\d+)+/.exec(result.stdout + result.stderr)?.[0];
  if (name === "verilator" && isVerilatorTooOld(result.stdout))
    return { name, status: "too old", use, version, path, mend: `Install ${LEAST_VERILATOR} or newer.` };
  return { name, status: "ok", use, version, path };
}

async function examinePackage({ name, use, load }: (typeof PACKAGES)[number]): Promise<Finding> {
  try {
    await load();
    return { name, status: "ok", use };
  } catch (error) {
    const mend = `${(error as Error).message.split("\n")[0]}. Remove node_modules and run "npm install".`;
    return { name, status: "broken", use, mend };
  }
}

export async function runDoctor({ json }: { json?: boolean }): Promise<void> {
  const { versions, execPath } = process;
  const findings: Finding[] = [
    { name: "node", status: "ok", use: "gen, sim and tests", version: versions.node, path: execPath },
    ...(await Promise.all([...PACKAGES.map(examinePackage), ...TOOLS.map(examineTool)])),
  ];
  // Every tool is optional, but one that is there will be chosen, and must work.
  if (findings.some(({ status }) => status !== "ok" && status !== "missing")) process.exitCode = 1;
  if (json) return console.log(JSON.stringify({ tools: findings }, undefined, 2));
  for (const { name, status, version = "", use, mend } of findings)
    console.log(
      `${status.padEnd(8)}${name.padEnd(18)} ${version.padEnd(8)} ${use}${mend ? `. ${mend}` : ""}`,
    );
}
