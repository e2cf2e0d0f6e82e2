import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../sim/media/fixtures.js";
import { scanoutIn } from "./run.js";

const { folder, put } = scratch();

/** Runs the doctor with nothing on PATH but these shell scripts. */
function doctor(name: string, tools: Record<string, string>, ...flags: string[]) {
  for (const [tool, script] of Object.entries(tools))
    chmodSync(put(`${name}/${tool}`, `#!/bin/sh\n${script}\n`), 0o755);
  return scanoutIn({ env: { PATH: join(folder, name) } }, "doctor", ...flags);
}

test("names what it found, and how to get the rest", () => {
  const { status, stdout } = doctor("few", { yosys: "echo Yosys 0.45 '(git sha1 9ed031d)'" });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^ok +sharp /m);
  expect(stdout).toMatch(/^ok +yosys +0\.45 /m);
  expect(stdout).toMatch(/^missing +iverilog .*apt install iverilog.*brew install icarus-verilog/m);
  expect(stdout).toMatch(/^missing +vivado .*comes with AMD/m);
});

test("fails for a tool that is broken or too old", () => {
  const tools = { verilator: "echo Verilator 4.038 2020-07-11", z3: "echo error: no libz3 >&2; exit 127" };
  const { status, stdout } = doctor("bad", tools, "--json");
  const found = (tool: string) => JSON.parse(stdout).tools.find(({ name }) => name === tool);
  expect(status).toBe(1);
  expect(found("verilator")).toMatchObject({ status: "too old", version: "4.038" });
  expect(found("z3")).toMatchObject({ status: "broken", mend: expect.stringContaining("no libz3") });
});
