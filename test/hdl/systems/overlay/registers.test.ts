import { expect, test } from "vitest";
import { designOf } from "../../../../gen/catalog/index.js";
import { driverOf } from "../../../../sim/drivers/index.js";
import { Monitor } from "../../../../sim/harness/monitor.js";
import { colourAt } from "../../../../sim/media/picture.js";
import { expectExact, running } from "../../../sim/harness/fixtures.js";
import { clip, noise, rgbPng } from "../../../sim/media/fixtures.js";
import { addressOf, byteFileStudio, poke } from "./byte-file.js";

const { file, photo, desktop, overlay, expectEachChange } = byteFileStudio();

test("every field changes the picture", () => {
  const mode = 0b1001_1001;
  const base = {
    mode,
    display: [19, 9, 42, 21],
    window: [24, 11, 37, 18],
    scale: [0x70, 0x68],
    key: [2, 1],
    size: [17, 12],
  };
  const edges = (name) => [0, 1, 2, 3].map((at) => ({ [name]: base[name].with(at, base[name][at] + 1) }));
  const pairs = ["scale", "pan", "start"].flatMap((name) =>
    [0, 1].map((at) => ({ [name]: (base[name] ?? [0, 0]).with(at, 2) })),
  );
  const changes = [
    ...[0, 1, 2, 3, 4, 5].map((bit) => ({ mode: mode ^ (1 << bit) })),
    ...edges("display"),
    ...edges("window"),
    ...pairs,
    ...[{ key: [4, 1] }, { key: [2, 0] }, { key: [2, 0xfc] }, { key: [0x82, 1] }],
    ...[{ size: [9, 12] }, { size: [17, 5] }, { address: 19 }, { mode: mode & 0x7f, start: [3, 2] }],
    ...[{ display: [45, 9, 19, 22] }, { window: [24, 18, 38, 11] }, { pan: [17, 0] }, { size: [0, 12] }],
  ];
  return expectEachChange(base, changes, { graphics: desktop });
});

test("all 256 values of each scale register", async () => {
  await running(await overlay({}), async ({ rig, expectShown }) => {
    for (let byte = 0; byte < 256; byte++) {
      const scale = [byte, (byte * 77 + 13) % 256];
      const mode = 0b1011_1101 | (byte & 2);
      await poke(rig, { 0: mode, 14: scale[0], 15: scale[1] });
      await expectShown(await overlay({ mode, scale }));
    }
  });
});

test("a ratio that would pass 1024x512 is 1, and one that reaches it is not", async () => {
  const keys = { video: { source: photo(131, 66) } };
  const base = { total: [131, 66], size: [130, 65], scale: [0xff, 0xff] };
  await expectEachChange(base, [{ size: [131, 65] }, { size: [130, 66] }], keys);
  const { per64 } = (await overlay({ ...base, size: [131, 65] }, keys)).registers;
  expect(per64).toEqual({ width: 64, height: 504 });
});

test.each([0x00, 0x40])("a clip with freeze %i, and positive syncs", async (freeze) => {
  const video = { source: file(clip(6, 4, noise(3 * 6 * 4 * 4)), "nut") };
  await expectExact(await overlay({ mode: 0xbd | freeze, total: [6, 4], general: 0 }, { frames: 3, video }));
});

test("the driver sets the video up through the file alone", async () => {
  const shown = await overlay({});
  const written = new Set();
  const note = (address) => void written.add(address);
  const host = {
    write: note,
    writeWords: async (address) => note(address),
    read: async () => 0,
    until: async () => {},
  };
  await driverOf(shown).player(shown, driverOf(shown).optionsFor(shown)).prepare(host, 0);
  const CLEARS_FLAGS = 0x118;
  expect([...written].filter((address) => address >= 0x80 && address < 0x200)).toEqual([CLEARS_FLAGS]);
});

test("bytes read back, white has a 0 in the low bit of red and blue, and the general register sets the pins", async () => {
  const white = { video: { source: file(rgbPng(2, [0xffffff, 0xffffff])) } };
  const shown = await overlay({ total: [2, 1] }, white);
  await running(shown, async ({ rig, nextFrame }) => {
    const corner = async () => colourAt((await nextFrame()).data, 0);
    expect(await corner()).toBe(0xfbfffb);
    for (const [index, byte] of shown.registers.bytes.entries())
      expect(await rig.read(addressOf(index))).toBe(byte);

    // As an input, the pin shows video where no region does.
    await poke(rig, { 0: 0x81 });
    expect(await corner()).toBe(0x0000ff);
    rig.simulation.set("video_enable_in", 1n);
    expect([await corner(), rig.simulation.get("video_enable_drive")]).toEqual([0xfbfffb, 0n]);
    await poke(rig, { 20: 0b111 });
    expect([await corner(), rig.simulation.get("video_enable_drive")]).toEqual([0x0000ff, 1n]);
    await poke(rig, { 0: 0xbd });
    const marked = [];
    for (let clock = 0; clock < 59 * 29; clock++) {
      await rig.run(1);
      if (rig.simulation.get("video_enable_out")) marked.push(rig.simulation.get("screen_green"));
    }
    expect(marked).toEqual([255n, 255n]);

    for (const general of [0b01, 0b10]) {
      rig.monitor = { sample: () => undefined };
      await poke(rig, { 20: general });
      await rig.run(20);
      const { h, v } = shown.mode;
      rig.monitor = new Monitor({
        ...shown.mode,
        h: { ...h, positive: general === 2 },
        v: { ...v, positive: general === 1 },
      });
      await nextFrame();
    }
  });
});

test.each([
  [{}, { registers: [1, 2] }, /registers: has 2 bytes; give all 27/],
  [{}, { registers: ["ff"] }, /registers\[0\]: must be a byte, such as/],
  [{}, { window: [0, 0, 1, 1] }, /window: is decided by "registers"/],
  [{}, { video: undefined }, /they show video; give a "video"/],
  [{ total: [20, 15], size: [4, 4] }, {}, /total X and Y are 20x15 but .* is 20x14/],
  [{ start: [1, 0] }, {}, /start and size reach to 21,14/],
  [{ address: 1 }, {}, /reaches word 280, and only 20 x 14 are stored/],
])("%j with %j is refused", (fields, keys, message) =>
  expect(overlay(fields, keys).then(expectExact)).rejects.toThrow(message),
);

test("a build that the file cannot work on is refused", () =>
  expect(() => designOf("overlay", { byteFile: true, intake: false, maxSize: 512 })).toThrow(
    "byteFile needs intake=true, maxSize=1024 or more",
  ));
