import { InputError } from "../../core/errors.js";
import type { Mode } from "../mode.js";
import { cvt } from "./cvt.js";
import { MAX_SIZE, modeFault } from "./limits.js";
import { looksLikeModeline, parseModeline } from "./modeline.js";
import { NAMED_MODES, standardMode, televisionMode } from "./named.js";

const SIZE_NAME = /^(\d+)[x×](\d+)([pi]?)(r?)(?:[@_]?(\d+(?:\.\d+)?)(?:hz)?)?(i|rb?)?$/;
const TELEVISION_NAME = /^(\d+)([pi])@?(\d+(?:\.\d+)?)?(?:hz)?$/;
const MAX_TEXT = 1000;

function interlaced(name: string): InputError {
  return new InputError(`${name} is interlaced; give a progressive mode, such as 720p60`);
}

function bySize(name: string, width: number, height: number, hz: number, reduced: boolean): Mode {
  if (Math.max(width, height) > MAX_SIZE)
    throw new InputError(`${name} is past the limit of ${MAX_SIZE}x${MAX_SIZE} pixels`);
  const mode = standardMode(width, height, hz, reduced) ?? cvt(width, height, hz, reduced);
  const fault = modeFault(mode);
  if (fault) throw new InputError(`${name} has no CVT timing (${fault}); give a modeline instead`);
  return mode;
}

function byLines(name: string, lines: number, hz: number): Mode {
  const mode = televisionMode(lines, hz);
  if (mode) return mode;
  const all = NAMED_MODES.filter(({ standard }) => standard === "CTA").map((named) => named.name);
  const near = all.filter((known) => known.startsWith(`${lines}p`));
  throw new InputError(
    `no mode is called ${name}; write WIDTHxHEIGHT@HZ or one of ${(near.length > 0 ? near : all).join(", ")}`,
  );
}

/** Reads a mode's name or a modeline. Text that resembles neither, and so may be a path, gives `undefined`. */
export function parseMode(text: string): Mode | undefined {
  if (text.length > MAX_TEXT) throw new InputError(`a mode is at most ${MAX_TEXT} characters long`);
  if (looksLikeModeline(text)) return parseModeline(text);
  const name = text.trim().replace(/\s*([x×@]|hz)\s*/gi, "$1");

  const sized = SIZE_NAME.exec(name.toLowerCase());
  if (sized) {
    const [, width, height, scan, reduced, hz = "60", suffix = ""] = sized;
    if (scan === "i" || suffix === "i") throw interlaced(name);
    return bySize(name, Number(width), Number(height), Number(hz), reduced + suffix !== "");
  }
  const television = TELEVISION_NAME.exec(name.toLowerCase());
  if (television) {
    const [, lines, scan, hz = lines === "576" ? "50" : "60"] = television;
    if (scan === "i") throw interlaced(name);
    return byLines(name, Number(lines), Number(hz));
  }
  return undefined;
}
