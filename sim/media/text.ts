import { closeSync, openSync, readSync } from "node:fs";
import { InputError } from "../../hdl/core/errors.js";

const MEGABYTE = 1 << 20;
const MAX_TEXT_MEGABYTES = 16;

/** At most the first `length` bytes. It counts what it reads, since pipes and sysfs files misstate their size. */
export function readStart(path: string, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  const file = openSync(path, "r");
  try {
    let filled = 0;
    for (let got = -1; got !== 0 && filled < length; filled += got)
      got = readSync(file, bytes, filled, length - filled, null);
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

/** With no byte-order mark, UTF-16 shows itself by the zero byte of its first character, which is ASCII. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: encoding === "utf-8" }).decode(bytes);
  } catch {
    // Unless it streams, Node 20 takes this code page for Latin-1 and loses €, œ and curly quotes.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true }).replace(/^ï»¿/, "");
  }
}

/** Text as editors save it (UTF-8, UTF-16 or Windows-1252), with no byte-order mark and `\n` for line ends. */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes)
    .replace(/^\uFEFF+/, "")
    .replace(/\r\r\n|\r\n?/g, "\n");
}

/** The one reader of users' text files. */
export const readText = (path: string): string => decodeText(readBytes(path, MAX_TEXT_MEGABYTES));
