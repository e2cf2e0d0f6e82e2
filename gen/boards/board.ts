// What a board file says. docs/boards.md describes each key.
import { readdirSync, readFileSync } from "node:fs";
import { z } from "zod";
import { isPowerOfTwo } from "../../hdl/lib/powers.js";

const DATA = new URL("data/", import.meta.url);

// These go into scripts and constraint files, so they hold nothing that a tool could take for syntax.
const word = z.string().regex(/^\w[\w./-]*$/, { error: "give letters, digits and . / - alone" });
const pins = (least: number, most = least) =>
  z
    .union([z.string(), z.int().transform(String)])
    .transform((text) => text.trim().split(/[\s,]+/))
    .refine(
      (list) => list.length >= least && list.length <= most && list.every((name) => /^\w+$/.test(name)),
      {
        error:
          most === 1
            ? "give one pin's name"
            : `give ${least === most ? least : `${least} to ${most}`} pins, from bit 0 up`,
      },
    );
const pin = pins(1);
const megahertz = z.number().min(1).max(1000);

const vga = { red: pins(1, 8), green: pins(1, 8), blue: pins(1, 8), hsync: pin, vsync: pin };
const video = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("vga"), pins: z.strictObject(vga) }),
  z.strictObject({ kind: z.literal("rgb"), pins: z.strictObject({ ...vga, de: pin, clock: pin }) }),
  z.strictObject({ kind: z.literal("dvi"), pins: z.strictObject({ p: pins(4), n: pins(4) }) }),
]);

const anyMemory = {
  words: z.int().refine((words) => words >= 32 && isPowerOfTwo(words), {
    error: "give a power of two, 32 or more",
  }),
  MHz: megahertz.optional(),
};
const anyChip = { data: pins(16), cs_n: pin, we_n: pin };
const sdramPins = {
  address: pins(11, 13),
  bank: pins(1, 2),
  dqm: pins(2),
  clock: pin,
  cke: pin,
  ras_n: pin,
  cas_n: pin,
};
const memory = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.enum(["block-ram", "spram"]), ...anyMemory }),
  z.strictObject({
    kind: z.literal("sram"),
    ...anyMemory,
    boardNs: z.number().min(0).default(18),
    pins: z.strictObject({ ...anyChip, address: pins(5, 24), oe_n: pin }),
  }),
  z.strictObject({
    kind: z.literal("sdram"),
    ...anyMemory,
    pins: z.strictObject({ ...anyChip, ...sdramPins }),
  }),
]);

export const boardSchema = z.strictObject({
  extends: z.string().optional(),
  summary: z.string().default(""),
  family: z.enum(["ice40", "ecp5", "gowin", "xilinx7"]),
  device: word,
  package: word,
  capacity: z.strictObject({ luts: z.int().positive(), rams: z.int().min(0) }),
  clock: z.strictObject({ pin, MHz: megahertz, pllPad: z.boolean().default(false) }),
  button: z.strictObject({ pin, pressed: z.literal([0, 1]) }).optional(),
  uart: z.strictObject({ rx: pin, tx: pin }),
  memory,
  video,
});

export type Board = z.output<typeof boardSchema> & {
  /** Letters, digits, `-` and `_`. */
  readonly name: string;
};

export const boardNames = (): string[] =>
  readdirSync(DATA)
    .map((file) => file.replace(/\.json$/, ""))
    .sort();

/** A board file's keys, laid over those of the board that it extends. */
export function withBase(keys: { extends?: unknown }): object {
  const base = boardNames().find((name) => name === keys.extends);
  return base ? { ...stockKeys(base), ...keys } : keys;
}

const stockKeys = (name: string): object =>
  withBase(JSON.parse(readFileSync(new URL(`${name}.json`, DATA), "utf8")) as object);

export const stockBoard = (name: string): Board | undefined =>
  boardNames().includes(name) ? { ...boardSchema.parse(stockKeys(name)), name } : undefined;

/** The pins of each port of the board's top, from bit 0 up. */
export function pinsOf({ clock, button, uart, memory, video }: Board): Record<string, readonly string[]> {
  const bundles = { uart, video: video.pins, ...("pins" in memory ? { [memory.kind]: memory.pins } : {}) };
  const members = Object.entries(bundles).flatMap(([prefix, bundle]) =>
    Object.entries(bundle).map(([key, list]) => [`${prefix}_${key}`, list] as const),
  );
  return { oscillator: clock.pin, ...(button && { button: button.pin }), ...Object.fromEntries(members) };
}
