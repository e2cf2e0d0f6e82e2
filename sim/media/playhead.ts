import type { Picture, Source } from "./picture.js";

/** Reads sources by frame number, forwards only, and holds one picture of each. Close it to end their decoders. */
export class Playhead {
  private readonly open = new Map<
    Source,
    { frames: AsyncGenerator<Picture, never>; at: number; picture: Picture }
  >();

  /** The same object again for as long as the picture stays the same. */
  async picture(source: Source, frame: number): Promise<Picture> {
    let reader = this.open.get(source);
    if (!reader) {
      const frames = source.frames();
      this.open.set(source, (reader = { frames, at: 0, picture: (await frames.next()).value }));
    }
    for (; source.moving && reader.at < frame; reader.at++)
      reader.picture = (await reader.frames.next()).value;
    return reader.picture;
  }

  async close(): Promise<void> {
    for (const { frames } of this.open.values()) await frames.return(undefined as never);
    this.open.clear();
  }
}
