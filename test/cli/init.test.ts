import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { loadScene } from "../../sim/scene/index.js";
import { scratch } from "../sim/media/fixtures.js";
import { contents, scanout } from "./run.js";

const { folder, put } = scratch();
const packageOf = (project: string) => JSON.parse(readFileSync(join(project, "package.json"), "utf8"));

test("starts a project that depends on this Scanout, and a second run changes nothing", async () => {
  const project = join(folder, "new project");
  expect(scanout("init", project).status).toBe(0);
  const files = contents(project);
  expect(Object.keys(files)).toEqual(expect.arrayContaining(["design.ts", "design.test.ts", "scene.json"]));
  expect(resolve(project, packageOf(project).dependencies.scanout.replace(/^file:/, ""))).toBe(resolve());
  expect((await loadScene(join(project, "scene.json"))).system).toBe("overlay");
  expect(scanout("init", project).stdout).not.toMatch(/wrote|added/);
  expect(contents(project)).toEqual(files);
});

test("keeps a project's own files, scripts and versions", () => {
  const own = { name: "mine", scripts: { gen: "make" }, devDependencies: { vitest: "3", scanout: "1" } };
  put("old/package.json", `\uFEFF${JSON.stringify(own)}\r\n`);
  put("old/design.ts", "// mine");
  const project = join(folder, "old");
  expect(scanout("init", project).stdout).toMatch(/^kept +design\.ts\nwrote design\.test\.ts/);
  expect(contents(project)["design.ts"]).toBe("// mine");
  expect(packageOf(project)).toMatchObject({ ...own, scripts: { gen: "make", test: "vitest run" } });
  expect(packageOf(project).dependencies).toBeUndefined();
});

test("writes nothing beside a package.json that it cannot read", () => {
  put("bad/package.json", '{\n"scripts": [] }');
  expect(scanout("init", join(folder, "bad"))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/package\.json:2: scripts: must be an object.*\n$/),
  });
  expect(Object.keys(contents(join(folder, "bad")))).toEqual(["package.json"]);
});
