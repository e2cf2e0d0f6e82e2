import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../../hdl/core/errors.js";
import { VGA } from "../../../../hdl/video/mode.js";
import { edidFromHex, NAMED_MODES, parseEdid, parseMode } from "../../../../hdl/video/modes/index.js";
import { BORDERED, edid, INTERLACED, VGA_TIMING } from "./fixtures.js";

const FUZZ = { seed: 2, numRuns: 1500 };
const VGA_LINE = "25.175 640 656 752 800 480 490 492 525";

/** A parser may refuse or decline; otherwise its mode must be one that hardware can show. */
function isSound(parse) {
  try {
    const mode = parse();
    if (!mode) return true;
    const fields = [mode.h, mode.v].flatMap(({ active, front, sync, back }) => [active, front, sync, back]);
    return (
      mode.clockMHz > 0 &&
      mode.clockMHz < Infinity &&
      fields.every((n) => Number.isInteger(n) && n >= 1 && n <= 4096)
    );
  } catch (error) {
    return error instanceof InputError;
  }
}

describe("names", () => {
  test.each(["640x480@60", "640x480", " 640 X 480 @ 60 Hz ", "640x480@59.94", "640x480p60"])(
    "%j is VGA",
    (name) => expect(parseMode(name)).toEqual(VGA),
  );

  test("every listed name gives its own mode", () => {
    for (const { name, mode } of NAMED_MODES) expect(parseMode(name), name).toEqual(mode);
  });

  test.each([
    ["720p60", "74.25 1280 1390 1430 1650 720 725 730 750 +hsync +vsync"],
    ["720p59.94", "74.176 1280 1390 1430 1650 720 725 730 750 +hsync +vsync"],
    ["720x576@50", "27 720 732 796 864 576 581 586 625"],
    ["576p", "27 720 732 796 864 576 581 586 625"],
    ["1366x768@60R", "72 1366 1380 1436 1500 768 769 772 800 +hsync +vsync"],
    ["1024x600@60", "49 1024 1072 1168 1312 600 603 613 624 -hsync +vsync"],
    ["1020x600@60", "49 1020 1072 1168 1312 600 603 613 624 -hsync +vsync"],
    ["1920x1080@60R", "138.5 1920 1968 2000 2080 1080 1083 1088 1111 +hsync -vsync"],
  ])("%s is %s", (name, modeline) => expect(parseMode(name)).toEqual(parseMode(modeline)));

  test.each(["monitor.bin", "edid/640x480.bin", "my 2 screens.txt"])("%j is left to be a path", (text) =>
    expect(parseMode(text)).toBeUndefined(),
  );
});

describe("modelines", () => {
  test.each([
    VGA_LINE,
    `${VGA_LINE} -HSync -VSync`,
    `Modeline "640x480 at 60"\t${VGA_LINE} -hsync -vsync`,
    `# 640x480 59.38 Hz (CVT 0.31M3) hsync: 29.69 kHz; pclk: 23.75 MHz\r\nModeline "640x480_60.00" ${VGA_LINE}\r\n`,
    `# 640x480 59.38 Hz (CVT 0.31M3) Modeline "640x480_60.00" ${VGA_LINE}`,
    `Modeline 640x480_60.00 ${VGA_LINE} # a comment`,
    `"640" ${VGA_LINE.replace(".", ",")}`,
  ])("%j is VGA", (text) => expect(parseMode(text)).toEqual(VGA));

  test("any mode within the limits comes back from its modeline", () => {
    const field = fc.integer({ min: 1, max: 4096 });
    const axis = fc.record({ active: field, front: field, sync: field, back: field, positive: fc.boolean() });
    const numbers = ({ active: a, front: f, sync: s, back: b }) =>
      [a, a + f, a + f + s, a + f + s + b].join(" ");
    const sign = ({ positive }) => (positive ? "+" : "-");
    const property = fc.property(field, axis, axis, (tenths, h, v) => {
      const text = `${tenths / 10} ${numbers(h)} ${numbers(v)} ${sign(v)}vsync ${sign(h)}hsync`;
      expect(parseMode(text)).toEqual({ clockMHz: tenths / 10, h, v });
    });
    fc.assert(property, { ...FUZZ, numRuns: 300 });
  });

  test("mangled text is read soundly or refused", () => {
    const junk = fc.oneof(
      fc.string({ unit: "binary", maxLength: 4 }),
      fc.nat(9999).map(String),
      fc.constantFrom("", '"', "#", "-", ".", "0", "1e9", "@", "x", "p", "R", " ", "\n"),
    );
    const start = fc.constantFrom(`Modeline "a" ${VGA_LINE} +hsync`, VGA_LINE, "800x600@75", "1080p60");
    const property = fc.property(
      start,
      fc.array(fc.tuple(fc.nat(60), fc.nat(4), junk), { maxLength: 3 }),
      (text, edits) =>
        isSound(() =>
          parseMode(
            edits.reduce(
              (s, [at, cut, add]) => s.slice(0, at % s.length) + add + s.slice((at % s.length) + cut),
              text,
            ),
          ),
        ),
    );
    fc.assert(property, FUZZ);
  });
});

test.each([
  ["1 16 16 17 18 8 9 10 11", /horizontal front porch is 0/],
  ["1 16 17 18 19 8 9 9 11", /vertical sync is 0/],
  ["1 16 17 18 18 8 9 10 11", /horizontal back porch is 0/],
  ["1 4097 4098 4099 4100 8 9 10 11", /active size is 4097.*4096/],
  ["1 16 17 18 4115 8 9 10 11", /back porch is 4097/],
  ["0 16 17 18 19 8 9 10 11", /pixel clock is 0/],
  ["25 640 656 752 800 480 490 492", /9 numbers.*has 8/],
  [`${VGA_LINE} Interlace`, /interlace is not supported/],
  [`${VGA_LINE} +hsync -hsync`, /both/],
  [`${VGA_LINE} hsync`, /unknown modeline flag "hsync"/],
  ["1080i60", /interlaced/],
  ["720p61", /one of 720p24/],
  ["4097x100@60", /limit of 4096x4096/],
  ["16x8@60", /no CVT timing.*modeline/],
  ["640x480@0", /no CVT timing/],
])("%s is refused", (text, message) => expect(() => parseMode(text)).toThrow(message));

describe("EDID", () => {
  const vga = { mode: { ...VGA, clockMHz: 25.18 }, notes: [] };
  const sizeOf = (bytes) => {
    const { mode, notes } = parseEdid(bytes);
    expect(notes).toEqual([expect.stringMatching(/cannot be used.*using/)]);
    return [mode.h.active, mode.v.active];
  };

  test("gives its first timing, with borders as porch", () => {
    expect(parseEdid(edid([VGA_TIMING, INTERLACED]))).toEqual(vga);
    expect(parseEdid(edid([BORDERED]))).toEqual(vga);
  });

  test("falls back to a detailed, CTA, standard or established mode", () => {
    expect(sizeOf(edid([INTERLACED, VGA_TIMING], {}, [4]))).toEqual([640, 480]);
    expect(sizeOf(edid([INTERLACED], { 35: [0x21] }, [5, 128 + 4, 1]))).toEqual([1280, 720]);
    expect(sizeOf(edid([INTERLACED], { 35: [0x21], 38: [0x81, 0x80] }))).toEqual([1280, 1024]);
    expect(sizeOf(edid([], { 35: [0x21, 0x10] }))).toEqual([800, 600]);
    expect(sizeOf(edid([], { 36: [0x08] }))).toEqual([1024, 768]);
  });

  test("says what is wrong", () => {
    expect(parseEdid(edid([VGA_TIMING]).with(20, 1)).notes).toEqual([expect.stringMatching(/checksum/)]);
    expect(() => parseEdid(edid([INTERLACED]))).toThrow(/1920x1080 is interlaced.*no other/);
    expect(() => parseEdid(edid([VGA_TIMING]).subarray(0, 127))).toThrow(/127 of 128/);
  });

  const bytes = edid([VGA_TIMING], {}, [4]);
  const hex = (n: number, digits = 2) => n.toString(16).padStart(digits, "0");
  const rows = Array.from({ length: 16 }, (_, i) =>
    [...bytes.subarray(16 * i, 16 * i + 16)].map((byte) => hex(byte)),
  );
  const lines = (format) => rows.map((row, i) => format(row, 16 * i)).join("\n");
  const repeats = (at: number) => at > 0 && String(rows[at / 16]) === String(rows[at / 16 - 1]);

  test.each([
    ["one word", rows.flat().join("").toUpperCase()],
    [
      "edid-decode",
      `edid-decode (hex):\n\n${lines((row) => row.join(" "))}\n\n----\n\nBlock 0, Base EDID:\n`,
    ],
    ["xrandr", `HDMI-1 connected\n\tEDID:\n${lines((row) => `\t\t${row.join("")}`)}\n\tBorder: 0 0 0 0`],
    ["C", `const uint8_t edid[256] = {\n${lines((row, at) => `0x${row.join(", 0x")}, // ${at}`)}\n};`],
    ["C on one line", `uint8_t edid[] = { 0x${rows.flat().join(", 0x")} };`],
    ["regedit", `"EDID"=hex:${lines((row) => `  ${row.join(",")},\\`)}`],
    ["colons", lines((row) => row.join(":"))],
    ["xxd", lines((row, at) => `${hex(at, 8)}: ${row.join("").replace(/.{4}/g, "$& ")} ab.cd.{.#.......`)],
    ["i2cdump", lines((row, at) => `${hex(at)}: ${row.join(" ")}    ..ab............`)],
    ["hexdump -C", lines((row, at) => (repeats(at) ? "*" : `${hex(at, 8)}  ${row.join(" ")}  |.ab.|`))],
  ])("in hex as %s", (_, text) => expect(edidFromHex(text)).toEqual(bytes));

  test("a mistyped line of hex ends the EDID, and does not shift the rest", () => {
    const text = lines((row, at) => row.join(" ") + (at === 48 ? "O" : ""));
    expect(() => parseEdid(edidFromHex(text))).toThrow(/stops after 48 of 128 bytes/);
  });

  test("mangled bytes and hex are read soundly or refused", () => {
    const edits = fc.array(fc.tuple(fc.nat(255), fc.nat(255)), { maxLength: 60, size: "max" });
    const first = fc.constantFrom(VGA_TIMING, INTERLACED);
    const property = fc.property(first, edits, fc.nat(600), fc.string(), (timing, changes, cut, junk) => {
      const mangled = changes.reduce((all, [at, byte]) => all.with(at, byte), edid([timing], {}, [5, 4]));
      const text = Buffer.from(mangled).toString("hex");
      const fromHex = () => edidFromHex(`${text.slice(0, cut)}\n${junk}\n${text.slice(cut)}`);
      return (
        isSound(() => parseEdid(mangled.subarray(0, cut)).mode) && isSound(() => parseEdid(fromHex()).mode)
      );
    });
    fc.assert(property, FUZZ);
  });
});
