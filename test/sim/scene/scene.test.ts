import { describe, expect, test } from "vitest";
import { InputError } from "../../../hdl/core/errors.js";
import { VGA } from "../../../hdl/video/mode.js";
import { firstPicture } from "../../../sim/media/source.js";
import { loadScene, parseScene } from "../../../sim/scene/index.js";
import { sceneJsonSchema } from "../../../sim/scene/json-schema.js";
import { edid, INTERLACED, VGA_TIMING } from "../../hdl/video/modes/fixtures.js";
import { clip, noise, palettePng, png, rgbPng, scratch } from "../media/fixtures.js";

const { folder, put } = scratch();
put("six.png", rgbPng(3, [1, 2, 3, 4, 5, 6]));
put("pics/tëst.png", rgbPng(1, [7]));
put("pics/a.png", rgbPng(1, [8]));
put("indexed.png", palettePng(4, [1, 3, 15, 16], [...noise(256)]));
put("wide.png", png(4097, 1, 8, 0, noise(4097)));
put("cut.png", png(64, 64, 8, 0, noise(64 * 64)).subarray(0, 2000));
put("clip.nut", clip(1, 1, noise(8)));

const overlay = (keys: object) => parseScene({ system: "overlay", ...keys }, folder);
const load = (text: string | Uint8Array) => loadScene(put("scene.json", text));

test("every default is filled", async () => {
  expect(await overlay({ $schema: "scene.schema.json" })).toEqual({
    system: "overlay",
    file: "scene",
    mode: VGA,
    frames: 1,
    background: 0,
    clocks: {},
    notes: [],
    window: { x: 0, y: 0, width: 640, height: 480 },
    show: ["key+window", "window"],
    paletteBits: 8,
    hardware: { videoWords: 262144 },
  });
});

test("a picture lies at 0,0 at the size of its crop", async () => {
  const { video } = await overlay({ video: { source: "six.png", crop: [1, 1, 2, 1] } });
  expect(video).toMatchObject({ format: "rgb565", input: "host", encoding: "rgb", filter: "nearest" });
  expect(video.rect).toEqual({ x: 0, y: 0, width: 2, height: 1 });
  expect([...(await firstPicture(video.source)).data]).toEqual([0, 0, 5, 255, 0, 0, 6, 255]);
  expect(await firstPicture(video.uncropped)).toMatchObject({ width: 3, height: 2 });
});

test("a source past the hardware's limit can be cropped", async () => {
  const { video } = await overlay({ video: { source: "wide.png", crop: [1, 0, 4096, 1] } });
  expect(video.source.width).toBe(4096);
});

test("colours may be short", async () =>
  expect((await overlay({ background: "#F80" })).background).toBe(0xff8800));

test("graphics takes the smallest format that holds the indices of its crop", async () => {
  for (const [x, index, bits] of [
    [0, 1, 1],
    [1, 3, 2],
    [2, 15, 4],
    [3, 16, 8],
  ]) {
    const { graphics } = await overlay({ graphics: { source: "indexed.png", crop: [x, 0, 1, 1] } });
    expect(graphics).toMatchObject({ format: `index${bits}`, bits, indices: Uint8Array.of(index) });
    expect(graphics.palette).toEqual([...noise(2 ** bits)]);
  }
});

test("other graphics are quantised to the format given", async () => {
  expect((await overlay({ graphics: { source: "six.png" } })).graphics.format).toBe("index4");
  const { graphics } = await overlay({ graphics: { source: "six.png", format: "index1" } });
  expect([[...graphics.indices], graphics.palette]).toEqual([
    [0, 0, 0, 1, 1, 1],
    [2, 5],
  ]);
});

test("an EDID is found beside the scene, in binary or hex, and its fallback is noted", async () => {
  const bytes = edid([INTERLACED, VGA_TIMING]);
  put("tv.bin", bytes);
  put("tv.txt", Buffer.from(`\uFEFF${Buffer.from(bytes).toString("hex")}\r\n`, "utf16le"));
  for (const mode of ["tv.bin", "TV.txt"]) {
    const scene = await overlay({ mode });
    expect(scene.mode.h).toEqual(VGA.h);
    expect(scene.notes).toEqual([
      expect.stringMatching(/^scene: mode: .*tv\.\w+: .*interlaced.*using 640x480/),
    ]);
  }
});

test.each([
  [{ vidoe: {} }, /^scene: unknown key "vidoe"; did you mean "video"\?$/],
  [{ video: { src: "six.png" } }, /video: unknown key "src"; did you mean "source"/],
  [{ clocks: { zzzzzz: 1 } }, /clocks: unknown key "zzzzzz"; the keys here are host, memory, decoder/],
  [{ system: "Overlays" }, /system: must be .*"overlay"/],
  [{ system: undefined }, /system: missing; add it as .*"overlay"/],
  [{ video: {} }, /video\.source: missing; add it as the path of a file/],
  [{ video: "six.png" }, /video: must be an object/],
  [{ video: { source: "sux.png" } }, /video\.source: cannot find .*did you mean "six.png"/],
  [{ video: { source: "cut.png" } }, /video\.source: .*cut\.png is damaged/],
  [{ video: { source: "wide.png" } }, /video\.source: .*4097x1, past .* 4096x4096; add a "crop"/],
  [{ video: { source: "six.png", crop: [1, 0, 3, 2] } }, /video\.crop: reaches to 4,2 but .* is 3x2/],
  [{ video: { source: "six.png", rect: [0, 0, 4097, 1] } }, /video\.rect\[2\]: .* from 1 to 4096, not 4097/],
  [{ video: { source: "six.png", rect: [0, 0, 1, 0] } }, /video\.rect\[3\]: .* from 1 to 4096, not 0/],
  [{ video: { source: "six.png", rect: [0.5, 0, 1, 1] } }, /video\.rect\[0\]: must be a whole/],
  [{ video: { source: "six.png", filter: "bilinear" } }, /video\.filter: .*did you mean "linear"/],
  [{ window: [0, 0, 1] }, /window: must be \[x, y, width, height\], not \[0,0,1\]/],
  [{ graphics: { source: "six.png", filter: "linear" } }, /graphics\.filter: must be "nearest"/],
  [{ graphics: { source: "clip.nut" } }, /graphics\.source: .*clip\.nut is a video/],
  [{ graphics: { source: "indexed.png", format: "index4" } }, /graphics\.format: .*index 16.*use "index8"/],
  [{ show: ["window", "keyed"] }, /show\[1\]: .*did you mean "key"/],
  [{ show: Array(9).fill("key") }, /show: is past the limit of 4 entries/],
  [{ key: { index: 256 } }, /key\.index: .* from 0 to 255, not 256/],
  [{ frames: "2" }, /frames: must be a whole number .*not "2"/],
  [{ frames: 0 }, /frames: must be a whole number from 1/],
  [{ background: "red" }, /background: must be a colour such as "#ff8000", not "red"/],
  [{ clocks: { host: 0 } }, /clocks\.host: must be a rate in MHz/],
  [{ paletteBits: 7 }, /paletteBits: must be one of 6, 8, not 7/],
  [{ mode: "vga" }, /mode: "vga" is not a mode's name/],
  [{ mode: "six.png" }, /mode: .*six\.png: not an EDID/],
])("%j is refused", async (keys, message) => {
  const error = await overlay(keys).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

describe("a scene file", () => {
  const withSource = (source: string) =>
    `// é\r\n{ "system": "overlay", /* */\r\n "video": { "source": "${source}", }, }`;

  put("pics/фон.png", rgbPng(1, [9]));
  put("pics/图.png", rgbPng(1, [10]));

  test.each([
    ["comments and trailing commas", withSource("pics/tëst.png"), 7],
    ["UTF-16", Buffer.from(`\uFEFF${withSource("PICS\\\\TËST.png")}`, "utf16le"), 7],
    ["a Windows code page", Buffer.from(withSource("pics/tëst.png"), "latin1"), 7],
    ["a Cyrillic code page", Buffer.from(withSource("pics/\xf4\xee\xed.png"), "latin1"), 9],
    ["a Chinese code page", Buffer.from(withSource("pics/\xcd\xbc.png"), "latin1"), 10],
    ["no-break spaces", withSource("pics/a.png").replaceAll(" ", "\u00a0 "), 8],
    ["a lone backslash that reads as an escape", withSource("pics\\tëst.png"), 7],
    ["a lone backslash that does not", withSource(".\\pics\\a.png"), 8],
  ])("may have %s", async (_, text, blue) => {
    expect((await firstPicture((await load(text)).video.source)).data[2]).toBe(blue);
  });

  test.each([
    ['{ "system": "overlay"\n  "frames": 2 }', /scene\.json:2:3: a comma is missing/],
    ['{ "system": "overlay",\n"key": {\n\n"indx": 2 } }', /scene\.json:4: key: unknown key "indx"/],
    ['{ "system": "overlay",\n"frames": -1 }', /scene\.json:2: frames: must be/],
    ['{ "system": "overlay", "frames": 1, "frames": 2 }', /"frames" is given twice/],
    ['{ "system": "overlay", "__proto__": { "frames": 2 } }', /unknown key "__proto__"/],
    ['{ "system": "overlay", "frames": 1e999 }', /frames: .*not Infinity/],
    ["{ “system”: “overlay” }", /straight double quotes/],
    ['{ "system": "overlay", "frames": NaN }', /:1:34: "NaN" is not JSON/],
    [
      '{ "layers": [{ "source": "a" },\n{\n"source": 1 }], "system": "compositor" }',
      /:3: layers\[1\]\.source/,
    ],
    ["", /a value is missing/],
    ["[]", /must be an object/],
    [`{ "system": "overlay", "x": ${"[".repeat(63)}${"]".repeat(63)} }`, /unknown key "x"/],
    [`{ "system": "overlay", "x": ${"[".repeat(64)}${"]".repeat(64)} }`, /limit of 64 levels/],
  ])("is refused with its line: case %#", (text, message) => expect(load(text)).rejects.toThrow(message));

  test("has few backslashes, each of which is costly to read", () =>
    expect(load(`"${"\\n".repeat(200_001)}"`)).rejects.toThrow(/limit of 200000 backslashes/));

  test("nested a million deep is refused without overflowing the stack", () =>
    expect(load("[".repeat(1e6))).rejects.toThrow(/limit of 64 levels/));
});

test("docs/scene.schema.json is current (vitest run test/sim/scene --update rewrites it)", () =>
  expect(sceneJsonSchema()).toMatchFileSnapshot("../../../docs/scene.schema.json"));

test.each([
  ["overlay", /overlay is a system, not a scene/],
  ["design.ts", /design\.ts is code, not a scene/],
])("%s in place of a scene is explained", (name, message) =>
  expect(loadScene(name)).rejects.toThrow(message),
);
