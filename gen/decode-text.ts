/** With no byte-order mark, UTF-16 shows itself by the zero byte of its first character, which is ASCII. */
export function encodingOf([first, second]: Uint8Array): string {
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

const OTHER_CODE_PAGES = [
  ...[874, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258].map((page) => `windows-${page}`),
  ...["shift_jis", "gbk", "big5", "euc-kr"],
];

/** What `text`, which was taken for Windows-1252, says in each of the other Windows code pages. */
export function otherReadings(text: string): string[] {
  const western = decode(Uint8Array.from({ length: 255 }, (_, i) => i + 1));
  const bytes = [...text].map((character) => western.indexOf(character) + 1);
  if (bytes.includes(0)) return [];
  return OTHER_CODE_PAGES.map((page) => new TextDecoder(page).decode(Uint8Array.from(bytes)));
}

/** Line ends are changed a piece at a time: all at once, V8 spends 40 bytes on each. */
const PIECE = /\r.{0,65536}\r{0,2}\n?/gs;

/** Text as editors save it (UTF-8, UTF-16 or Windows-1252), with no byte-order mark and `\n` for line ends. */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes)
    .replace(/^\uFEFF+/, "")
    .replace(PIECE, (piece) => piece.split(/\r\r\n|\r\n?/).join("\n"));
}
