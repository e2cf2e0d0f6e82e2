// Runs the marked examples of README.md and docs/, a page at a time and from top to bottom, in an empty project that
// has Scanout installed. A mark follows the language on the opening fence:
//
//   file=NAME     writes the block to that file
//   run           runs it with sh; it must succeed
//   fails         runs it with sh; it must fail
//   output        each line must be part of a line that the last command printed, in this order
//   shows=NAME    the file must contain the block
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { runTool } from "../../gen/tools.js";
import { withFiles } from "../gen/verilog/tools.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const PACKAGES = join(ROOT, "node_modules");

const examplesOf = (page: string) =>
  [...readFileSync(join(ROOT, page), "utf8").matchAll(/^```\w+ (\w+)(?:=(\S+))?\n(.*?)^```$/gms)].map(
    ([, mark, name, text]) => ({ mark, name, text }),
  );

function install(project: string): void {
  const folder = join(project, "node_modules");
  mkdirSync(join(folder, ".bin"), { recursive: true });
  const packages = readdirSync(PACKAGES).filter((name) => !name.startsWith("."));
  const commands = readdirSync(join(PACKAGES, ".bin")).map((name) => `.bin/${name}`);
  for (const name of [...packages, ...commands]) symlinkSync(join(PACKAGES, name), join(folder, name));
  symlinkSync(ROOT, join(folder, "scanout"));
  symlinkSync(join(ROOT, "cli/scanout.js"), join(folder, ".bin/scanout"));
}

const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith(".md") && existsSync(join(ROOT, page)) && examplesOf(page).length > 0,
);

test.each(pages)("the examples of %s work", (page) =>
  withFiles([["package.json", '{ "type": "module" }']], async (cwd) => {
    install(cwd);
    let printed = "";
    for (const { mark, name, text } of examplesOf(page)) {
      if (mark === "file") {
        mkdirSync(dirname(join(cwd, name)), { recursive: true });
        writeFileSync(join(cwd, name), text);
      } else if (mark === "run" || mark === "fails") {
        const env = { npm_config_offline: "true", npm_config_update_notifier: "false" };
        const { ok, stdout, stderr } = await runTool("sh", ["-ec", text], { cwd, env });
        printed = stripVTControlCharacters(stdout + stderr);
        expect(ok, `${text}${printed}`).toBe(mark === "run");
      } else if (mark === "output") {
        for (const line of text.split("\n").map((line) => line.trim())) {
          expect(printed).toContain(line);
          printed = printed.slice(printed.indexOf(line) + line.length);
        }
      } else {
        expect(mark, "an unknown mark").toBe("shows");
        expect(readFileSync(join(cwd, name), "utf8")).toContain(text);
      }
    }
  }),
);
