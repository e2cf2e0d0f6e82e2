import { InputError } from "../../core/errors.js";
import type { Axis, Mode } from "../mode.js";
import { modeFault } from "./limits.js";
import { describeMode, modeOfCtaCode, standardMode } from "./named.js";

/** A mode, and what the user should be told about how it was chosen. */
export interface ChosenMode {
  readonly mode: Mode;
  readonly notes: readonly string[];
}

const BLOCK = 128;
const DESCRIPTOR = 18;
const HEADER = [0, 255, 255, 255, 255, 255, 255, 0];
const CTA_TAG = 2;
const VIDEO_DATA_TAG = 2;

/** Bits 7 to 0 of bytes 35 and 36, where the mode is a progressive one of DMT. */
const ESTABLISHED = [
  ...[undefined, undefined, [640, 480, 60], undefined, [640, 480, 72], [640, 480, 75], [800, 600, 56]],
  ...[[800, 600, 60], [800, 600, 72], [800, 600, 75], undefined, undefined, [1024, 768, 60]],
  ...[
    [1024, 768, 70],
    [1024, 768, 75],
    [1280, 1024, 75],
  ],
];
const HEIGHT_OVER_WIDTH = [10 / 16, 3 / 4, 4 / 5, 9 / 16];

export const hasEdidHeader = (bytes: Uint8Array): boolean => HEADER.every((byte, i) => bytes[i] === byte);

/** The blanking includes both borders, and a border is porch to us. */
function toAxis(
  active: number,
  blank: number,
  front: number,
  sync: number,
  border: number,
  high: boolean,
): Axis {
  return { active, front: front + border, sync, back: blank - front - sync - border, positive: high };
}

interface Detailed {
  readonly mode: Mode;
  readonly fault: string | undefined;
}

function readDetailed(d: Uint8Array): Detailed {
  const join = (low: number, high: number, shift: number, bits: number): number =>
    d[low] | (((d[high] >> shift) & ((1 << bits) - 1)) << 8);
  const digital = (d[17] & 0x10) !== 0;
  const separate = digital && (d[17] & 0x08) !== 0;
  const vFront = (d[10] >> 4) | ((d[11] & 0x0c) << 2);
  const vSync = (d[10] & 0x0f) | ((d[11] & 0x03) << 4);
  const hHigh = digital && (d[17] & 2) !== 0;
  const vHigh = separate && (d[17] & 4) !== 0;
  const mode = {
    clockMHz: (d[0] | (d[1] << 8)) / 100,
    h: toAxis(join(2, 4, 4, 4), join(3, 4, 0, 4), join(8, 11, 6, 2), join(9, 11, 4, 2), d[15], hHigh),
    v: toAxis(join(5, 7, 4, 4), join(6, 7, 0, 4), vFront, vSync, d[16], vHigh),
  };
  const interlaced = (d[17] & 0x80) !== 0;
  return {
    mode,
    fault: interlaced ? `${mode.h.active}x${2 * mode.v.active} is interlaced` : modeFault(mode),
  };
}

function detailedTimings(block: Uint8Array, start: number): Detailed[] {
  const timings = [];
  for (let at = start; at + DESCRIPTOR < BLOCK; at += DESCRIPTOR)
    if (block[at] !== 0 || block[at + 1] !== 0)
      timings.push(readDetailed(block.subarray(at, at + DESCRIPTOR)));
  return timings;
}

function ctaModes(block: Uint8Array): Mode[] {
  const codes = [];
  for (let at = 4; at < Math.min(block[2], BLOCK); at += 1 + (block[at] & 31))
    if (block[at] >> 5 === VIDEO_DATA_TAG) codes.push(...block.subarray(at + 1, at + 1 + (block[at] & 31)));
  // 129 to 192 are 1 to 64, marked as native.
  return codes.flatMap((code) => modeOfCtaCode(code > 128 && code <= 192 ? code - 128 : code) ?? []);
}

/** The standard and established timings, largest first. */
function baseModes(base: Uint8Array): Mode[] {
  const listed = ESTABLISHED.filter((_, bit) => base[35 + (bit >> 3)] & (0x80 >> (bit & 7)));
  for (let at = 38; at < 54; at += 2) {
    const width = 8 * base[at] + 248;
    listed.push([width, width * HEIGHT_OVER_WIDTH[base[at + 1] >> 6], 60 + (base[at + 1] & 63)]);
  }
  return listed
    .flatMap((entry) => (entry && standardMode(entry[0], entry[1], entry[2])) ?? [])
    .sort((a, b) => b.h.active * b.v.active - a.h.active * a.v.active);
}

/** The monitor's preferred mode or, if we cannot show that, the first that it lists and we can. */
export function parseEdid(bytes: Uint8Array): ChosenMode {
  if (!hasEdidHeader(bytes))
    throw new InputError("not an EDID, which starts with 00 ff ff ff ff ff ff 00, in binary or hex");
  if (bytes.length < BLOCK)
    throw new InputError(
      `the EDID stops after ${bytes.length} of ${BLOCK} bytes; mend what follows them, or read the monitor again`,
    );

  const [base, ...extensions] = Array.from({ length: Math.floor(bytes.length / BLOCK) }, (_, i) =>
    bytes.subarray(i * BLOCK, (i + 1) * BLOCK),
  );
  const cta = extensions.slice(0, base[126]).filter((block) => block[0] === CTA_TAG && block[2] >= 4);
  const detailed = [
    ...detailedTimings(base, 54),
    ...cta.flatMap((block) => detailedTimings(block, block[2])),
  ];
  const usable = detailed.filter(({ fault }) => fault === undefined).map(({ mode }) => mode);
  const mode = [...usable, ...cta.flatMap(ctaModes), ...baseModes(base)].at(0);

  const fault = detailed.length > 0 ? detailed[0].fault : "there is none";
  const unusable = `the EDID's preferred mode cannot be used (${fault})`;
  if (!mode)
    throw new InputError(`${unusable} and it lists no other that can; give a mode's name or a modeline`);
  const notes = fault ? [`${unusable}; using ${describeMode(mode)}, which it also lists`] : [];
  if (base.reduce((sum, byte) => sum + byte) % 256 !== 0)
    notes.push("the EDID's checksum is wrong, so its timing may be too");
  return { mode, notes };
}
