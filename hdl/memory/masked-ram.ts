// The memory port with a mask on each word written, for clients that write less than a word.
import { input, module, mux } from "../core/index.js";
import { onlyIf } from "../lib/optional.js";
import { moves } from "../lib/stream.js";
import { serveBursts } from "./block-ram.js";
import { memoryPort, type MemoryShape, shapeFor, shapeName } from "./port.js";

export interface MaskedShape extends MemoryShape {
  /** Only the bits that are 1 in `write.mask` change. Without it, this is the plain port. */
  readonly masked?: boolean;
}

export const maskOf = ({ masked = false, width }: MaskedShape) => onlyIf(masked, { mask: width });

export function maskedPort(shape: MaskedShape) {
  const port = memoryPort(shape);
  return { ...port, write: { ...port.write, ...maskOf(shape) } };
}

export const maskedName = (shape: MaskedShape): string =>
  `${shapeName(shape)}${shape.masked === true ? "_masked" : ""}`;

/** As `blockRam`, with masks. It reads each word and writes it back a clock later, so it needs a RAM with a port for each. */
export const maskedRam = (width: number, words: number) =>
  module(
    `masked_ram_${width}x${words}`,
    { port: input(maskedPort({ ...shapeFor(width, words), masked: true })) },
    ({ port }, m) => {
      const { address } = serveBursts(m, port);
      const cells = m.memory("cells", { width, depth: 2 ** address.width, ignoreCollisions: true });
      const stored = m.stage("stored", cells.read(address));
      const changes = m.stage("changes", moves(port.write), { reset: 0 });
      const change = m.stage("change", { address, data: port.write.data, mask: port.write.mask });
      /** The word was read while it was being written. */
      const isStale = m.stage("is_stale", changes.and(change.address.eq(address)));
      const written = m.reg("written", width);
      const old = m.named("old", mux(isStale, written, stored));
      const changed = m.named("changed", old.and(change.mask.not()).or(change.data.and(change.mask)));
      written.set(changed);
      m.when(changes, () => cells.write(change.address, changed));
      port.reply.data.set(old);
    },
  );
