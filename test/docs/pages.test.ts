import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as gen from "../../gen/index.js";
import * as hdl from "../../hdl/index.js";
import * as sim from "../../sim/index.js";

const MANUAL = readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
const PAGES = ["README.md", ...MANUAL];
const EXPORTS: Record<string, object> = { scanout: hdl, "scanout/gen": gen, "scanout/sim": sim };

const read = (page: string) => readFileSync(page, "utf8");
const prose = (page: string) => read(page).replace(/^```.*?^```$/gms, "");

/** As GitHub makes them. */
const anchorsOf = (page: string) =>
  [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

const linksOf = (page: string) =>
  [...prose(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([text, path, anchor]) => ({
    text,
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));

test.each(PAGES)("every link of %s leads somewhere", (page) => {
  const broken = linksOf(page).filter(
    ({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)),
  );
  expect(broken.map(({ text }) => text)).toEqual([]);
});

test("the README links to every page", () => {
  const linked = linksOf("README.md").map(({ file }) => file);
  expect(MANUAL.filter((page) => !linked.includes(page))).toEqual([]);
});

test("examples import only what the package exports", () => {
  const imports = PAGES.flatMap((page) =>
    [...read(page).matchAll(/^import \{([^}]*)\} from "(scanout[^"]*)"/gm)].flatMap(([, names, from]) =>
      names.split(",").map((name) => ({ page, from, name: name.trim().split(" as ")[0] })),
    ),
  ).filter(({ name }) => name && !name.startsWith("type "));
  expect(imports).not.toEqual([]);
  expect(imports.filter(({ from, name }) => !(name in (EXPORTS[from] ?? {})))).toEqual([]);
});
