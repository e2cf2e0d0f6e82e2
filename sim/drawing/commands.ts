/** The command set as the host writes it; see docs/drawing-commands.md. */

export const REGISTERS = {
  CL0: 0,
  CL1: 1,
  CCMP: 2,
  EDG: 3,
  MASK: 4,
  PP: 5,
  PS: 6,
  PE: 7,
  XMIN: 8,
  YMIN: 9,
  XMAX: 10,
  YMAX: 11,
  RWPH: 12,
  RWPL: 13,
  DPH: 16,
  DPL: 17,
  CPX: 18,
  CPY: 19,
} as const;

const EIGHT = [0, 1, 2, 3, 4, 5, 6, 7] as const;

/** The fields of a command word. A value's code is its place in the list. */
export const FIELDS = {
  opm: { shift: 0, values: ["replace", "or", "and", "xor", "equal", "unequal", "less", "greater"] },
  col: { shift: 3, values: ["both", "ones", "zeros", "direct"] },
  area: {
    shift: 5,
    values: [
      "off",
      "stop-outside",
      "skip-outside",
      "report-outside",
      4,
      "stop-inside",
      "skip-inside",
      "report-inside",
    ],
  },
  mm: { shift: 0, values: ["replace", "or", "and", "xor"] },
  c: { shift: 8, values: ["anticlockwise", "clockwise"] },
  e: { shift: 8, values: ["edge", "interior"] },
  s: { shift: 11, values: ["rows", "columns"] },
  dsd: { shift: 8, values: EIGHT },
  sd: { shift: 8, values: EIGHT },
  sl: { shift: 11, values: ["upright", "slanted"] },
} as const;
export type Field = keyof typeof FIELDS;

export interface Command {
  readonly code: number;
  /** As the user gives them. `register` and `address` go into the command word; `SZx` and `SZy` share a word. */
  readonly parameters: readonly string[];
  readonly fields: readonly Field[];
  /** What follows the parameters: counted points, counted words, or a block of the size that they give. */
  readonly tail?: "points" | "words" | "block";
}

const POINT = ["X", "Y"] as const;
const BLOCK = ["AX", "AY"] as const;
const ARC = ["Xc", "Yc", "Xe", "Ye"] as const;
const SOURCE = ["Xs", "Ys", "DX", "DY"] as const;
const MODES = ["area", "col", "opm"] as const;
const CURVE = ["c", ...MODES] as const;
const COPY = ["s", "dsd", "area", "opm"] as const;

export const COMMANDS = {
  ORG: { code: 0x0400, parameters: ["DPH", "DPL"], fields: [] },
  WPR: { code: 0x0800, parameters: ["register", "D"], fields: [] },
  RPR: { code: 0x0c00, parameters: ["register"], fields: [] },
  WPTN: { code: 0x1800, parameters: ["address"], fields: [], tail: "words" },
  RPTN: { code: 0x1c00, parameters: ["address", "n"], fields: [] },
  DRD: { code: 0x2400, parameters: BLOCK, fields: [] },
  DWT: { code: 0x2800, parameters: BLOCK, fields: [], tail: "block" },
  DMOD: { code: 0x2c00, parameters: BLOCK, fields: ["mm"], tail: "block" },
  RD: { code: 0x4400, parameters: [], fields: [] },
  WT: { code: 0x4800, parameters: ["D"], fields: [] },
  MOD: { code: 0x4c00, parameters: ["D"], fields: ["mm"] },
  CLR: { code: 0x5800, parameters: ["D", ...BLOCK], fields: [] },
  SCLR: { code: 0x5c00, parameters: ["D", ...BLOCK], fields: ["mm"] },
  CPY: { code: 0x6000, parameters: ["SAH", "SAL", ...BLOCK], fields: ["s", "dsd"] },
  SCPY: { code: 0x7000, parameters: ["SAH", "SAL", ...BLOCK], fields: ["s", "dsd", "mm"] },
  AMOVE: { code: 0x8000, parameters: POINT, fields: [] },
  RMOVE: { code: 0x8400, parameters: POINT, fields: [] },
  ALINE: { code: 0x8800, parameters: POINT, fields: MODES },
  RLINE: { code: 0x8c00, parameters: POINT, fields: MODES },
  ARCT: { code: 0x9000, parameters: POINT, fields: MODES },
  RRCT: { code: 0x9400, parameters: POINT, fields: MODES },
  APLL: { code: 0x9800, parameters: [], fields: MODES, tail: "points" },
  RPLL: { code: 0x9c00, parameters: [], fields: MODES, tail: "points" },
  APLG: { code: 0xa000, parameters: [], fields: MODES, tail: "points" },
  RPLG: { code: 0xa400, parameters: [], fields: MODES, tail: "points" },
  CRCL: { code: 0xa800, parameters: ["r"], fields: CURVE },
  ELPS: { code: 0xac00, parameters: ["a", "b", "r"], fields: CURVE },
  AARC: { code: 0xb000, parameters: ARC, fields: CURVE },
  RARC: { code: 0xb400, parameters: ARC, fields: CURVE },
  AEARC: { code: 0xb800, parameters: ["a", "b", ...ARC], fields: CURVE },
  REARC: { code: 0xbc00, parameters: ["a", "b", ...ARC], fields: CURVE },
  AFRCT: { code: 0xc000, parameters: POINT, fields: MODES },
  RFRCT: { code: 0xc400, parameters: POINT, fields: MODES },
  PAINT: { code: 0xc800, parameters: [], fields: ["e", "area"] },
  DOT: { code: 0xcc00, parameters: [], fields: MODES },
  PTN: { code: 0xd000, parameters: ["SZx", "SZy"], fields: ["sl", "sd", ...MODES] },
  AGCPY: { code: 0xe000, parameters: SOURCE, fields: COPY },
  RGCPY: { code: 0xf000, parameters: SOURCE, fields: COPY },
} as const satisfies Record<string, Command>;
export type Mnemonic = keyof typeof COMMANDS;

export const MNEMONICS = Object.keys(COMMANDS) as Mnemonic[];

/** How many words a block of these sizes holds. */
export const blockWords = (sizes: readonly number[]): number =>
  sizes.reduce((words, size) => words * (Math.abs((size << 16) >> 16) + 1), 1);
