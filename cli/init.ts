// The work of `scanout init`.
import { existsSync, readFileSync } from "node:fs";
import { basename, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { Output } from "../gen/output.js";
import { readJson } from "../sim/scene/json.js";
import { validate } from "../sim/scene/validate.js";

const ROOT = resolve(fileURLToPath(new URL("..", import.meta.url)));
const PACKAGE = "package.json";
const EXAMPLES = [
  "starter/design.ts",
  "starter/design.test.ts",
  "pictures/desktop.png",
  "pictures/sunset.png",
];
const TOOLS = ["eslint", "typescript", "typescript-eslint", "vitest"];

const SCRIPTS = {
  gen: "scanout gen design.ts -o rtl",
  sim: "scanout cosim scene.json -o out",
  test: "vitest run",
  lint: "tsc && eslint .",
};

const TEXTS = {
  "scene.json": `{
  "$schema": "./node_modules/scanout/docs/scene.schema.json",
  "system": "overlay",
  "graphics": { "source": "desktop.png" },
  "video": { "source": "sunset.png", "rect": [40, 56, 480, 320], "filter": "linear" },
  "key": { "index": 5 },
  "show": ["key+window"]
}
`,
  "tsconfig.json": `{
  "compilerOptions": { "strict": true, "target": "ES2023", "module": "Preserve", "skipLibCheck": true, "noEmit": true }
}
`,
  "eslint.config.mjs": `import tseslint from "typescript-eslint";

// To JavaScript a signal is always true. Only this rule sees \`if (signal)\` and \`a && b\`.
export default tseslint.config(tseslint.configs.base, {
  files: ["**/*.ts"],
  languageOptions: { parserOptions: { projectService: true } },
  rules: { "@typescript-eslint/strict-boolean-expressions": "error" },
});
`,
  ".gitignore": "node_modules\nout\n",
};

const byName = z.record(z.string(), z.string()).optional();
const packageKeys = z.object({ scripts: byName, dependencies: byName, devDependencies: byName });
type Package = z.infer<typeof packageKeys>;

function packageIn(folder: string): Package | undefined {
  const file = join(folder, PACKAGE);
  if (!existsSync(file)) return undefined;
  const { value, context } = readJson(file);
  validate(packageKeys, value, context);
  return value as Package;
}

const versionIn = (keys: Package | undefined, name: string): string | undefined =>
  keys?.dependencies?.[name] ?? keys?.devDependencies?.[name];

/** Where npm can get this same Scanout: where it came from, as far as that is written down, or else where it lies. */
function originFor(folder: string): string {
  const [owner] = ROOT.split(`${sep}node_modules${sep}`);
  const origin = owner === ROOT ? undefined : versionIn(packageIn(owner), "scanout");
  if (origin && !origin.startsWith("file:")) return origin;
  const path = origin ? resolve(owner, origin.slice("file:".length)) : ROOT;
  return `file:${relative(folder, path).replaceAll(sep, "/")}`;
}

/** What the project has already stays as it is. */
function completed(folder: string, keys: Package): Package {
  const ours = packageIn(ROOT);
  const tools = TOOLS.filter((name) => !versionIn(keys, name)).map(
    (name) => [name, versionIn(ours, name)!] as const,
  );
  const scripts = { ...SCRIPTS, ...keys.scripts };
  // What `npm init` writes.
  if (scripts.test.includes("no test specified")) scripts.test = SCRIPTS.test;
  return {
    ...keys,
    scripts,
    ...(!versionIn(keys, "scanout") && {
      dependencies: { ...keys.dependencies, scanout: originFor(folder) },
    }),
    devDependencies: { ...keys.devDependencies, ...Object.fromEntries(tools) },
  };
}

export async function runInit(folder: string): Promise<void> {
  const files: [string, string | Buffer][] = [
    ...EXAMPLES.map((path): [string, Buffer] => [basename(path), readFileSync(join(ROOT, "examples", path))]),
    ...Object.entries(TEXTS),
  ];
  const before = packageIn(folder);
  const after = completed(folder, before ?? ({ private: true, type: "module" } as Package));
  const said = await Output.into(folder, (output) => {
    const isSame = JSON.stringify(before) === JSON.stringify(after);
    if (!isSame) output.writeJson(PACKAGE, after);
    const lines = files.map(([name, content]) => {
      if (existsSync(join(folder, name))) return `kept  ${name}`;
      output.write(name, content);
      return `wrote ${name}`;
    });
    return [...lines, isSame ? `kept  ${PACKAGE}` : `${before ? "added to" : "wrote"} ${PACKAGE}`];
  });
  console.log(`${said.join("\n")}

Next${resolve(folder) === process.cwd() ? "" : `, in ${folder}`}:
  npm install
  npm test       # runs design.test.ts
  npm run gen    # writes the Verilog of design.ts to rtl/
  npm run sim    # simulates scene.json; open out/report.html`);
}
