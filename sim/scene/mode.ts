import { InputError } from "../../hdl/core/errors.js";
import {
  edidFromHex,
  hasEdidHeader,
  parseEdid,
  parseMode,
  type ChosenMode,
} from "../../hdl/video/modes/index.js";
import { findFile } from "../media/paths.js";
import { decodeText, readBytes } from "../media/text.js";

const MAX_EDID_MEGABYTES = 1;

/** Runs `work`, and rewords any refusal. */
function rewording<T>(work: () => T, reword: (message: string) => string): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(reword(error.message)) : error;
  }
}

/** Reads a MODE: a name, a modeline, or the path from `folder` of an EDID file in binary or hex. */
export function resolveMode(text: string, folder = "."): ChosenMode {
  const mode = parseMode(text);
  if (mode) return { mode, notes: [] };

  const path = rewording(
    () => findFile(text, folder),
    (message) =>
      `${JSON.stringify(text)} is not a mode's name (640x480@60, 720p60), a modeline or an EDID file: ${message}`,
  );
  const inFile = (message: string): string => `${path}: ${message}`;
  const bytes = readBytes(path, MAX_EDID_MEGABYTES);
  const chosen = rewording(
    () => parseEdid(hasEdidHeader(bytes) ? bytes : edidFromHex(decodeText(bytes))),
    inFile,
  );
  return { mode: chosen.mode, notes: chosen.notes.map(inFile) };
}
