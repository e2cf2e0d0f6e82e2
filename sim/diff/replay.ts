// Plays a suspected difference on the Verilog of both versions in Icarus, which shares nothing with the prover.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Both, both, type Miter } from "../../gen/diff/miter.js";
import { parametersOf } from "../../gen/diff/summary.js";
import { sourceName, type Version } from "../../gen/diff/version.js";
import { follow, type Stimulus } from "../../gen/formal/aig.js";
import type { FlatDesign } from "../../gen/formal/flatten.js";
import { toVcd, type Wave } from "../../gen/formal/waves.js";
import { bitName } from "../../gen/formal/world.js";
import { type Modules, numberIn } from "../../gen/formal/yosys.js";
import { findTool, firstErrors, inScratch, installHint, runTool } from "../../gen/tools.js";

export interface Counterexample {
  /** Counted from 0, the opening reset. */
  readonly clock: number;
  /** The outputs that differ then. */
  readonly outputs: readonly string[];
  /** A heading, then a row for each signal that matters, with its last few values. */
  readonly table: readonly (readonly string[])[];
  readonly vcd: string;
}

const SHOWN_STEPS = 8;
const SHOWN_INPUTS = 16;
const SIMULATOR_MILLISECONDS = 120_000;

/** An input's binary digits in each step. A clock's are 1 where it has an edge at the end of the step. */
interface Input extends Wave {
  /** The bits that are clocks, and whether each only changes, where others pulse. */
  readonly clocks: ReadonlyMap<number, boolean>;
}

function inputsOf({ world, ports }: Miter, stimulus: Stimulus): Map<string, Input> {
  const widths = new Map<string, number>();
  for (const [name, { direction, bits }] of ports.flatMap((side) => Object.entries(side)))
    if (direction === "input") widths.set(name, Math.max(bits.length, widths.get(name) ?? 0));
  const { falls } = world.options;
  const names = [...widths].map(([name, width]) =>
    Array.from({ length: width }, (_, index) => bitName(name, index)),
  );
  const bits = names.map((port) => port.map((bit) => (falls.has(bit) ? world.ticks(bit) : world.input(bit))));
  const steps = follow(world.aig, stimulus, (runs) => bits.map((port) => runs.read(port)));
  return new Map(
    [...widths].map(([name, width], port) => {
      const clocks = new Map(
        names[port].flatMap((bit, index) => (falls.has(bit) ? [[index, falls.get(bit)!] as const] : [])),
      );
      const values = steps.map((step) => step[port].toString(2).padStart(width, "0"));
      return [
        name,
        { path: ["inputs", name], width, values, clocks, pulses: width === 1 && clocks.size > 0 },
      ];
    }),
  );
}

const escaped = (name: string): string => `\\${name} `;
const reference = (path: string): string =>
  [
    "dut",
    ...path
      .split(".")
      .map((part) =>
        part.replace(/^(.+?)((?:\[\d+\])*)$/, (_, name: string, index: string) => escaped(name) + index),
      ),
  ].join(".");

/** What the Verilog leaves unknown starts at 0, as in the search. */
const presets = ({ registers, memories }: FlatDesign): string[] => [
  ...[...registers].map(
    ([path, digits]) => `${reference(path)} = ${digits.length}'b${digits.replaceAll("x", "0")};`,
  ),
  ...memories.map(({ path, cell }) => {
    const [first, word] = [numberIn(cell, "OFFSET"), `${reference(path)}[i]`];
    return `for (i = ${first}; i < ${first + numberIn(cell, "SIZE")}; i = i + 1) if (^${word} === 1'bx) ${word} = 0;`;
  }),
];

/** The files through which the bench is driven and answers: a line of binary digits for each step. */
interface Exchange {
  readonly steps: string;
  readonly log: string;
}

function testbench(
  modules: Modules,
  top: string,
  miter: Miter,
  inputs: ReadonlyMap<string, Input>,
  first: readonly string[],
  { steps, log }: Exchange,
): string {
  // All inputs lie in one vector, the first at the top, above a spare bit for a module that has none.
  const lowest = new Map<string, number>();
  let [width, clocks, pulses] = [1, 0n, 0n];
  for (const [name, input] of [...inputs].reverse()) {
    lowest.set(name, width);
    for (const [index, toggles] of input.clocks) {
      clocks |= 1n << BigInt(width + index);
      if (!toggles) pulses |= 1n << BigInt(width + index);
    }
    width += input.width;
  }
  const ports = Object.entries(modules.get(top)!.ports).map(([name, { bits, direction }], index) => ({
    name,
    net: `p${index}`,
    range: `[${bits.length - 1}:0]`,
    driver: direction === "input" ? ` = pins[${lowest.get(name)} +: ${bits.length}]` : "",
  }));
  const parameters = Object.entries(parametersOf(modules, top)).map(
    ([key, value]) =>
      `.${escaped(key)}(${/^[01xz]+$/.test(value) ? `${value.length}'${value.length === 32 ? "s" : ""}b${value}` : JSON.stringify(value)})`,
  );
  const outputs = miter.outputs.map((name) => ports.find((port) => port.name === name)!.net);
  return [
    "`timescale 1ns/1ps",
    "module scanout_replay;",
    `localparam CLOCKS = ${width}'h${clocks.toString(16)}, PULSES = ${width}'h${pulses.toString(16)};`,
    "integer i, steps, log;",
    `reg [${width - 1}:0] pins, step;`,
    ...ports.map(({ net, range, driver }) => `wire ${range} ${net}${driver};`),
    `${escaped(sourceName(modules, top))} ${parameters.length > 0 ? `#(${parameters.join(", ")})` : ""}`,
    `dut (${ports.map(({ name, net }) => `.${escaped(name)}(${net})`).join(", ")});`,
    `initial begin log = $fopen(${JSON.stringify(log)}, "w");`,
    `steps = $fopen(${JSON.stringify(steps)}, "r");`,
    "pins = pins & ~CLOCKS;",
    "#50 ;",
    ...first,
    'while ($fscanf(steps, "%b", step) == 1) begin',
    "pins = (pins & CLOCKS) | (step & ~CLOCKS);",
    `#40 $fdisplay(log, "${outputs.map(() => "%b").join(" ")}", ${outputs.join(", ")});`,
    "pins = pins ^ (step & CLOCKS);",
    "#30 pins = pins ^ (step & PULSES);",
    "#30 ; end",
    "$fclose(log); $finish; end",
    "endmodule",
    "",
  ].join("\n");
}

/** A line for each step, with the digits of each output, or why there are none. */
const simulate = (
  version: Version,
  modules: Modules,
  top: string,
  miter: Miter,
  design: FlatDesign,
  inputs: Map<string, Input>,
  length: number,
) =>
  inScratch(async (scratch): Promise<string[] | string> => {
    const [bench, program, steps, log] = ["bench.v", "bench.vvp", "inputs.txt", "outputs.txt"].map((name) =>
      join(scratch, name),
    );
    const waves = [...inputs.values()];
    const lines = Array.from(
      { length },
      (_, step) => `${waves.map(({ values }) => values[step]).join("")}0\n`,
    );
    writeFileSync(steps, lines.join(""));
    const options = { cwd: version.folder, timeout: SIMULATOR_MILLISECONDS };
    const compile = (first: readonly string[]) => {
      writeFileSync(bench, testbench(modules, top, miter, inputs, first, { steps, log }));
      const flags = [
        version.isSystemVerilog ? "-g2012" : "-g2005",
        "-grelative-include",
        "-I.",
        "-DSYNTHESIS",
      ];
      const sources = version.sourcesFor([sourceName(modules, top)]);
      return runTool(
        "iverilog",
        [...flags, "-s", "scanout_replay", "-o", program, bench, ...sources],
        options,
      );
    };
    let result = await compile(presets(design));
    // Icarus and Yosys may name an unnamed block differently. Then its registers start at x, which never counts as a difference.
    if (!result.ok) result = await compile([]);
    if (result.ok) result = await runTool("vvp", ["-n", program], options);
    if (!result.ok || !existsSync(log))
      return `Icarus cannot run ${version.label}: ${firstErrors(result, 1)}`;
    return readFileSync(log, "utf8").split("\n").filter(Boolean);
  });

const hex = (digits: string): string => (/^[01]+$/.test(digits) ? BigInt(`0b${digits}`).toString(16) : "x");

function knownToDiffer(before = "x", after = "x"): boolean {
  const width = Math.max(before.length, after.length);
  const [a, b] = [before, after].map((digits) => digits.padStart(width, "0"));
  return [...a].some((digit, index) => ["01", "10"].includes(digit + b[index]));
}

/** The difference as the simulator shows it, or why it shows none. */
export async function replay(
  versions: Both<Version>,
  modules: Both<Modules>,
  top: string,
  { miter, stimulus }: { miter: Miter; stimulus: Stimulus },
): Promise<Counterexample | string> {
  if (!findTool("iverilog"))
    return `a difference was found, but its replay needs iverilog. ${installHint("iverilog")}`;
  const inputs = inputsOf(miter, stimulus);
  const [before, after] = await Promise.all(
    both(versions, (version, side) =>
      simulate(version, modules[side], top, miter, miter.designs[side], inputs, stimulus.length),
    ),
  );
  if (typeof before === "string") return before;
  if (typeof after === "string") return after;
  const { stepsPerClock, options } = miter.world;
  const opening = options.resets.size > 0 ? stepsPerClock : 0;
  const differing = (step: number): string[] => {
    if (before[step] === after[step]) return [];
    const [was, is] = [before[step], after.at(step) ?? ""].map((line) => line.split(" "));
    return miter.outputs.filter((_, index) => knownToDiffer(was[index], is[index]));
  };
  const last = before.findIndex((_, step) => step >= opening && differing(step).length > 0);
  if (last < 0) {
    const unknown = before.findIndex((digits, step) => step >= opening && digits !== after[step]);
    return unknown < 0
      ? "the simulator does not confirm the difference that the search found"
      : `an output is x in only one version, at clock ${unknown}`;
  }

  const outputWaves = (name: string, start = 0): Wave[] =>
    [before, after].map((steps, side) => {
      const values = steps.slice(start, last + 1).map((line) => line.split(" ")[miter.outputs.indexOf(name)]);
      return { path: [side ? "new" : "old", name], width: values[0].length, values };
    });
  const inputWaves = [...inputs.values()].map((wave) => ({
    ...wave,
    values: wave.values.slice(0, last + 1),
  }));
  const from = Math.max(0, last + 1 - SHOWN_STEPS);
  const row = (label: string, { values }: Wave): string[] => [label, ...values.slice(-SHOWN_STEPS).map(hex)];
  const telling = inputWaves.filter(({ values, pulses }) =>
    values.slice(from).some((digits) => digits.includes(pulses ? "0" : "1")),
  );
  const table = [
    ["clock", ...before.slice(from, last + 1).map((_, index) => String(from + index))],
    ...telling.slice(0, SHOWN_INPUTS).map((wave) => row(wave.path[1], wave)),
    ...differing(last).flatMap((name) =>
      outputWaves(name, from).map((wave) => row(`${name} (${wave.path[0]})`, wave)),
    ),
  ];
  return {
    clock: last,
    outputs: differing(last),
    table,
    vcd: toVcd([...inputWaves, ...miter.outputs.flatMap((name) => outputWaves(name))]),
  };
}
