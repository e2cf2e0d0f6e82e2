import { closeSync, openSync, readSync } from "node:fs";
import { decodeText } from "../../gen/decode-text.js";
import { InputError } from "../../hdl/core/errors.js";

export { decodeText };

const MEGABYTE = 1 << 20;
const MAX_TEXT_MEGABYTES = 16;

/** At most the first `length` bytes, or those `from` an offset. It counts what it reads, since pipes and sysfs files misstate their size. */
export function readStart(path: string, length: number, from = 0): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  const file = openSync(path, "r");
  try {
    let filled = 0;
    for (let got = -1; got !== 0 && filled < length; filled += got)
      got = readSync(file, bytes, filled, length - filled, from ? from + filled : null);
    return bytes.subarray(0, filled);
  } finally {
    closeSync(file);
  }
}

export function readBytes(path: string, maxMegabytes: number): Buffer {
  const bytes = readStart(path, maxMegabytes * MEGABYTE + 1);
  if (bytes.length > maxMegabytes * MEGABYTE)
    throw new InputError(`${path} is past the limit of ${maxMegabytes} MB for this kind of file`);
  return bytes;
}

/** The one reader of users' text files. */
export const readText = (path: string): string => decodeText(readBytes(path, MAX_TEXT_MEGABYTES));
