import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scanout } from "../../cli/run.js";
import { smallMode } from "../../sim/harness/fixtures.js";
import { scratch } from "../../sim/media/fixtures.js";

const { folder, put } = scratch();
const run = (command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd: folder, encoding: "utf8" });

test("C that uses the header gets a frame and interrupts from the Verilated design", () => {
  const parameters = [
    "bus=apb",
    "decoder=false",
    "filter=nearest",
    `mode=${smallMode(32, 16, "+hsync +vsync")}`,
  ];
  const made = scanout("gen", "overlay", "-o", folder, ...parameters.flatMap((pair) => ["--param", pair]));
  expect(made.status, made.stderr).toBe(0);
  for (const name of ["firmware.c", "machine.cpp"]) put(name, readFileSync(new URL(name, import.meta.url)));
  const { top, files } = JSON.parse(readFileSync(join(folder, "manifest.json"), "utf8")) as {
    top: string;
    files: string[];
  };
  run("gcc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-c", "firmware.c");
  const build = ["--cc", "--exe", "--build", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "-o", "machine"];
  run("verilator", ...build, "--top-module", top, ...files, "machine.cpp", join(folder, "firmware.o"));
  const lines = run(join(folder, "obj_dir", "machine")).split("\n");

  const expected = Array.from({ length: 32 * 16 }, (_, at) => {
    const [x, y] = [((at % 32) - 5) >> 1, (at >> 5) - 3];
    return `pixel ${x >= 0 && x < 12 && y >= 0 && y < 7 ? 0x800000 + 0x010203 * (12 * y + x) : 0x123456}`;
  });
  expect(lines.filter((line) => line.startsWith("pixel"))).toEqual(expected);
  const eachFrame = ["interrupt line after 9 rows", "interrupt blank after 16 rows"];
  expect(lines.filter((line) => line.startsWith("interrupt"))).toEqual([...eachFrame, ...eachFrame]);
});
