import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { smallMode, studio } from "../sim/harness/fixtures.js";
import { contents, scanout } from "./run.js";

const { folder, put, photo, indexed } = studio();
const out = (name) => join(folder, name);
const keys = {
  system: "overlay",
  mode: smallMode(12, 6),
  graphics: { source: indexed(12, 6, 4) },
  video: { source: photo(5, 3), rect: [0, 0, 12, 6], filter: "linear" },
  key: { index: 1 },
  show: ["key+window"],
};
const sceneWith = (name, more) => put(name, JSON.stringify({ ...keys, ...more }));
const scene = sceneWith("scene.json", {});

test("the circuit and the model write the same frames, and a later run clears the earlier one's", () => {
  const longer = sceneWith("longer.json", { frames: 2 });
  expect(scanout("sim", longer, "-o", out("circuit"), "--trace").status).toBe(0);
  const circuit = contents(out("circuit"));
  expect(Object.keys(circuit)).toEqual(["frame-0000.png", "frame-0001.png", "report.json", "trace.vcd"]);
  expect(JSON.parse(circuit["report.json"])).toMatchObject({
    engine: "builtin",
    cycles: expect.any(Number),
    seconds: expect.any(Number),
    underflows: 0,
  });
  expect(scanout("sim", scene, "-o", out("circuit"), "--engine", "model").status).toBe(0);
  const model = contents(out("circuit"));
  expect([model["frame-0000.png"], model["frame-0001.png"]]).toEqual([circuit["frame-0000.png"], undefined]);
});

test("bad input is exit 2 and one line, and loses nothing", () => {
  put("kept/frame-0000.png", "earlier");
  const { status, stderr } = scanout("sim", sceneWith("typo.json", { vidoe: {} }), "-o", out("kept"));
  expect([status, contents(out("kept"))]).toEqual([2, { "frame-0000.png": btoa("earlier") }]);
  expect(stderr).toMatch(/^scanout: .*typo\.json.*vidoe.*video.*\n$/);
});

describe("cosim --rtl", () => {
  beforeAll(() => {
    const small = ["videoWords=64", "graphicsWords=64", "yuv=false"].flatMap((pair) => ["--param", pair]);
    expect(scanout("gen", scene, "-o", out("rtl"), ...small).status).toBe(0);
  });

  function cosimEdited(prefix, from, to) {
    cpSync(out("rtl"), out(prefix), { recursive: true });
    const file = join(
      out(prefix),
      readdirSync(out(prefix)).find((name) => name.startsWith(prefix)),
    );
    const text = readFileSync(file, "utf8");
    expect(text).toMatch(from);
    writeFileSync(file, text.replace(from, to));
    return scanout("cosim", scene, "-o", out(`${prefix}-out`), "--rtl", out(prefix), "--engine", "icarus");
  }

  test("passes Verilog with a harmless edit", () =>
    expect(cosimEdited("palette", /\nmodule /, "\n// Reviewed.\nmodule ")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^icarus: .*\nEvery pixel matches/),
    }));

  test.each([
    ["scaler", "blend", /\? b : a/, "? b : a ^ 8'h80"],
    ["key compare", "overlay_select", /graphics_pixel \^ /, "graphics_pixel | "],
  ])("catches a fault in the %s", (_, prefix, from, to) => {
    const { status, stderr } = cosimEdited(prefix, from, to);
    expect(status).toBe(1);
    expect(stderr).toMatch(/mismatch in frame 0 at x \d+, y \d+: expected #\w{6}, actual #\w{6}/);
    const page = contents(out(`${prefix}-out`))["report.html"];
    expect(page.match(/<figcaption>\w+/g)).toEqual(
      ["Expected", "Actual", "Difference"].map((word) => `<figcaption>${word}`),
    );
  });

  test("catches a fault in the timing", () =>
    expect(
      cosimEdited("timing", /hsync <= .*;/, (line) =>
        line.replace(";", " || raster_active;").replace("<= ", "<= !"),
      ),
    ).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/timing: hsync is/),
    }));

  test("gives up on a design that never makes a frame", () =>
    expect(cosimEdited("overlay_scan", /\.enable *\(.*\)/, ".enable(1'b0)")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/the design hangs/),
    }));
});
