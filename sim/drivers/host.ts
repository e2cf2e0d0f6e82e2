/** A way to a design's host bus, simulated or real. Addresses are in bytes. Accesses happen in order. */
export interface Host {
  /** Posts a write. */
  write(address: number, data: number): void;
  /** Writes to consecutive words, or with `step` 0 to one. Resolves when there is room for more. */
  writeWords(address: number, words: Uint32Array, step?: 0 | 4): Promise<void>;
  read(address: number): Promise<number>;
  /** Resolves once `test` does, trying it now and then. Fails, naming `what`, if that takes several frames. */
  until(what: string, test: () => Promise<boolean>): Promise<void>;
  /** Sends a video input's pixels, packed as for the host's pixel port. Resolves once all have gone in. */
  stream?(port: string, pixels: Iterable<Uint32Array>): Promise<void>;
}
