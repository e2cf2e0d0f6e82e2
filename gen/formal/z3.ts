// Asks z3, through yosys-smtbmc, whether a bit can ever be high.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import { firstErrors, inScratch, requireTool, runTool, type ToolResult } from "../tools.js";
import type { Answer, Question } from "./abc.js";
import { type Aig, type Bit, type Cone, not, type Stimulus } from "./aig.js";
import { runYosys } from "./yosys.js";

function verilog(aig: Aig, target: Bit, { inputs, latches, gates }: Cone): string {
  const name = (bit: Bit): string => (bit < 2 ? `1'b${bit}` : `${bit & 1 ? "!" : ""}n${bit >> 1}`);
  return [
    `module model(input [${inputs.length + 1}:0] stimulus);`,
    ...inputs.map((bit, index) => `wire ${name(bit)} = stimulus[${index}];`),
    ...latches.map((bit) => `reg ${name(bit)} = 0;`),
    ...gates.map((bit) => `wire ${name(bit)} = ${name(aig.left[bit >> 1])} && ${name(aig.right[bit >> 1])};`),
    "always @($global_clock) begin",
    ...latches.map((bit) => `${name(bit)} <= ${name(aig.right[bit >> 1])};`),
    "end",
    `always @* assert (${name(not(target))});`,
    "endmodule",
  ].join("\n");
}

function stimulusIn(vcd: string, inputs: readonly Bit[]): Stimulus {
  const code = /\$var wire \d+ (\S+) stimulus /.exec(vcd)![1];
  const values = [...vcd.matchAll(new RegExp(`^b([01]+) ${code}$`, "gm"))];
  return values.map(([, digits]) => new Set(inputs.filter((_, index) => digits.at(-1 - index) === "1")));
}

/** A bounded check of `steps` steps and then, if `induct`, induction over as many. */
export function z3({ aig, target, seconds }: Question, steps: number, induct: boolean): Promise<Answer> {
  requireTool("z3");
  const cone = aig.cone(target);
  return inScratch(async (folder): Promise<Answer> => {
    writeFileSync(join(folder, "model.v"), verilog(aig, target, cone));
    const script = ["read_verilog -formal model.v", "proc", "opt_clean -purge", "write_smt2 model.smt2"];
    await runYosys(folder, script, "the model for z3");
    const smtbmc = async (...args: string[]): Promise<ToolResult & { status?: string }> => {
      const common = ["-s", "z3", "--unroll", "--logic", "QF_BV", "--noprogress", "-t", String(steps)];
      const result = await runTool("yosys-smtbmc", [...common, ...args, "model.smt2"], {
        cwd: folder,
        timeout: 1000 * seconds,
        env: { PYTHONUNBUFFERED: "1" },
      });
      const status = /Status: (PASSED|FAILED)/.exec(result.stdout)?.[1];
      if (!status && !result.timedOut) throw new InputError(`yosys-smtbmc failed: ${firstErrors(result)}`);
      return { ...result, status };
    };
    const { status, stdout } = await smtbmc("--dump-vcd", "trace.vcd");
    if (status === "FAILED")
      return {
        kind: "reached",
        stimulus: stimulusIn(readFileSync(join(folder, "trace.vcd"), "utf8"), cone.inputs),
      };
    if (!status) {
      const unfinished = [...stdout.matchAll(/Checking assertions in step (\d+)/g)].at(-1)?.[1];
      return { kind: "bounded", steps: Number(unfinished ?? 0) };
    }
    return induct && (await smtbmc("-i")).status === "PASSED"
      ? { kind: "never" }
      : { kind: "bounded", steps };
  });
}
