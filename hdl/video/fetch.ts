import {
  allOf,
  bitsFor,
  type Builder,
  cat,
  constant,
  input,
  later,
  module,
  mux,
  output,
  type Signals,
  type Value,
} from "../core/index.js";
import { fifo } from "../lib/fifo.js";
import { onlyIf } from "../lib/optional.js";
import { resize } from "../lib/pipeline.js";
import { moves, pixelStream, stream } from "../lib/stream.js";
import { BURST_BITS, BURST_WORDS, memoryPort, type MemoryShape, shapeName } from "../memory/port.js";
import { isIndexed, type PixelFormat } from "./format.js";
import { unpack } from "./unpack.js";

/** One item for each row of a picture, from the top: whether its pixels are wanted. */
export const rowRequests = stream({ wanted: 1 });

export interface FetchOptions {
  readonly memory: MemoryShape;
  readonly format: PixelFormat;
  /** Bits in a width, a height or a pan. */
  readonly sizeBits: number;
  /** Words of read-ahead: a power of two, 32 or more. */
  readonly queueWords?: number;
}

export const fetchSettings = ({ memory, format, sizeBits }: FetchOptions) => ({
  address: memory.addressWidth,
  stride: memory.addressWidth,
  pan_x: sizeBits,
  pan_y: sizeBits,
  width: sizeBits,
  ...onlyIf(isIndexed(format), { depth: 2 }),
});

type Settings = Signals<ReturnType<typeof fetchSettings>>;

/** Read bursts that may await their replies at once. */
const IN_FLIGHT = 8;
/** Clocks that a restart lasts at the least, so that what is worked out from the settings has settled. */
const SETTLE = 4;

const optionsName = ({ memory, format, sizeBits }: FetchOptions): string =>
  `${format.name}_${shapeName(memory)}_${sizeBits}`;

/**
 * Reads the rows of a picture that are asked for, and sends them on as pixels. The first row is `pan_y` strides past
 * `address`, and starts `pan_x` pixels in. Indexed pixels have `2^depth` bits.
 */
export function fetch(options: FetchOptions) {
  const { memory, format, queueWords = 256 } = options;
  return module(
    `fetch_${optionsName(options)}_${queueWords}`,
    {
      /** May change only with `restart`. */
      settings: input(fetchSettings(options)),
      /** Drops what is left of the picture and starts it again, once the memory has answered what it was asked. */
      restart: input(1),
      /** High while that goes on: reset what takes the pixels with it. */
      restarting: output(1),
      rows: input(rowRequests),
      memory: output(memoryPort(memory)),
      out: output(pixelStream(format.bits)),
    },
    (io, m) => {
      const { request, write, reply } = io.memory;
      const inFlight = m.reg("in_flight", bitsFor(IN_FLIGHT), { reset: 0 });
      const answered = m.named("answered", reply.valid.and(reply.last));
      m.when(moves(request).ne(answered), () =>
        inFlight.set(inFlight.add(mux(answered, 2 ** inFlight.width - 1, 1))),
      );

      const settled = m.reg("settled", SETTLE, { reset: 0 });
      const restarting = m.registered(io.restarting, { reset: 1 });
      settled.set(mux(io.restart, 0, cat(settled.truncate(SETTLE - 1), constant(1, 1))));
      m.when(io.restart, () => restarting.set(1)).elseWhen(
        allOf(settled.msb(), request.valid.not(), inFlight.eq(0)),
        () => restarting.set(0),
      );

      const { queue, pixels } = m.within(m.domain().resetBy(restarting), () => {
        const queue = m.instance("queue", fifo(memory.width, queueWords), later);
        const pixels = m.instance("pixels", unpack(options), {
          row: io.settings,
          in: queue.out,
          out: io.out,
        });
        return { queue, pixels };
      });
      queue.in.valid.set(reply.valid);
      queue.in.data.set(reply.data);
      for (const signal of [request.write, write.valid, write.data, write.last]) signal.set(0);

      /** Words of the queue that no burst has a claim on. */
      const room = m.reg("room", bitsFor(queueWords));
      const claimed = m.stage("claimed", mux(moves(request), request.length.extend(BURST_BITS + 1).not(), 0));
      const freed = m.stage("freed", moves(pixels.in));
      room.set(
        mux(restarting, queueWords, room.add(claimed.asSigned().extend(room.width).asUnsigned()).add(freed)),
      );
      /** Two bursts' worth, since `room` is a burst behind. */
      const mayAsk = m.stage("may_ask", allOf(room.ge(2 * BURST_WORDS), inFlight.lt(IN_FLIGHT)));
      askForRows(m, options, io, mayAsk);
    },
  );
}

/** The word of a row that holds a pixel. */
function wordOf(pixel: Value, { memory, format }: FetchOptions, { depth }: Settings): Value {
  const shifted = pixel.shr(Math.log2(memory.width / format.storedBits));
  return isIndexed(format) ? shifted.shr(depth.not()) : shifted;
}

function askForRows(
  m: Builder,
  options: FetchOptions,
  io: {
    settings: Settings;
    rows: Signals<typeof rowRequests>;
    memory: Signals<ReturnType<typeof memoryPort>>;
    restarting: Value;
  },
  mayAsk: Value,
): void {
  const { settings, rows, restarting } = io;
  const { request } = io.memory;
  const { addressWidth } = options.memory;
  const lastPixel = m.stage("last_pixel", settings.pan_x.add(settings.width).sub(1));
  const firstWord = m.stage("first_word", wordOf(settings.pan_x, options, settings));
  /** The words of a row, less one. */
  const span = m.stage("span", m.stage("last_word", wordOf(lastPixel, options, settings)).sub(firstWord));

  const state = m.machine("state", ["panning", "waiting", "planning", "asking"]);
  const row = m.reg("row", addressWidth);
  const rowsToSkip = m.reg("rows_to_skip", settings.pan_y.width);
  const address = m.registered(request.address);
  /** Where the row ends, counted from the start of the burst-aligned block that `address` is in. */
  const end = m.reg("row_end", Math.max(span.width, BURST_BITS) + 1);
  const [blocksLeft, endInBlock] = [end.slice(end.width - 1, BURST_BITS), end.truncate(BURST_BITS)];
  const finalBurst = m.reg("final_burst", 1);
  m.registered(request.valid, { reset: 0 });
  m.registered(request.length);
  rows.ready.set(state.is("waiting"));
  const skips = m.named("skips", state.is("panning").and(rowsToSkip.any()));
  m.when(restarting, () => row.set(settings.address.add(resize(firstWord, addressWidth)))).elseWhen(
    skips.or(moves(rows)),
    () => row.set(row.add(settings.stride)),
  );

  state.on({
    panning: () => {
      rowsToSkip.set(rowsToSkip.sub(1));
      m.when(skips.not(), () => state.go("waiting"));
    },
    waiting: () => {
      address.set(row);
      end.set(span.extend(end.width).add(row.truncate(BURST_BITS)));
      m.when(rows.valid.and(rows.wanted), () => state.go("planning"));
    },
    planning: () => {
      finalBurst.set(blocksLeft.eq(0));
      request.length.set(
        mux(blocksLeft.eq(0), endInBlock, BURST_WORDS - 1).sub(address.truncate(BURST_BITS)),
      );
      m.when(mayAsk.and(restarting.not()), () => {
        request.valid.set(1);
        state.go("asking");
      });
    },
    asking: () =>
      m.when(request.ready, () => {
        request.valid.set(0);
        address.set(cat(address.slice(addressWidth - 1, BURST_BITS).add(1), constant(0, BURST_BITS)));
        end.set(cat(blocksLeft.sub(1), endInBlock));
        m.when(finalBurst, () => state.go("waiting")).otherwise(() => state.go("planning"));
      }),
  });
  // A request on offer is never withdrawn, so a restart waits for it to be taken.
  m.when(restarting.and(request.valid.not()), () => {
    rowsToSkip.set(settings.pan_y);
    state.go("panning");
  });
}
