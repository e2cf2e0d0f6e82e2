// The Icarus Verilog engine: slow, but it knows X and Z. Its harness is written for each setup.
import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { firstErrors, inScratch, requireTool, runTool } from "../../../gen/tools.js";
import { quote, rangeOf } from "../../../gen/verilog/text.js";
import { InputError } from "../../../hdl/core/errors.js";
import type { Engine } from "../engine.js";
import { BATCH, type Plan, planOf, WINDOW } from "../plan.js";
import { connect } from "./remote.js";
import { gatherSources, HARNESS, placeDesign, writeFiles } from "./sources.js";

const each = <T>(items: readonly T[], text: (item: T, index: number) => string): string =>
  items.map(text).join("\n");

/** Stops the run if a port holds X or Z. */
const known = (port: number): string =>
  `if (^p${port} === 1'bx) begin $display("\\n@x ${port.toString(16)}"); failed = 1; end`;

function declarations({ ports, clocks, feeds }: Plan): string {
  const fed = new Set(feeds.flatMap(({ valid, data }) => [valid, ...data]));
  const signals = each(ports, ({ kind, node: { width } }, port) => {
    if (kind === "input" && !fed.has(port)) return `reg ${rangeOf(width)} p${port} = 0;`;
    return `wire ${rangeOf(width)} p${port};${kind === "inout" ? ` reg ${rangeOf(width)} d${port} = 0;` : ""}`;
  });
  const rings = each(feeds, ({ valid, data }, n) => {
    const size = data.length + 1;
    return `reg [31:0] ring${n} [0:${WINDOW * size - 1}];
reg [63:0] filled${n} = 0, taken${n} = 0, stalls${n} = 0, idle${n} = 0;
reg moves${n};
wire [31:0] head${n} = taken${n} % ${WINDOW} * ${size};
assign p${valid} = filled${n} >= (taken${n} + 1) * ${size} && idle${n} == 0;
${each(data, (port, index) => `assign p${port} = p${valid} ? ring${n}[head${n} + ${index}] : 0;`)}`;
  });
  const times = each(
    clocks,
    ({ period, phase }, n) => `reg [63:0] rise${n} = 64'd${phase + period}, fall${n};`,
  );
  return `${signals}\n${rings}\n${times}`;
}

function instant({ clocks, feeds, taps }: Plan): string {
  const recorded = each(taps, ({ clock, when, ports }, n) => {
    const record = `begin
      record = {${ports.map((port) => `p${port}`).join(", ")}};
      if (^record !== 1'bx) $display("@t ${n.toString(16)} %h", record);
      else begin ${ports.map(known).join(" ")} end
    end`;
    return `if (rose[${clock}]) ${when === undefined ? record : `begin ${known(when)} if (p${when}) ${record} end`}`;
  });
  const sampled = each(
    feeds,
    ({ clock, valid, ready }, n) => `moves${n} = rose[${clock}] && p${valid} && p${ready};
    if (rose[${clock}] && p${valid}) begin ${known(ready)} if (!moves${n}) stalls${n} = stalls${n} + 1; end`,
  );
  const moved = each(
    feeds,
    ({ clock, data }, n) => `if (moves${n}) begin
      idle${n} = ring${n}[head${n} + ${data.length}];
      taken${n} = taken${n} + 1;
    end else if (rose[${clock}] && idle${n} != 0) idle${n} = idle${n} - 1;`,
  );
  return `task instant; begin
    next = ~64'd0;
    ${each(clocks, (_, n) => `if (rise${n} < next) next = rise${n};`)}
    while (now < next) begin
      now = next;
      ${each(clocks, ({ port }, n) => `if (p${port} && fall${n} < now) now = fall${n};`)}
      #(now - $time);
      ${each(clocks, ({ port }, n) => `if (p${port} && fall${n} == now) p${port} = 0;`)}
    end
    settle;
    ${each(clocks, (_, n) => `rose[${n}] = rise${n} == now;`)}
    ${recorded}
    ${sampled}
    ${each(
      clocks,
      ({ port, period }, n) => `if (rose[${n}]) begin
      p${port} = 1; fall${n} = now + 64'd${Math.floor(period / 2)}; rise${n} = now + 64'd${period};
    end`,
    )}
    settle;
    ${moved}
  end endtask`;
}

/** `rounds` of non-blocking assignments let the logic settle, and clocks made from logic have their edges. */
function harness(plan: Plan, rounds: number, trace?: string): string {
  const { ports, feeds, scopes } = plan;
  const settable = new Set(ports.keys());
  for (const { valid, data } of feeds) for (const port of [valid, ...data]) settable.delete(port);
  const sets = each(ports, ({ kind }, port) =>
    kind === "output" || !settable.has(port) ? "" : `${port}: ${kind === "inout" ? "d" : "p"}${port} = bits;`,
  );
  const fills = each(feeds, ({ data }, n) => {
    const place = `ring${n}[filled${n} % ${WINDOW * (data.length + 1)}]`;
    return `if (index == ${n}) begin ${place} = record; filled${n} = filled${n} + 1; end`;
  });
  const shown = [
    ...["left", "rose", "now"],
    ...feeds.flatMap((_, n) => [`taken${n}`, `stalls${n}`]),
    ...ports.map((_, port) => `p${port}`),
  ];
  return `\`timescale 1ps/1ps
module ${HARNESS};
  localparam STDIN = 32'h8000_0000;
  reg [${Math.max(1, ...ports.map(({ node }) => node.width)) - 1}:0] bits;
  reg [63:0] now = 0, next;
  reg [31:0] rose = 0, index, left, record, got, instants;
  reg [7:0] command;
  reg failed = 0, round = 0;
  ${declarations(plan)}
  ${placeDesign(plan)}
  task settle; repeat (${rounds}) begin round <= !round; @(round); end endtask
  ${instant(plan)}
  initial begin
    ${trace === undefined ? "" : `$dumpfile(${quote(trace)}); $dumpvars(0, ${HARNESS}.${scopes[0].module.name});`}
    #0;
    while ($fscanf(STDIN, " %c %h", command, index) == 2) begin
      if (command == "s") begin
        got = $fscanf(STDIN, "%h", bits);
        case (index) ${sets} default: ; endcase
      end else if (command == "f") begin
        got = $fscanf(STDIN, "%h", left);
        repeat (left) begin got = $fscanf(STDIN, "%h", record); ${fills} end
      end else begin
        got = $fscanf(STDIN, "%h", left);
        failed = 0;
        for (instants = 0; left != 0 && !failed && instants < ${BATCH}; instants = instants + 1) begin
          instant;
          if (rose & index) left = left - 1;
        end
        settle;
        $display("\\n@=${" %0h".repeat(shown.length)}", ${shown.join(", ")});
        $fflush;
      end
    end
    $finish(0);
  end
endmodule
`;
}

/** Makes a failed check stop the harness as well as print. */
const stopping = (verilog: string): string =>
  verilog.replace(/\$display\("@ass(ert|ume) [^"]*"\);/g, `begin $& ${HARNESS}.failed = 1; end`);

export const icarus: Engine = async (top, setup) => {
  const plan = planOf(top.netlist, setup);
  const { files, included, needsFallingEdges } = gatherSources(top, setup);
  const vvp = requireTool("vvp");
  return inScratch(async (cwd) => {
    // Icarus refuses a dump file whose name is not plain ASCII, so it is given a link.
    const trace = setup.trace === undefined ? undefined : join(cwd, "trace.vcd");
    if (trace) symlinkSync(resolve(setup.trace!), trace);
    const verilog = new Map([["harness.v", harness(plan, needsFallingEdges ? 12 : 3, trace)], ...files]);
    writeFiles(cwd, [
      ...[...verilog].map(([name, text]): [string, string] => [name, stopping(text)]),
      ...included,
    ]);
    const names = [...verilog.keys()];
    const language = names.some((name) => name.endsWith(".sv")) ? "-g2012" : "-g2005";
    const result = await runTool("iverilog", [language, "-s", HARNESS, "-o", "simulator", ...names], { cwd });
    if (!result.ok) throw new InputError(`Icarus cannot compile the Verilog:\n${firstErrors(result)}`);
    return connect("Icarus", plan, vvp, ["-n", join(cwd, "simulator")], setup.trace);
  });
};
