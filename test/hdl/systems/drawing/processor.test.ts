import { expect, test } from "vitest";
import { draw } from "../../../../sim/drawing/builder.js";
import { COMMANDS, MNEMONICS } from "../../../../sim/drawing/commands.js";
import { splitCommands } from "../../../../sim/drawing/split.js";
import { parseCommands } from "../../../../sim/drawing/text.js";
import { Random } from "../../../../sim/testbench/index.js";
import {
  canvasSetup,
  canvasWords,
  DEPTHS,
  oddCases,
  paintCases,
  randomCase,
  WORKED_EXAMPLES,
} from "../../../sim/models/drawing/fixtures.js";
import { withProcessor } from "./on-port.js";
import { rates } from "./rates.js";

test("the manual's worked examples", () =>
  withProcessor(async ({ expectExact, memory }) => {
    for (const example of WORKED_EXAMPLES) {
      expect((await expectExact(example)).readBack).toEqual(example.readBack);
      for (const [address, word] of Object.entries(example.memory))
        expect(memory.words.get(+address)).toBe(word);
    }
  }));

test.each(DEPTHS)("random lists of all 38 commands at %i bits a pixel", (bits) =>
  withProcessor(({ expectExact }) => expectExact(randomCase(bits, bits, 3)), {
    stall: bits === 4 ? 0 : 0.2,
    latency: 16 / bits,
  }),
);

test("degenerate and nonsense parameters", () =>
  withProcessor(async ({ expectExact }) => {
    for (const odd of oddCases(4)) await expectExact(odd);
  }));

test("paint fills concave shapes, holes and spirals, and overflows a stack of four", () =>
  withProcessor(async ({ expectExact }) => {
    const spilled = {};
    for (const shape of paintCases(4)) spilled[shape.name] = (await expectExact(shape)).reissued;
    expect(spilled).toMatchObject({ concave: 0, comb: expect.toSatisfy((count) => count > 20) });
  }));

const listed = (name, bits, text, setup = canvasSetup(bits)) => ({
  name,
  setup,
  words: [...canvasWords(bits), ...parseCommands(text.replaceAll("|", "\n"))],
});

test("curves of every kind, with and without the circle's own generator", async () => {
  const random = new Random(5);
  const near = () => random.below(41) - 20;
  const curves = Array.from({ length: 60 }, (_, n) => {
    const ratio = `${1 + random.below(n % 2 ? 200 : 4)} ${1 + random.below(n % 3 ? 4 : 200)}`;
    const points = [near(), near(), near(), near()].join(" ");
    return `${[`CRCL ${n >> 2}`, `ELPS ${ratio} ${n % 7}`, `RARC ${points}`, `REARC ${ratio} ${points}`][n % 4]} c=${random.below(2)} opm=xor|RPR PP`;
  });
  for (const fastCircles of [true, false]) {
    await withProcessor(
      ({ expectExact }) =>
        expectExact(listed("curves", 4, `WPR CL0 0x1111|WPTN 0 0x1234|${curves.join("|")}`)),
      { fastCircles },
    );
  }
});

test("an undefined command sets the error flag until an abort, and the next command runs", () =>
  withProcessor(async ({ bench, run, abort }) => {
    const undefinedWords = [...Array(64).keys()].map((top) => top << 10).filter((word) => !isCommand(word));
    expect(undefinedWords).toHaveLength(64 - 33 - 5 * 4);
    for (const word of undefinedWords) {
      expect(bench.get("status.error")).toBe(0);
      expect(await run([word, ...draw.amove(7, word >> 1), ...draw.rpr("CPY")])).toEqual([word >> 1]);
      expect(bench.get("status.error")).toBe(1);
      await abort();
    }
  }));

const isCommand = (word) => splitCommands([word, ...Array(9).fill(0)]).next().value.mnemonic;

test("an abort at any moment of any nonsense leaves a processor that works", () =>
  withProcessor(
    async ({ bench, post, abort, expectExact, run }) => {
      const { random } = bench;
      for (let round = 0; round < 76; round++) {
        const { code } = COMMANDS[MNEMONICS[round % MNEMONICS.length]];
        void post([code | random.below(0x400), ...Array.from({ length: 12 }, () => random.below(0x10000))]);
        await bench.tick(1 + random.below(round < 38 ? 30 : 200));
        await abort();
        expect(bench.get("status")).toMatchObject({ error: 0, detected: 0, idle: 1 });
        const word = random.below(0x10000);
        const rewind = draw.wpr("RWPL", 0);
        expect(await run([...rewind, ...draw.wt(word), ...rewind, ...draw.rd()])).toEqual([word]);
      }
      await expectExact(randomCase(9, 4));
    },
    { stall: 0.2, latency: 20 },
  ));

test.each([
  ["masks, at any depth", true, DEPTHS],
  ["no masks, at 16 bits", false, [16]],
])("lines and fills go at a pixel a clock on a memory with %s", async (_, masked, depths) => {
  const found = await rates(masked, depths, ["flat line", "steep line", "fill", "narrow fill"]);
  expect(new Set(Object.values(found).flatMap((row) => row.map(({ rate }) => rate)))).toEqual(new Set([1]));
});
