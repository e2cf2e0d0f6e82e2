/** A way to a design's host bus, simulated or real. Addresses are in bytes. Accesses happen in order. */
export interface Host {
  /** Posts a write. */
  write(address: number, data: number): void;
  /** Writes to consecutive words, or with `step` 0 to one. Resolves when there is room for more. */
  writeWords(address: number, words: Uint32Array, step?: 0 | 4): Promise<void>;
  read(address: number): Promise<number>;
  /** It only records writes, for a ROM: reads give 0, and `until` does not wait. */
  readonly isOneWay?: boolean;
  /** Resolves once `test` does, trying it now and then. Fails, naming `what`, if that takes several frames. */
  until(what: string, test: () => Promise<boolean>): Promise<void>;
  /** Sends a video input's pixels, packed as for the host's pixel port. Resolves once all have gone in. */
  stream?(port: string, pixels: Iterable<Uint32Array>): Promise<void>;
  /** Plugs a camera into a video input that has syncs. It runs from then on. */
  plugIn?(port: string, camera: Camera): void;
}

/** A sample's bits above its 0xRRGGBB. */
export const CAMERA_BITS = { hsync: 24, vsync: 25, de: 26 } as const;

export interface Camera {
  /** The clocks that a frame takes. */
  readonly frameClocks: number;
  /** Its pins at each of its next clocks; a line at a time is best. */
  next(): Promise<Uint32Array>;
}
