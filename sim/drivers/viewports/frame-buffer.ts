import { BUS_BYTES } from "../../../hdl/lib/bus.js";
import { viewportsMap, type ViewportsMap } from "../../../hdl/systems/viewports/map.js";
import { sizesOf, type ViewportsOptions } from "../../../hdl/systems/viewports/options.js";
import type { GreyPicture } from "../../scene/grey.js";
import type { PlaneWrite } from "../../scene/systems/viewports.js";
import { type Accessor, accessor } from "../accessor.js";
import type { Host } from "../host.js";
import { packIndices } from "../pixels.js";

export type ViewportsAccess = Accessor<ViewportsMap["registers"]>;

/** Writes pictures into the planes. It leaves both masks open. */
export class FrameBuffer {
  private readonly base: number;
  private readonly mask: ViewportsAccess["mask"];
  private readonly bits: number;
  /** The pixels of a word on the host's bus. */
  private readonly perWord: number;
  private readonly allPlanes: number;

  constructor(
    private readonly host: Host,
    private readonly options: ViewportsOptions,
  ) {
    const map = viewportsMap(options);
    this.base = map.regions.frame_buffer.base;
    this.mask = accessor(map.registers, host).mask;
    this.bits = sizesOf(options).storedBits;
    this.perWord = 32 / this.bits;
    this.allPlanes = 2 ** options.planes - 1;
  }

  /** Sets every plane from a picture as large as the frame buffer. */
  async fill(picture: GreyPicture): Promise<void> {
    this.openMasks();
    const rows = this.rowsOf(picture, 0);
    await this.send(rows, 0, 0, [0, rows[0].length]);
  }

  /** The words at each end of the rows go first, through a pixel mask, and then those between. */
  async draw({ x, y, mask, ...picture }: PlaneWrite): Promise<void> {
    const { perWord } = this;
    const [lead, column] = [x % perWord, Math.floor(x / perWord)];
    const rows = this.rowsOf(picture, lead);
    const last = rows[0].length - 1;
    this.mask.planes.write({ written: mask & this.allPlanes });
    for (const word of new Set([0, last])) {
      const [from, to] = [word ? 0 : lead, Math.min(perWord, lead + picture.width - word * perWord)];
      this.mask.pixels.write({ written: 2 ** to - 2 ** from });
      await this.send(rows, column, y, [word, word + 1]);
    }
    this.mask.pixels.write({});
    if (last > 1) await this.send(rows, column, y, [1, last]);
    this.mask.planes.write({});
  }

  private openMasks(): void {
    this.mask.planes.write({});
    this.mask.pixels.write({});
  }

  /** Each row's words, after `lead` pixels that mean nothing. */
  private rowsOf({ width, height, values }: GreyPicture, lead: number): Uint32Array[] {
    const indices = new Uint8Array(lead + width);
    return Array.from({ length: height }, (_, y) => {
      for (let x = 0; x < width; x++) indices[lead + x] = values[y * width + x] & this.allPlanes;
      return packIndices({ width: indices.length, height: 1, indices }, this.bits);
    });
  }

  private async send(
    rows: Uint32Array[],
    column: number,
    top: number,
    [from, to]: [number, number],
  ): Promise<void> {
    const stride = this.options.bufferWidth / this.perWord;
    for (const [y, row] of rows.entries())
      await this.host.writeWords(
        this.base + BUS_BYTES * ((top + y) * stride + column + from),
        row.subarray(from, to),
      );
  }
}
