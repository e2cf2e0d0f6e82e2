import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseMode } from "../../../../hdl/video/modes/index.js";
import { Random } from "../../../../sim/testbench/index.js";
import { slowMode } from "./fixtures.js";
import { crc24, pair, withPanel } from "./other-end.js";

const mode = parseMode(slowMode(8, 4));
const [BACK, RED, BLUE] = [0x102030, 0xff0000, 0x0000ff];
const CLEAR = [0x00c000, 0, BACK];
const clipOf = (id, mode, first, last) => [
  (id << 16) | 0x4000,
  0,
  (id << 16) | mode,
  0,
  first,
  last,
  pair(1, 1),
  0,
  0,
];
const line = (id, mode, x, y, width, body) => [
  (id << 16) | mode,
  0,
  pair(x, y),
  width - 1,
  width - 1,
  0,
  0,
  ...body,
];
const rows = (...texts) =>
  texts.map((text) => [...text].map((letter) => ({ ".": BACK, r: RED, b: BLUE })[letter]));
const EMPTY = rows(...Array(4).fill("........"));

test("the CRC is OpenPGP's", () => expect(crc24([0x313233, 0x343536, 0x373839])).toBe(0x21cf02));

test("the reference's example draws what it says, and stays on an idle link", () =>
  withPanel({ mode }, ({ write, raw, settle, status, picture }) => {
    const example = /## An example.*?```\n(.*?)```.*?```\n(.*?)```/s.exec(
      readFileSync("docs/link-protocol.md", "utf8"),
    );
    expect(picture().flat()).toEqual(Array(32).fill(0));
    expect(write(0x2c, 0x20, 42)).toBe(true);
    for (const packet of example[1].trim().split("\n"))
      raw(packet.match(/\b[0-9a-f]{6}\b/g).map((word) => parseInt(word, 16)));
    expect([settle(), status().expected]).toEqual([[], 3]);
    for (let frame = 0; frame < 3; frame++) expect(picture()).toEqual(rows(...example[2].trim().split("\n")));
  }));

test("a packet with any one bit wrong, or cut short anywhere, writes nothing", () =>
  withPanel({ mode }, ({ raw, seal, send, settle, status, picture }) => {
    [CLEAR, clipOf(1, 0, 0, pair(7, 3))].forEach(send);
    const good = seal(line(1, 0, 2, 1, 2, [RED, BLUE]));
    good.forEach((word, at) => {
      for (let bit = 0; bit < 24; bit++) raw(good.with(at, word ^ (1 << bit)));
      if (at) raw(good.slice(0, at));
    });
    expect([settle(), status(), picture()]).toEqual([["damaged"], { expected: 2, flags: [] }, EMPTY]);
    raw(good);
    expect(picture()[1]).toEqual(rows("..rb....")[0]);
    raw(good);
    expect(settle()).toEqual(["skipped"]);
  }));

test.each([
  ["an unknown ID", line(99, 0, 0, 0, 1, [RED]), "refused"],
  ["a handler that is not defined", line(2, 0, 0, 0, 1, [RED]), "refused"],
  ["another mode than the handler's", line(1, 2, 0, 0, 1, [RED]), "refused"],
  ["no body", line(1, 0, 0, 0, 1, []), "refused"],
  ["half a header", [0x010000, 0, 0], "refused"],
  ["a row longer than the line buffer", line(1, 0, 0, 0, 17, Array(17).fill(RED)), "refused"],
  ["wrong parity", line(3, 6, 0, 0, 1, [0x000001, 0]), "parity"],
  ["more words than the buffer holds", line(1, 0, 0, 0, 1, Array(1100).fill(RED)), "overrun"],
])("a packet with %s is reported, and writes nothing", (_, packet, fault) =>
  withPanel(
    { mode, windows: 4, gamma: false, qoi: false, filter: "nearest" },
    ({ send, settle, picture }) => {
      [CLEAR, clipOf(1, 0, 0, pair(7, 3)), clipOf(3, 6, 0, pair(0, 0)), packet].forEach(send);
      expect([settle(), picture()]).toEqual([[fault], EMPTY]);
    },
  ),
);

test("nonsense with a good CRC stays inside its clip, and never hangs the panel", () =>
  withPanel({ mode }, ({ send, settle, picture, status }) => {
    const random = new Random(5);
    const word = () => (random.chance(0.3) ? random.below(2 ** 24) : pair(random.below(6), random.below(4)));
    const words = (count) => Array.from({ length: count }, word);
    const faults = new Set();
    const sendAll = (packets) =>
      packets.forEach((packet) => [send(packet), settle().forEach((fault) => faults.add(fault))]);
    send(CLEAR);
    for (let round = 0; round < 48; round++) {
      const settings = 0x010000 | (random.below(4) << 3) | (round % 8);
      sendAll([
        [0x014000, 0, settings, pair(random.below(3), random.below(2)), pair(2, 1), pair(5, 2), ...words(3)],
        [0x010000 | (round % 8), random.below(4) << 16, round % 3 ? 0 : word(), ...words(random.below(40))],
      ]);
    }
    const marked = picture().map((row) => row.map((colour) => (colour === BACK ? BACK : RED)));
    expect(marked).toEqual(rows("........", "..rrrr..", "..rrrr..", "........"));

    for (let round = 0; round < 48; round++)
      sendAll([[random.below(2 ** 19), 0, ...words(random.below(20))]]);
    // Steps of 4095 through a source of one pixel would take hours.
    sendAll([clipOf(1, 0, 0, pair(7, 3)).with(6, 0xffffff), [0x010000, 0, 0, 0xffffff, 0, 0, 0, RED]]);
    expect([...faults].sort()).toEqual(["parity", "refused"]);
    sendAll([CLEAR, clipOf(0, 0, 0, pair(7, 3)).with(2, 0xff00), line(0, 0, 6, 3, 2, [BLUE, RED])]);
    expect([picture()[3], status().expected]).toEqual([rows("......br")[0], 150]);
  }));

test("a packet with the sync bit waits for vertical blank", () =>
  withPanel({ mode: parseMode(slowMode(8, 4, "", 0.02)) }, ({ send, settle, read, run }) => {
    const vertical = () => read(0x2c, 4)[0];
    while (vertical() < 64) run(100);
    send(CLEAR);
    settle();
    expect(vertical()).toBeGreaterThan(64);
    send(CLEAR.with(0, CLEAR[0] | 0x2000));
    settle();
    expect(vertical()).toBeLessThan(64);
  }));

test("the panel describes itself, and answers to no other address", () =>
  withPanel({ mode, qoi: false }, ({ read, write }) => {
    expect(read(0x2c, 4).slice(2)).toEqual([8, (10 << 3) | 0b110]);
    expect(write(0x2c, 0x22, 200, 201)).toBe(true);
    expect(read(0x2c, 0x20, 8)).toEqual([0, 1, 200, 201, 4, 5, 6, 7]);
    expect([read(0x37, 0), write(0x50, 0, 1)]).toEqual([false, false]);
  }));

test.each([
  ["640x480@60", {}],
  ["3200x2400@60R", { across: 64, down: 50, alone: true }],
])("the EDID of a %s panel passes edid-decode", (name, grid) => {
  const real = parseMode(name);
  return withPanel({ mode: real, ...grid }, ({ read }) => {
    const input = Uint8Array.from(read(0x50, 0, 128));
    const report = execFileSync("edid-decode", ["-c"], { input, encoding: "utf8" });
    expect(report).toMatch(new RegExp(`DTD 1: +${name.split("@")[0]} +59\\.9.*EDID conformity: PASS`, "s"));
    expect(report).not.toContain("Warnings");
  });
});
