// A newcomer's two ways in, with the real npm. What npm's cache lacks comes from the registry.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { runTool } from "../../gen/tools.js";
import { smallMode } from "../sim/harness/fixtures.js";
import { scratch } from "../sim/media/fixtures.js";

const { folder, put } = scratch();
const clone = join(folder, "clone");
const env = {
  NO_COLOR: "1",
  SCANOUT_CACHE: join(folder, "cache"),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
};

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  const { ok, stdout, stderr } = await runTool(command, args, { cwd, env });
  expect(ok, stdout + stderr).toBe(true);
  return stdout;
}

/** With --no, npx runs what is installed and fetches nothing in its place. */
const npx = (cwd: string, ...args: string[]) => run(cwd, "npx", "--no", "--", ...args);

/** A copy of the working tree, so that packing writes nothing into it. */
beforeAll(async () => {
  const left = ["node_modules", ".git", "out", "test"];
  for (const name of readdirSync(".").filter((name) => !left.includes(name)))
    cpSync(name, join(clone, name), { recursive: true });
  await run(clone, "git", "init", "-q");
  await run(clone, "git", "add", ".");
  const author = ["user.name=Test", "user.email=test@example.com", "commit.gpgsign=false"];
  await run(clone, "git", ...author.flatMap((pair) => ["-c", pair]), "commit", "-qm", "Copy");
  symlinkSync(resolve("node_modules"), join(clone, "node_modules"));
});

/** Installs into an empty folder, starts a project there, and uses it with no other package. */
async function install(name: string, origin: string): Promise<string> {
  const project = join(folder, name);
  mkdirSync(project);
  await run(project, "npm", "install", "--prefix", ".", origin);
  await npx(project, "scanout", "init");
  const scene = { system: "overlay", mode: smallMode(8, 4), graphics: { source: "desktop.png" } };
  put(join(name, "small.json"), JSON.stringify(scene));
  expect(await npx(project, "scanout", "cosim", "small.json", "-o", "out", "--engine", "builtin")).toContain(
    "Every pixel matches",
  );
  await run(project, "npm", "run", "gen");
  expect(readFileSync(join(project, "rtl/pattern.v"), "utf8")).toContain("// A test pattern");
  expect(readdirSync(join(project, "node_modules/scanout/types/hdl"))).toContain("index.d.ts");
  return project;
}

// npm first installs all our development packages in its own clone, which doubles this file's time.
test.runIf(process.env.GIT_INSTALL)("from a git URL, with GIT_INSTALL=1", () =>
  install("from git", `git+${pathToFileURL(clone).href}`),
);

test("from npm pack, with types, and with tests that split into shards", async () => {
  await run(clone, "npm", "pack", "--pack-destination", folder);
  const tarball = readdirSync(folder).find((name) => name.endsWith(".tgz"))!;
  const project = await install("packed", join(folder, tarball));
  // The project's test runner and compiler are the versions that we have.
  for (const name of ["typescript", "vitest"])
    symlinkSync(resolve("node_modules", name), join(project, "node_modules", name));

  put("packed/wrong.ts", 'import { counter } from "scanout";\ncounter("3");\n');
  const checked = await runTool("node", ["node_modules/typescript/bin/tsc"], { cwd: project });
  expect(checked.stdout).toMatch(/^wrong\.ts\(2,9\): error TS2345: .*\n$/);

  put("packed/other.test.ts", 'import { test } from "vitest";\ntest("other", () => {});\n');
  const shards: string[] = [];
  for (const shard of ["1/2", "2/2"]) {
    const flags = ["--shard", shard, "--reporter", "verbose"];
    const said = await run(project, "node", "node_modules/vitest/vitest.mjs", "run", ...flags);
    shards.push(String(said.match(/\w+\.test\.ts/g)));
  }
  expect(shards.sort()).toEqual(["design.test.ts", "other.test.ts"]);
});
