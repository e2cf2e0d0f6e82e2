import { total, VGA, type Axis, type Mode } from "../mode.js";
import { CTA, DMT, type AxisRow, type ModeRow } from "./tables.js";

export interface NamedMode {
  readonly name: string;
  readonly standard: "DMT" | "CTA";
  readonly mode: Mode;
}

export const refreshHz = (mode: Mode): number => (mode.clockMHz * 1e6) / (total(mode.h) * total(mode.v));

/** For people: `640x480 at 59.94 Hz`. */
export const describeMode = (mode: Mode): string =>
  `${mode.h.active}x${mode.v.active} at ${refreshHz(mode).toFixed(2)} Hz`;

function toAxis([active, front, sync, back, polarity]: AxisRow): Axis {
  return { active, front, sync, back, positive: polarity === "+" };
}

function toNamed([name, clockMHz, h, v]: ModeRow, standard: NamedMode["standard"]): NamedMode {
  return { name, standard, mode: { clockMHz, h: toAxis(h), v: toAxis(v) } };
}

export const NAMED_MODES: readonly NamedMode[] = [
  ...DMT.map((row) => toNamed(row, "DMT")),
  ...CTA.map(([, row]) => toNamed(row, "CTA")),
];

export function modeOfCtaCode(code: number): Mode | undefined {
  if (code === 1) return VGA;
  const entry = CTA.find(([codes]) => codes.includes(code));
  return entry && toNamed(entry[1], "CTA").mode;
}

const nominalHz = ({ name }: NamedMode): number => parseFloat(name.split(/[@p]/)[1]);

/** Reduced blanking is 160 clocks a line or fewer, with hsync positive. */
const isReduced = ({ h }: Mode): boolean => h.positive && total(h) - h.active <= 200;

/** A rate may be given as the standard names it (72), as it is (72.81) or rounded (73). */
function atRate(candidates: readonly NamedMode[], hz: number): Mode | undefined {
  const match =
    candidates.find((named) => nominalHz(named) === hz) ??
    candidates.find(
      ({ mode }) => Math.round(refreshHz(mode)) === hz || Math.abs(refreshHz(mode) - hz) < 0.01,
    );
  if (match) return match.mode;
  // CTA's 24, 30, 60 and 120 Hz modes each have a twin whose clock is slower by 1000/1001.
  const twin = candidates.find(
    (named) =>
      named.standard === "CTA" &&
      nominalHz(named) % 6 === 0 &&
      Math.abs(nominalHz(named) / 1.001 - hz) < 0.01,
  );
  return twin && { ...twin.mode, clockMHz: Math.round((twin.mode.clockMHz * 1000) / 1.001) / 1000 };
}

/** The standard mode of this size and rate; DMT's if both standards have one. */
export function standardMode(width: number, height: number, hz: number, reduced = false): Mode | undefined {
  const sized = NAMED_MODES.filter(({ mode }) => mode.h.active === width && mode.v.active === height);
  if (reduced)
    return atRate(
      sized.filter(({ mode }) => isReduced(mode)),
      hz,
    );
  return atRate(
    sized.filter(({ name }) => !name.endsWith("R")),
    hz,
  );
}

/** The CTA mode that is called, for instance, `720p60`. */
export function televisionMode(lines: number, hz: number): Mode | undefined {
  const sized = NAMED_MODES.filter(({ name }) => name.startsWith(`${lines}p`));
  return atRate(sized, hz);
}
