import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { registerFiles } from "../../../gen/registers/index.js";
import { group, register, setting, shadowed, status, sticky, strobe } from "../../../hdl/lib/register-map.js";
import { scratch } from "../../sim/media/fixtures.js";

const { folder, put } = scratch();
const HOSTILE = '*/ oops /* /*/ ??/\n#error \\\n\0\u202e\ud800 </name> & "é" | ]]> \\';
const files = registerFiles({
  name: "lamp",
  regions: { table: { base: 0x8000_0000, bytes: 64, doc: HOSTILE } },
  registers: {
    whole: register(0, { offset: setting([31, 0], HOSTILE, { reset: 0xfedcba98 }) }),
    light: group(0x10, {
      mixed: register(4, {
        level: shadowed([11, 4], "", { reset: 0x5a }),
        busy: status(16, "Busy."),
        fault: sticky(30, "Fault."),
        go: strobe(31, "Go."),
      }),
    }),
  },
});
for (const [name, text] of files) put(name, text);
const run = (command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd: folder, encoding: "utf8" });

test.each([
  ["gcc", "-std=c99"],
  ["g++", "-std=c++11"],
])("%s compiles the header with no warning, and its values are right", (compiler, standard) => {
  put(
    "main.c",
    `#include "lamp_registers.h"
    #include "lamp_registers.h"
    #include <stdio.h>
    int main(void) {
      printf("%x %x %x %x %x %x %x %x %x", LAMP_TABLE_BASE, LAMP_TABLE_BYTES, LAMP_WHOLE_RESET, LAMP_WHOLE_OFFSET_MASK,
        LAMP_LIGHT_MIXED_OFFSET, LAMP_LIGHT_MIXED_RESET, LAMP_LIGHT_MIXED_LEVEL_PUT(0x100 | 0x23),
        LAMP_LIGHT_MIXED_LEVEL_GET(0xabcd), LAMP_LIGHT_MIXED_GO_PUT(1));
      return 0;
    }\n`,
  );
  run(compiler, standard, "-Wall", "-Wextra", "-pedantic", "-Werror", "main.c", "-o", "main");
  expect(run(join(folder, "main"))).toBe("80000000 40 fedcba98 ffffffff 14 5a0 230 bc 80000000");
});

test("an XML parser finds the registers in the SVD, and doc text stays text", () => {
  const script = `
import xml.etree.ElementTree as tree
for node in tree.parse("lamp_registers.svd").iter():
    if node.tag in ("peripheral", "register", "field"):
        print(*(child.text for child in node if len(child) == 0))`;
  const text = '*/ oops /* /*/ ??/ #error \\ </name> & "é" | ]]> \\';
  expect(run("python3", "-X", "utf8", "-c", script).trim().split("\n")).toEqual([
    "LAMP 0x00000000",
    "WHOLE 0x000 0xfedcba98 0xffffffff",
    `OFFSET ${text} 0 32 read-write`,
    "LIGHT_MIXED 0x014 0x000005a0 0xfffeffff",
    "LEVEL In force after a commit. 4 8 read-write",
    "BUSY Busy. 16 1 read-only",
    "FAULT Fault. 30 1 read-write oneToClear",
    "GO Go. 31 1 write-only",
    `LAMP_TABLE ${text} 0x80000000`,
  ]);
});

test("doc text stays in its cell of the manual's table", () => {
  const rows = files.get("lamp_registers.md")!.split("\n");
  expect(rows.find((row) => row.includes("`whole`"))!.split(/(?<!\\)\|/)).toHaveLength(9);
  expect(rows).toContain("| 0x014 | `light.mixed` | 11:4 | `level` | shadowed | 90 |  |");
});

test("refuses names that C cannot take, or cannot tell apart", () => {
  const registers = { a: register(0, { b_c: status(0, "") }), a_b: register(4, { c: status(0, "") }) };
  expect(() => registerFiles({ name: "lamp", registers, regions: {} })).toThrow("both A_B_C in C");
  expect(() => registerFiles({ name: "a lamp", registers: {}, regions: {} })).toThrow('"a lamp" cannot name');
});
