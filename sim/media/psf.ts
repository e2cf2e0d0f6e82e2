// Linux console fonts: PSF versions 1 and 2, plain or gzipped.
import { gunzipSync } from "node:zlib";
import { InputError } from "../../hdl/core/errors.js";
import { CELL, type Font } from "../../hdl/video/text/font.js";
import { readBytes } from "./text.js";

const MOST_MEGABYTES = 4;
const MOST_GLYPHS = 65_536;

interface Header {
  /** Where the glyphs begin. */
  readonly size: number;
  readonly glyphs: number;
  readonly width: number;
  readonly height: number;
  readonly glyphBytes: number;
  /** How the table of characters after the glyphs is written, if there is one. */
  readonly table?: "ucs2" | "utf8";
}

const startsWith = (bytes: Buffer, hex: string): boolean => bytes.toString("hex", 0, hex.length / 2) === hex;

function unzipped(path: string, bytes: Buffer): Buffer {
  if (!startsWith(bytes, "1f8b")) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MOST_MEGABYTES << 20 });
  } catch (error) {
    throw new InputError(
      error instanceof RangeError
        ? `${path} unpacks to more than the limit of ${MOST_MEGABYTES} MB for a font`
        : `${path} is a damaged gzip file (${(error as Error).message}); copy it again`,
    );
  }
}

function headerOf(path: string, bytes: Buffer): Header {
  if (startsWith(bytes, "3604") && bytes.length >= 4) {
    const [mode, height] = [bytes[2], bytes[3]];
    const table = mode & 6 ? "ucs2" : undefined;
    return { size: 4, glyphs: mode & 1 ? 512 : 256, width: 8, height, glyphBytes: height, table };
  }
  if (startsWith(bytes, "72b54a86") && bytes.length >= 32) {
    const [size, flags, glyphs, glyphBytes, height, width] = [8, 12, 16, 20, 24, 28].map((at) =>
      bytes.readUInt32LE(at),
    );
    return { size, glyphs, width, height, glyphBytes, table: flags & 1 ? "utf8" : undefined };
  }
  throw new InputError(
    `${path} is not a PSF font; use a .psf or .psf.gz file, as in /usr/share/consolefonts`,
  );
}

/** For each glyph, the strings that it stands for: single characters, and then sequences. */
function charactersOf(table: Buffer, kind: "ucs2" | "utf8"): string[][] {
  const [text, ends, sequence] =
    kind === "ucs2"
      ? [table.toString("utf16le"), "\uffff", "\ufffe"]
      : [table.toString("latin1"), "\xff", "\xfe"];
  const decode = (part: string): string => (kind === "ucs2" ? part : Buffer.from(part, "latin1").toString());
  return text
    .split(ends, MOST_GLYPHS + 1)
    .slice(0, -1)
    .map((entry) => {
      const [singles, ...sequences] = entry.split(sequence).map(decode);
      return [...singles, ...sequences];
    });
}

/** A smaller glyph stands in the middle of the cell's height, at its left edge. With no table, glyph `n` is U+`n`. */
export function decodePsf(path: string, file: Buffer): Font {
  const bytes = unzipped(path, file);
  const { size, glyphs: count, width, height, glyphBytes, table } = headerOf(path, bytes);
  if (width > CELL.width || height > CELL.height)
    throw new InputError(
      `${path} has glyphs of ${width}x${height}; use a font of ${CELL.width}x${CELL.height} or less`,
    );
  if (width * height * count === 0 || count > MOST_GLYPHS || glyphBytes !== height || size < 4)
    throw new InputError(`${path} has a damaged header; copy it again`);
  const end = size + count * glyphBytes;
  const characters = table && charactersOf(bytes.subarray(end), table);
  if (end > bytes.length || (characters && characters.length < count))
    throw new InputError(`${path} is cut short of its ${count} glyphs; copy it again`);

  const numbers = new Map<string, number>();
  const glyphs = Array.from({ length: count }, (_, number) => {
    for (const character of characters?.[number] ?? [String.fromCharCode(number)]) {
      const key = character.normalize();
      // The Ohm sign is Omega once normalised, and must not take the place of Omega's own glyph.
      if (key === character || !numbers.has(key)) numbers.set(key, number);
    }
    const rows = new Uint8Array(CELL.height);
    const drawn = bytes.subarray(size + number * glyphBytes, size + (number + 1) * glyphBytes);
    rows.set(
      Uint8Array.from(drawn, (row) => row & (0xff00 >> width)),
      (CELL.height - height) >> 1,
    );
    return rows;
  });
  return { glyphs, numbers };
}

export const readPsf = (path: string): Font => decodePsf(path, readBytes(path, MOST_MEGABYTES));
