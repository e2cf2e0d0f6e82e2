// Console fonts, written byte by byte. A glyph's entry in a table is a list of strings; a longer one is a sequence.
import { noise } from "./fixtures.js";

const isSingle = (text) => [...text].length === 1;
const entry = (strings, encoding, sequence, end) =>
  Buffer.concat([
    Buffer.from(strings.filter(isSingle).join(""), encoding),
    ...strings.filter((text) => !isSingle(text)).flatMap((text) => [sequence, Buffer.from(text, encoding)]),
    end,
  ]);

export function psf1({ glyphs = 256, height = 16, table = undefined }) {
  const marks = [Buffer.of(0xfe, 0xff), Buffer.of(0xff, 0xff)];
  return Buffer.concat([
    Buffer.of(0x36, 0x04, (glyphs === 512 ? 1 : 0) | (table ? 2 : 0), height),
    noise(glyphs * height),
    ...Array.from({ length: table ? glyphs : 0 }, (_, at) => entry(table[at] ?? [], "utf16le", ...marks)),
  ]);
}

export function psf2({ glyphs = 256, width = 8, height = 16, headerSize = 32, table = undefined }) {
  const glyphBytes = Math.ceil(width / 8) * height;
  const header = Buffer.alloc(headerSize);
  [0x864ab572, 0, headerSize, table ? 1 : 0, glyphs, glyphBytes, height, width].forEach((word, at) =>
    header.writeUInt32LE(word, 4 * at),
  );
  const marks = [Buffer.of(0xfe), Buffer.of(0xff)];
  return Buffer.concat([
    header,
    noise(glyphs * glyphBytes),
    ...Array.from({ length: table ? glyphs : 0 }, (_, at) => entry(table[at] ?? [], "utf8", ...marks)),
  ]);
}
