import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "loader é "));
afterAll(() => rmSync(folder, { recursive: true }));

const MAIN = `// The entry.
import { first } from "./part.js";

const { second } = await import("./part.js");
console.log(first, second());
`;

function start(part?: string, cache = join(folder, "cache")) {
  writeFileSync(join(folder, "main.ts"), MAIN);
  if (part) writeFileSync(join(folder, "part.ts"), part);
  const [loader, main] = [
    new URL("../../cli/loader.js", import.meta.url),
    pathToFileURL(join(folder, "main.ts")),
  ];
  const script = `await (await import(${JSON.stringify(loader)})).run(${JSON.stringify(main)}, "test");`;
  const env = { ...process.env, SCANOUT_CACHE: cache };
  return spawnSync(process.execPath, ["--input-type=module", "-e", script], { env, encoding: "utf8" });
}

const giving = (number) =>
  `export const first: number = ${number};\nexport const second = () => first + 1;\n`;

test("an edit is seen at once, and a run with no edit writes nothing", () => {
  expect(start(giving(1)).stdout).toBe("1 2\n");
  const cache = join(folder, "cache/modules", readdirSync(join(folder, "cache/modules"))[0]);
  const { ino } = statSync(cache);
  expect(start().stdout).toBe("1 2\n");
  expect(statSync(cache).ino).toBe(ino);
  expect(start(giving(5)).stdout).toBe("5 6\n");
  truncateSync(cache, 300);
  expect(start().stdout).toBe("5 6\n");
});

test("errors name the TypeScript line, with a cache that cannot be written", () => {
  const part = `interface Gone {\n  a: 1;\n}\nexport const first = 1;\nexport function second() {\n  throw new Error("no");\n}\n`;
  const { status, stderr } = start(part, join(folder, "main.ts"));
  expect(status).toBe(1);
  expect(stderr).toMatch(/Error: no\n +at second \(.*part\.ts:6:9\)\n +at .*main\.ts:5:20/);
});
