// npm's `prepare` step: writes the declarations in types/ for a copy of the package that goes into another project.
// With them, that project's tsc neither spends time on our sources nor judges them by its own options.
import { execFileSync } from "node:child_process";
import { realpathSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { sep } from "node:path";

const { INIT_CWD = ".", npm_command } = process.env;
// A checkout that installs its own packages goes without, so that it never has stale ones.
const isForItself =
  !["pack", "publish"].includes(npm_command) &&
  `${realpathSync(INIT_CWD)}${sep}`.startsWith(realpathSync(".") + sep);

rmSync("types", { recursive: true, force: true });
if (!isForItself && !process.argv.includes("--remove")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", "tsconfig.types.json"], { stdio: "inherit" });
}
