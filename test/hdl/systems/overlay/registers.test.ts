import { expect, test } from "vitest";
import { designOf } from "../../../../gen/catalog/index.js";
import { driverOf } from "../../../../sim/drivers/index.js";
import { Monitor } from "../../../../sim/harness/monitor.js";
import { colourAt } from "../../../../sim/media/picture.js";
import { Random } from "../../../../sim/testbench/index.js";
import { expectExact, modelFrame, running, smallMode, studio } from "../../../sim/harness/fixtures.js";
import { clip, noise, rgbPng } from "../../../sim/media/fixtures.js";
import { addressOf, bytesOf, poke } from "./byte-file.js";

const { file, photo, indexed, scene } = studio();
const [source, desktop] = [photo(20, 14), { source: indexed(40, 20, 8) }];
const overlay = (fields, keys = {}) =>
  scene({
    system: "overlay",
    mode: smallMode(40, 20),
    clocks: { memory: 37 },
    background: "#0000ff",
    video: { source },
    registers: bytesOf({ total: [20, 14], ...fields }),
    ...keys,
  });

/** Loads each change in turn into one running display. Each must show, and show as the model says. */
async function expectEachChange(base, changes, keys) {
  const first = await overlay(base, keys);
  const before = await modelFrame(first);
  await running(first, async ({ load, expectShown }) => {
    await expectShown(first);
    for (const change of changes) {
      const changed = await overlay({ ...base, ...change }, keys);
      expect(Buffer.compare((await modelFrame(changed)).data, before.data), JSON.stringify(change)).not.toBe(
        0,
      );
      await load(changed);
      await expectShown(changed);
    }
  });
}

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

test("the overflow bits of the horizontal fields", () => {
  const base = {
    mode: 0b1010_1001,
    display: [20, 7, 1000, 9],
    window: [0, 0, 1010, 9],
    total: [900, 2],
    size: [600, 2],
  };
  const changes = [256, 512, 768].flatMap((far) => [
    { display: [far + 20, 7, 1000, 9] },
    { display: [20, 7, far - 200, 9], scale: [0x68, 0] },
    { window: [far + 5, 0, 1010, 9] },
    { window: [0, 0, far - 200, 9], scale: [0x68, 0] },
    { size: [far + 9, 2] },
  ]);
  const keys = { mode: smallMode(1007, 2), video: { source: photo(900, 2) }, clocks: {} };
  return expectEachChange(base, [...changes, { start: [259, 0] }, { pan: [300, 0] }], keys);
});

test("the overflow bits of the vertical fields and of the start address", () => {
  const base = {
    mode: 0b1010_1001,
    display: [16, 9, 24, 200],
    window: [0, 0, 99, 500],
    total: [230, 300],
    size: [4, 200],
  };
  const changes = [
    { display: [16, 270, 24, 400] },
    { display: [16, 9, 24, 290], size: [4, 300], window: [0, 260, 99, 500] },
    { window: [0, 0, 99, 100] },
    { display: [16, 9, 24, 14], size: [230, 300], address: 0x10123 },
  ];
  const keys = { mode: smallMode(4, 504), video: { source: photo(230, 300) } };
  return expectEachChange(base, changes, keys);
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

test("random settings match the model, also where the picture starts in the blanking", async () => {
  const random = new Random(4);
  const rect = () => [random.below(40), random.below(16), random.below(50) + 20, random.below(25) + 8];
  await running(await overlay({}, { graphics: desktop }), async ({ load, expectShown }) => {
    for (let round = 0; round < 40; round++) {
      const [start, pan] = [0, 1].map(() => [random.below(6), random.below(5)]);
      const [scale, key] = [0, 1].map(() => [random.below(256), random.below(256)]);
      const size = [1 + random.below(20 - start[0]), 1 + random.below(14 - start[1])];
      const fields = {
        mode: (random.below(256) & 0xbf) | 1,
        display: rect(),
        window: rect(),
        start,
        pan,
        size,
        scale,
        key,
      };
      const shown = await overlay(fields, { graphics: desktop });
      await load(shown);
      await expectShown(shown);
    }
  });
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
