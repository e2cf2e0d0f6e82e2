// The pages of `diff` and `cosim`, as Chromium shows them.
import { cpSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { runTool } from "../../gen/tools.js";
import { edited } from "../sim/diff/fixtures.js";
import { smallMode, studio } from "../sim/harness/fixtures.js";
import { contents, scanout } from "./run.js";

const { folder, put, photo, indexed } = studio();
const at = (...path: string[]): string => join(folder, ...path);
const MARKUP = "<img src=x onerror=alert(1)><script>alert(2)<!--";
const scene = put(
  `${MARKUP}.json`,
  JSON.stringify({
    system: "overlay",
    mode: smallMode(12, 6),
    graphics: { source: indexed(12, 6, 4) },
    video: { source: photo(5, 3), rect: [0, 0, 12, 6], filter: "linear" },
    key: { index: 1 },
    show: ["key+window"],
  }),
);

const coloursIn = async (png: string | Buffer): Promise<Map<number, number>> => {
  const data = await sharp(png).removeAlpha().raw().toBuffer();
  const counts = new Map<number, number>();
  for (let offset = 0; offset < data.length; offset += 3) {
    const colour = data.readUIntBE(offset, 3);
    counts.set(colour, (counts.get(colour) ?? 0) + 1);
  }
  return counts;
};

/** The page's elements and text once it has loaded, from a folder of its own. Each of its pictures must be on the screen. */
async function browse(report: string): Promise<{ tags: string[]; text: string; pictures: number }> {
  const alone = `${report}.alone`;
  mkdirSync(alone);
  renameSync(report, join(alone, "page.html"));
  const screenshot = join(alone, "screen.png");
  const { ok, stdout, stderr } = await runTool(
    "chromium",
    [
      ..."--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom".split(" "),
      ..."--disable-background-networking --disable-component-update --force-color-profile=srgb".split(" "),
      // Chromium has no sandbox for root.
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
      "--host-resolver-rules=MAP * ~NOTFOUND",
      "--enable-logging=stderr",
      "--window-size=1200,1200",
      `--user-data-dir=${join(alone, "profile")}`,
      `--screenshot=${screenshot}`,
      pathToFileURL(join(alone, "page.html")).href,
    ],
    { timeout: 300_000 },
  );
  expect(ok, stderr).toBe(true);
  // Anything that the page tried to fetch or run would be refused on the console.
  expect(stderr).not.toContain("CONSOLE");
  const onScreen = await coloursIn(screenshot);
  const pictures = [...stdout.matchAll(/src="data:image\/png;base64,(.*?)"/g)];
  for (const [, base64] of pictures)
    for (const colour of (await coloursIn(Buffer.from(base64, "base64"))).keys())
      expect(onScreen.get(colour), colour.toString(16)).toBeGreaterThan(400);
  return {
    tags: stdout.match(/(?<=<)\w+/g)!,
    text: stdout.replace(/<.*?>/gs, " ").replace(/\s+/g, " ").replaceAll("&lt;", "<").replaceAll("&gt;", ">"),
    pictures: pictures.length,
  };
}

function expectOnlyOurMarkup({ tags, text, pictures }: Awaited<ReturnType<typeof browse>>): void {
  expect(text).toContain(MARKUP);
  expect(tags).not.toContain("script");
  expect([pictures, tags.filter((tag) => tag === "img").length]).toEqual([3, 3]);
}

beforeAll(() => {
  const small = ["videoWords=64", "graphicsWords=64", "yuv=false"].flatMap((pair) => ["--param", pair]);
  expect(scanout("gen", scene, "-o", at("old"), ...small).status).toBe(0);
  cpSync(at("old"), at("new"), { recursive: true });
  const { blend } = edited(
    { blend: readFileSync(at("old/blend.v"), "utf8") },
    [/\? b : a;/, `? b : a ^ 8'h80; // ${MARKUP}`],
    [/\? b : a;/g, "? b : ~a;"],
  );
  writeFileSync(at("new/blend.v"), blend);
});

test("diff --scene shows the frame before, after, and their difference", async () => {
  expect(
    scanout("diff", at("old"), at("new"), "--scene", scene, "--engine", "icarus", "-o", at("diff")).status,
  ).toBe(1);
  expect(scanout("sim", scene, "--engine", "model", "-o", at("model")).status).toBe(0);
  const files = contents(at("diff"));
  expect(files["before.png"]).toBe(contents(at("model"))["frame-0000.png"]);
  expect(files["after.png"]).not.toBe(files["before.png"]);
  const page = await browse(at("diff/diff.html"));
  expect(page.text).toMatch(/blend changed .* Frames that differ: 1\..* Before After Difference/);
  expectOnlyOurMarkup(page);
  expect(page.text).toContain(`8'h80; // ${MARKUP}`);
});

test("the report of a failed co-simulation shows where", async () => {
  expect(scanout("cosim", scene, "--rtl", at("new"), "--engine", "icarus", "-o", at("cosim")).status).toBe(1);
  const page = await browse(at("cosim/report.html"));
  expect(page.text).toMatch(/Co-simulation failed .* mismatch in frame 0 .* Expected Actual Difference/);
  expectOnlyOurMarkup(page);
});
