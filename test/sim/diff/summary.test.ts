import fc from "fast-check";
import { expect, test } from "vitest";
import { designOf } from "../../../gen/catalog/index.js";
import { designFiles } from "../../../gen/design.js";
import { unifiedDiff } from "../../../gen/diff/text.js";
import { isHarmless } from "../../../sim/diff/index.js";
import { diffBlocks } from "../../../sim/report/diff.js";
import { toMarkdown, toTerminal } from "../../../sim/report/document.js";
import { compared, edited } from "./fixtures.js";

const design = {
  "top.v": `module top #(parameter SPARE = 1) (input clk, input [3:0] a, input b, output [3:0] y);
    reg [3:0] r; reg old; reg [3:0] words [0:15];
    always @(posedge clk) begin r <= words[a]; words[a] <= r; old <= b; end
    leaf first(r, y);
  endmodule`,
  "leaves.v": "module leaf(input [3:0] a, output [3:0] y); assign y = a; endmodule\nmodule gone; endmodule\n",
};
const verdicts = ({ modules }) => Object.fromEntries(modules.map(({ name, verdict }) => [name, verdict]));

test("lists what was added, removed and resized, and what of it breaks users", async () => {
  const after = edited(
    design,
    ["#(parameter SPARE = 1)", ""],
    ["input b", "input [1:0] b"],
    [/\bold\b/g, "fresh"],
    ["reg [3:0] r", "reg [4:0] r"],
    ["0:15", "0:7"],
    ["leaf first(r, y);", "leaf first(r, y), second(a, );"],
    ["gone", "come"],
  );
  const comparison = await compared(design, after);
  expect(verdicts(comparison)).toEqual({ top: "changed", leaf: "identical", gone: "removed", come: "added" });
  const rows = comparison.modules[0].changes.map((c) =>
    [c.kind, c.name, c.before, c.after, c.breaking].join("|"),
  );
  expect(rows.sort()).toEqual([
    "instance|second||leaf|false",
    "memory|words|16 words of 4 bits|8 words of 4 bits|false",
    "parameter|SPARE|1||true",
    "port|b|input, 1 bit|input, 2 bits|true",
    "register|fresh||1 bit|false",
    "register|old|1 bit||false",
    "register|r|4 bits|5 bits|false",
  ]);
  expect(toTerminal(diffBlocks(comparison, new Map()), false)).toMatch(
    /^.*\n.*\n\nChanges that break users\n.*\n +top +port b/,
  );
});

test("a changed child makes its parent changed, and a moved file nothing", async () => {
  expect(verdicts(await compared(design, edited(design, ["y = a", "y = ~a"])))).toEqual({
    top: "changed",
    leaf: "changed",
    gone: "identical",
  });
  expect(
    isHarmless(await compared(design, { "top.v": design["top.v"], "lib/other name.v": design["leaves.v"] })),
  ).toBe(true);
});

test("ports in another order break users, even if the module is equivalent", async () => {
  const comparison = await compared(
    design,
    edited(design, ["input [3:0] a, input b", "input b, input [3:0] a"]),
    { prove: true },
  );
  expect([verdicts(comparison).top, isHarmless(comparison)]).toEqual(["equivalent", false]);
});

test("a module that Yosys cannot read does not stop the others", async () => {
  const before = {
    ...design,
    "bench.v": "module bench; reg c; initial forever #5 c = !c; leaf u(); endmodule",
  };
  const comparison = await compared(before, edited(before, ["y = a", "y = a | a"]), { prove: true });
  expect(verdicts(comparison)).toMatchObject({ bench: "unproven", leaf: "equivalent", top: "equivalent" });
});

test("a host register that moves, or a field that narrows, breaks users", async () => {
  const before = Object.fromEntries(designFiles(designOf("overlay")));
  const comparison = await compared(
    before,
    edited(before, ["<addressOffset>0x004<", "<addressOffset>0x7fc<"], ["<bitWidth>8<", "<bitWidth>7<"]),
  );
  expect(comparison.registers.map(({ kind, breaking }) => `${kind} ${breaking}`).sort()).toEqual([
    "field true",
    "host register true",
  ]);
  expect(isHarmless(comparison)).toBe(false);
});

test("the design's text is never markup, a mention or a terminal command", async () => {
  const name = "<b>*x*|[a](b)@me";
  const before = `module \\${name} (input a, output y); assign y = a; endmodule`;
  const blocks = diffBlocks(await compared(before, `// \`\`\`\x1b[2J\n${before}`), new Map());
  expect(toTerminal(blocks, false)).toContain("+// ```\\u001b[2J");
  const markdown = toMarkdown(blocks);
  expect(markdown).toContain("| \\<b\\>\\*x\\*\\|\\[a\\](b)@&#8288;me | changed |");
  expect(markdown).toMatch(/\n````diff\n[^]*\n````\n$/);
});

test("a text diff turns the old text into the new", () => {
  const lines = fc.array(fc.constantFrom("a\n", "b\n", "c\n", "\n"), { maxLength: 40, size: "max" });
  const property = fc.property(lines, lines, (before, after) => {
    const result: string[] = [];
    let at = 0;
    for (const line of unifiedDiff(before.join(""), after.join(""))) {
      const [, start, count] = /^@@ -(\d+),(\d+)/.exec(line)?.map(Number) ?? [];
      if (start !== undefined) while (at < start - Number(count > 0)) result.push(before[at++]);
      else if (line[0] !== "+") expect(before[at++]).toBe(`${line.slice(1)}\n`);
      if (line[0] === " " || line[0] === "+") result.push(`${line.slice(1)}\n`);
    }
    expect([...result, ...before.slice(at)]).toEqual(after);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
