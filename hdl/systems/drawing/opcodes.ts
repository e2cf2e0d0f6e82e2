// What each of the 38 command words asks for.
import {
  allOf,
  anyOf,
  type Builder,
  enumeration,
  input,
  module,
  mux,
  output,
  type Signal,
  type Value,
} from "../../core/index.js";
import { WORD } from "./pattern.js";
import { writerMode } from "./writer.js";

export const ACTION = enumeration("action", [
  "refuse",
  "set_origin",
  "write_register",
  "read_register",
  "write_pattern",
  "read_pattern",
  "move",
  "line",
  "rectangle",
  "polyline",
  "curve",
  "sweep",
  "paint",
]);

/** Parameters go into these in turn. A command uses a stretch of them, so that like parameters land alike. */
export const SLOTS = ["a", "b", "x1", "y1", "x2", "y2"] as const;
type Slot = (typeof SLOTS)[number];

const TRAITS = {
  /** CP is added to the first point; to the second; or taken from the second. */
  relative_1: 1,
  relative_2: 1,
  measured: 1,
  /** A polyline that returns to its start, or a curve that goes right round. */
  closed: 1,
  round: 1,
  /** The pattern steps with each pixel and PP keeps the result; or it starts again with each row. */
  dashed: 1,
  tiled: 1,
  /** The sweep is that of PTN. */
  turned: 1,
  /** The sweep is one word, and leaves RWP at the next. */
  single: 1,
  /** Words go to the host; or come from it. */
  sends: 1,
  streams: 1,
} as const;
type Trait = keyof typeof TRAITS | "words" | "masked" | "copies";

type Row = readonly [
  code: number,
  action: (typeof ACTION.members)[number],
  slots: readonly [first: Slot, last: Slot] | undefined,
  ...traits: Trait[],
];

const POINT = ["x2", "y2"] as const;
const POINTS = ["x1", "y2"] as const;
const DATUM = ["y1", "y1"] as const;
const COUNT = ["a", "a"] as const;

const OPCODES: Readonly<Record<string, Row>> = {
  ORG: [0x0400, "set_origin", ["x1", "y1"]],
  WPR: [0x0800, "write_register", DATUM],
  RPR: [0x0c00, "read_register", undefined],
  WPTN: [0x1800, "write_pattern", COUNT],
  RPTN: [0x1c00, "read_pattern", COUNT],
  DRD: [0x2400, "sweep", POINT, "words", "sends"],
  DWT: [0x2800, "sweep", POINT, "words", "streams"],
  DMOD: [0x2c00, "sweep", POINT, "words", "streams", "masked"],
  RD: [0x4400, "sweep", undefined, "words", "single", "sends"],
  WT: [0x4800, "sweep", DATUM, "words", "single"],
  MOD: [0x4c00, "sweep", DATUM, "words", "single", "masked"],
  CLR: [0x5800, "sweep", ["y1", "y2"], "words"],
  SCLR: [0x5c00, "sweep", ["y1", "y2"], "words", "masked"],
  CPY: [0x6000, "sweep", POINTS, "words", "copies"],
  SCPY: [0x7000, "sweep", POINTS, "words", "copies", "masked"],
  AMOVE: [0x8000, "move", POINT],
  RMOVE: [0x8400, "move", POINT, "relative_2"],
  ALINE: [0x8800, "line", POINT, "dashed"],
  RLINE: [0x8c00, "line", POINT, "dashed", "relative_2"],
  ARCT: [0x9000, "rectangle", POINT, "dashed"],
  RRCT: [0x9400, "rectangle", POINT, "dashed", "relative_2"],
  APLL: [0x9800, "polyline", COUNT, "dashed"],
  RPLL: [0x9c00, "polyline", COUNT, "dashed", "relative_2"],
  APLG: [0xa000, "polyline", COUNT, "dashed", "closed"],
  RPLG: [0xa400, "polyline", COUNT, "dashed", "closed", "relative_2"],
  CRCL: [0xa800, "curve", ["x1", "x1"], "dashed", "closed", "round"],
  ELPS: [0xac00, "curve", ["a", "x1"], "dashed", "closed"],
  AARC: [0xb000, "curve", POINTS, "dashed"],
  RARC: [0xb400, "curve", POINTS, "dashed", "relative_1", "relative_2"],
  AEARC: [0xb800, "curve", ["a", "y2"], "dashed"],
  REARC: [0xbc00, "curve", ["a", "y2"], "dashed", "relative_1", "relative_2"],
  AFRCT: [0xc000, "sweep", POINT, "tiled", "measured"],
  RFRCT: [0xc400, "sweep", POINT, "tiled"],
  PAINT: [0xc800, "paint", undefined],
  DOT: [0xcc00, "sweep", undefined, "dashed"],
  PTN: [0xd000, "sweep", ["x2", "x2"], "tiled", "turned"],
  AGCPY: [0xe000, "sweep", POINTS, "copies"],
  RGCPY: [0xf000, "sweep", POINTS, "copies", "relative_1"],
};

export const command = {
  action: ACTION,
  has_parameters: 1,
  first_slot: 3,
  last_slot: 3,
  ...TRAITS,
  mode: writerMode,
  /** The word's own low bits. */
  fields: 12,
};

/** Copies and PTN have fields in bits 11 and 10, where the others have more of their code. */
function matcher(m: Builder, word: Value, name: string, [code, , , ...traits]: Row): Value {
  const low = traits.includes("copies") || traits.includes("turned") ? 12 : 10;
  return m.named(`is_${name.toLowerCase()}`, word.slice(WORD - 1, low).eq(code >> low));
}

/** Decodes `word` when told to, and holds the result. */
export const opcodes = () =>
  module("drawing_opcodes", { word: input(WORD), load: input(1), command: output(command) }, (io, m) => {
    const rows = Object.entries(OPCODES).map(([name, row]) => ({ row, is: matcher(m, io.word, name, row) }));
    const where = (test: (row: Row) => boolean): Value =>
      anyOf(rows.filter(({ row }) => test(row)).map(({ is }) => is));
    const has = (trait: Trait): Value => where(([, , , ...traits]) => traits.includes(trait));
    const [words, masked, copies] = (["words", "masked", "copies"] as const).map((trait) =>
      m.named(trait, has(trait)),
    );
    const paints = where(([, action]) => action === "paint");
    const { mode, ...out } = m.registered(io.command);

    m.when(io.load, () => {
      out.action.set(ACTION.of("refuse"));
      for (const action of ACTION.members.slice(1)) {
        m.when(
          where((row) => row[1] === action),
          () => out.action.set(ACTION.of(action)),
        );
      }
      out.has_parameters.set(where(([, , slots]) => !!slots));
      [out.first_slot, out.last_slot].forEach((slot: Signal, end) => {
        slot.set(0);
        SLOTS.forEach((name, index) => {
          if (index > 0 && rows.some(({ row }) => row[2]?.[end] === name))
            m.when(
              where(([, , slots]) => slots?.[end] === name),
              () => slot.set(index),
            );
        });
      });
      for (const trait of Object.keys(TRAITS) as (keyof typeof TRAITS)[]) out[trait].set(has(trait));
      out.fields.set(io.word.truncate(12));

      const plain = allOf(words.not(), paints.not());
      mode.area.set(mux(words, 0, io.word.slice(7, 5)));
      mode.col.set(mux(plain.and(copies.not()), io.word.slice(4, 3), 0));
      mode.opm.set(mux(plain, io.word.truncate(3), mux(masked, io.word.truncate(2).extend(3), 0)));
      mode.interior.set(io.word.bit(8));
      mode.words.set(words);
      mode.masked.set(masked);
      mode.copies.set(copies);
      mode.paints.set(paints);
    });
  });
