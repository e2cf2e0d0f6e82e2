// What was added, removed or resized: in a module, and in the register map.
import { type Cell, isMemory, type Modules, numberIn, registersOf } from "../formal/yosys.js";
import type { Files } from "./sources.js";
import { sourceName } from "./version.js";

export interface Change {
  readonly kind:
    "port" | "parameter" | "register" | "memory" | "instance" | "host register" | "field" | "region";
  readonly name: string;
  /** Missing if it was added. */
  readonly before?: string;
  /** Missing if it was removed. */
  readonly after?: string;
  /** Users of the design must change something. */
  readonly breaking: boolean;
}

type Part = readonly [kind: Change["kind"], name: string, description: string];

function changesBetween(
  before: readonly Part[],
  after: readonly Part[],
  breaks: (change: Omit<Change, "breaking">) => boolean,
): Change[] {
  const changes = new Map<string, Omit<Change, "breaking">>();
  for (const [side, parts] of [
    ["before", before],
    ["after", after],
  ] as const) {
    for (const [kind, name, description] of parts)
      changes.set(`${kind} ${name}`, { kind, name, ...changes.get(`${kind} ${name}`), [side]: description });
  }
  return [...changes.values()]
    .filter((change) => change.before !== change.after)
    .map((change) => ({ ...change, breaking: breaks(change) }));
}

const bits = (count: number): string => `${count} bit${count === 1 ? "" : "s"}`;

const shown = (value = ""): string => (/^[01]+$/.test(value) ? String(BigInt(`0b${value}`)) : value);

/** Parameters as `NAME=value`. */
export const settings = (parameters: Cell["parameters"] = {}): string[] =>
  Object.entries(parameters).map(([key, value]) => `${key}=${shown(value)}`);

function partsOf(modules: Modules, name: string): Part[] {
  const module = modules.get(name);
  if (!module) return [];
  const ports = Object.entries(module.ports).map(([port, { direction, bits: wires, signed }]): Part => [
    "port",
    port,
    `${direction}, ${bits(wires.length)}${signed ? ", signed" : ""}`,
  ]);
  const registers = registersOf(module).map(([register, net]): Part => [
    "register",
    register,
    bits(net.bits.length),
  ]);
  const cells = Object.entries(module.cells).flatMap(([label, cell]): Part[] => {
    if (isMemory(cell))
      return [["memory", label, `${numberIn(cell, "SIZE")} words of ${bits(numberIn(cell, "WIDTH"))}`]];
    if (cell.type.startsWith("$") && !modules.has(cell.type)) return [];
    const values = settings({ ...cell.parameters, ...parametersOf(modules, cell.type) });
    return [["instance", label, [sourceName(modules, cell.type), ...values].join(" ")]];
  });
  const parameters = Object.entries(module.parameter_default_values ?? {}).map(([key, value]): Part => [
    "parameter",
    key,
    shown(value),
  ]);
  return [...ports, ...parameters, ...registers, ...cells];
}

/** The parameters in which one of Yosys's modules departs from its source: binary digits, or text. */
export function parametersOf(modules: Modules, type: string): Record<string, string> {
  const defaults = modules.get(sourceName(modules, type))?.parameter_default_values ?? {};
  const own = Object.entries(modules.get(type)?.parameter_default_values ?? {});
  return Object.fromEntries(
    own.flatMap(([key, value = ""]) => (value === defaults[key] ? [] : [[key, value]])),
  );
}

export function moduleChanges(before: Modules, after: Modules, name: string): Change[] {
  const changes = changesBetween(
    partsOf(before, name),
    partsOf(after, name),
    ({ kind, after }) => kind === "port" || (kind === "parameter" && after === undefined),
  );
  const [was, is] = [before, after].map((modules) => Object.keys(modules.get(name)?.ports ?? {}).join(", "));
  const isReordered = was !== is && !changes.some(({ kind }) => kind === "port");
  return isReordered
    ? [{ kind: "port", name: "order", before: was, after: is, breaking: true }, ...changes]
    : changes;
}

const elements = (xml: string, tag: string): string[] =>
  xml
    .split(new RegExp(`<${tag}(?:\\s[^>]*)?>`))
    .slice(1)
    .map((rest) => rest.split(`</${tag}>`)[0]);

function mapParts(files: Files): Part[] {
  const maps = [...files].flatMap(([path, text]) =>
    path.endsWith(".svd") ? elements(text, "peripheral") : [],
  );
  const leaf = (xml: string, tag: string): string => elements(xml, tag).at(0)?.trim() ?? "";
  const hex = (value: number): string => `0x${value.toString(16)}`;
  return maps.flatMap((peripheral): Part[] => {
    const base = Number(leaf(peripheral, "baseAddress"));
    const registers = elements(peripheral, "register");
    if (registers.length === 0)
      return [
        ["region", leaf(peripheral, "name"), `${Number(leaf(peripheral, "size"))} bytes at ${hex(base)}`],
      ];
    return registers.flatMap((register): Part[] => {
      const name = leaf(register, "name");
      const fields = elements(register, "field").map((field): Part => {
        const [low, width] = ["bitOffset", "bitWidth"].map((tag) => Number(leaf(field, tag)));
        const reset = Math.floor(Number(leaf(register, "resetValue")) / 2 ** low) % 2 ** width;
        const access = [leaf(field, "access"), leaf(field, "modifiedWriteValues")].filter(Boolean).join(" ");
        return [
          "field",
          `${name}.${leaf(field, "name")}`,
          `bits ${low + width - 1}:${low}, ${access}, reset ${hex(reset)}`,
        ];
      });
      return [
        ["host register", name, `at ${hex(base + Number(leaf(register, "addressOffset")))}`],
        ...fields,
      ];
    });
  });
}

/** From the CMSIS-SVD files beside the Verilog. Only additions leave firmware working. */
export const mapChanges = (before: Files, after: Files): Change[] =>
  changesBetween(mapParts(before), mapParts(after), (change) => change.before !== undefined);
