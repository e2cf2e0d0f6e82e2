import { crc32 } from "node:zlib";
import { InputError } from "../../hdl/core/errors.js";
import { colourAt, flatten, type Colour, type IndexedPicture, type Rect } from "./picture.js";
import { decodeStill } from "./still.js";

const SIGNATURE_BYTES = 8;
const DEPTH_AT = 24;
const COLOUR_TYPE_AT = 25;
const PALETTE_TYPE = 3;
/** A chunk's length, type and checksum. */
const FRAMING = 12;

export const isPalettePng = (bytes: Buffer): boolean =>
  bytes.toString("latin1", 1, 4) === "PNG" && bytes[COLOUR_TYPE_AT] === PALETTE_TYPE;

/** The whole of the first chunk of a type, as a view of `bytes`. */
function findChunk(path: string, bytes: Buffer, type: string): Buffer | undefined {
  for (let at = SIGNATURE_BYTES; at + FRAMING <= bytes.length; at += FRAMING + bytes.readUInt32BE(at)) {
    if (bytes.toString("latin1", at + 4, at + 8) !== type) continue;
    const chunk = bytes.subarray(at, at + FRAMING + bytes.readUInt32BE(at));
    if (crc32(chunk.subarray(4, -4)) === chunk.readUInt32BE(chunk.length - 4)) return chunk;
    throw new InputError(`${path} is damaged (its ${type} checksum is wrong); save or copy it again`);
  }
  return undefined;
}

/** A palette chunk in which entry `i` is grey `i`. */
function greyRamp(entries: number): Buffer {
  const chunk = Buffer.alloc(FRAMING + 3 * entries);
  chunk.writeUInt32BE(3 * entries);
  chunk.write("PLTE", 4, "latin1");
  for (let i = 0; i < entries; i++) chunk.fill(i, 8 + 3 * i, 11 + 3 * i);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

function flatPalette(colours: Buffer, alphas: Buffer | undefined): Colour[] {
  const width = Math.floor(colours.length / 3);
  const rgba = new Uint8Array(width * 4).map((_, at) =>
    at % 4 < 3 ? colours[(at >> 2) * 3 + (at % 4)] : (alphas?.at(at >> 2) ?? 255),
  );
  const { data } = flatten({ width, height: 1, data: rgba });
  return Array.from({ length: width }, (_, i) => colourAt(data, 4 * i));
}

/**
 * Sharp gives colours and never indices, so it decodes a copy whose palette is a grey ramp. (fast-png keeps
 * indices, but misreads interlaced files of under 8 bits a pixel.)
 */
export async function decodePalettePng(path: string, bytes: Buffer, crop: Rect): Promise<IndexedPicture> {
  const colours = findChunk(path, bytes, "PLTE");
  if (!colours) throw new InputError(`${path} is damaged (it has no palette); save or copy it again`);
  const at = colours.byteOffset - bytes.byteOffset;
  const ramp = greyRamp(2 ** Math.min(bytes[DEPTH_AT], 8));
  const copy = Buffer.concat([bytes.subarray(0, at), ramp, bytes.subarray(at + colours.length)]);
  const { width, height, data } = await decodeStill(path, copy, crop);

  const palette = flatPalette(colours.subarray(8, -4), findChunk(path, bytes, "tRNS")?.subarray(8, -4));
  const indices = new Uint8Array(width * height);
  for (let i = 0; i < indices.length; i++) {
    indices[i] = data[4 * i];
    // Viewers show an index past the palette's end as black.
    while (palette.length <= indices[i]) palette.push(0);
  }
  return { width, height, indices, palette };
}
