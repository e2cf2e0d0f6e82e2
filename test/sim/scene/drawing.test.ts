import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseCommands } from "../../../sim/drawing/text.js";
import { drawingModel, runDrawing } from "../../../sim/models/drawing/screen.js";
import { SceneContext } from "../../../sim/scene/context.js";
import { parseJson } from "../../../sim/scene/json.js";
import { drawing } from "../../../sim/scene/systems/drawing.js";
import { scratch } from "../media/fixtures.js";

const { folder, put } = scratch();
put("bad.txt", "DOT\nALINE 1\n");

const read = (keys: object) =>
  drawing.read({ system: "drawing", ...keys }, new SceneContext("scene", folder));
const tiny = (clockMHz = 1) => `${clockMHz} 8 12 16 20 4 5 7 9`;
const wordsOf = (text: string) => parseCommands(text.replaceAll("|", "\n"));

async function frameOf(keys: object): Promise<Uint8Array> {
  return (await drawingModel(await read({ mode: tiny(), ...keys })).next()).value.data;
}

/** Pixel value n is blue n, and row y of the frame buffer holds 1, 2, 3, 4 + y over and over. */
async function screen(keys: object): Promise<string> {
  const rows = [0, 1, 2, 3].map((y) => `WPR CL1 0x${4 + y}321|AMOVE 0 ${y}|RLINE 8 0`);
  const palette = Array.from({ length: 16 }, (_, n) => `#00000${n.toString(16)}`);
  const data = await frameOf({ palette, background: "#00000b", words: wordsOf(rows.join("|")), ...keys });
  return [...data.filter((_, i) => i % 3 === 2)]
    .map((blue) => blue.toString(16))
    .join("")
    .match(/.{8}/g)!
    .join(" ");
}

test.each([
  [{}, "12371237 12361236 12351235 12341234"],
  [{ scroll: [1, 1] }, "00000001 23712371 23612361 23512351"],
  [{ zoom: [2, 3], scroll: [1, 0] }, "22335511 22335511 22335511 22334411"],
  [
    { upper: { height: 1 }, lower: { height: 1, blank: true }, scroll: [0, 2] },
    "12341234 12371237 12361236 bbbbbbbb",
  ],
  [{ blank: true, window: { rect: [-1, 1, 4, 2], scroll: [1, 0] } }, "bbbbbbbb 351bbbbb 341bbbbb bbbbbbbb"],
  [{ blank: true, cursor: { rect: [1, 1, 2, 1], color: "#00000c" } }, "bbbbbbbb bccbbbbb bbbbbbbb bbbbbbbb"],
  [
    { blank: true, cursor: { rect: [1, 1, 1, 1], color: "#00000c", shape: "crosshair" } },
    "bcbbbbbb cccccccc bcbbbbbb bcbbbbbb",
  ],
])("the screen with %j", async (keys, expected) => {
  expect(await screen(keys)).toBe(expected);
});

test.each([1, 2, 4, 8, 16])("a bare line is white from the bottom left at %i bits", async (bits) => {
  const data = await frameOf({ memory: "fast", bits, words: [0x8800, 2, 0] });
  expect([...data]).toEqual([...Array(72).fill(0), ...Array(6).fill(255), ...Array(18).fill(0)]);
});

test("16 bits are RGB565", async () => {
  const data = await frameOf({ memory: "fast", bits: 16, words: wordsOf("WT 0xFC01") });
  expect([...data.subarray(0, 3)]).toEqual([255, 130, 8]);
});

test("each memory mode carries its top rate and no more", async () => {
  const tops = [33, 16.5, 8.25, 33, 16.5, 33, 16.5, 8.25, 33, 16.5, 8.25, 33, 16.5, 33, 16.5, 33];
  for (const [memoryMode, top] of tops.entries()) {
    expect((await read({ memoryMode, mode: tiny(top) })).dram).toMatchObject({ memoryMode });
    await expect(read({ memoryMode, mode: tiny(top + 0.01) })).rejects.toThrow(`= ${top} MHz`);
  }
});

test.each([
  [
    { memoryMode: 2 },
    "memoryMode: mode 2 carries 33 MHz * min(1, 1 chips * 1 for single access / 4 bits) = 8.25 MHz",
  ],
  [{ bits: 8 }, "bits: memory mode 5 has 4 bits"],
  [{ memory: "fast", memoryMode: 5 }, "fast memory has no modes"],
  [{ frameBuffer: [2048, 2049] }, "512 words * 2049 rows = 1049088 words, but the memory has 1048576"],
  [{ frameBuffer: [20000, 2] }, "past the limit of 4095"],
  [{ upper: { height: 400 }, lower: { height: 80 } }, "lower.height: 400 + 80 lines"],
  [{ words: [0x8800, 1] }, "words: the list ends inside the ALINE at word 0"],
  [{ words: [], commands: "bad.txt" }, "not both"],
  [{ commands: "bad.txt" }, "bad.txt:2: ALINE"],
])("%j is refused", async (keys, message) => {
  await expect(read(keys)).rejects.toThrow(message);
});

test("an empty list is noted", async () =>
  expect((await read({ commands: put("empty.txt", "") })).notes).toEqual([
    expect.stringContaining("has no commands"),
  ]));

test("an undefined word and unused colours are noted", async () => {
  const { notes } = await read({ memoryMode: 0, palette: ["#000", "#111", "#222"], words: [0xcc00, 0] });
  expect(notes).toEqual([
    expect.stringContaining("2 of its 3"),
    expect.stringContaining("words[1]: is not a command"),
  ]);
});

test.each(["drawing", "drawing-panel"])(
  "the example %s runs with no error, and no fill leaks",
  async (name) => {
    const file = `examples/${name}.json`;
    const scene = await drawing.read(
      parseJson(readFileSync(file, "utf8"), file),
      new SceneContext(file, "examples"),
    );
    const { status, memory } = runDrawing(scene);
    expect([
      scene.notes,
      status,
      memory[(scene.pitch * scene.frameBuffer.height + memory.length) / 2],
    ]).toEqual([[], 0x20, 0]);
  },
);
