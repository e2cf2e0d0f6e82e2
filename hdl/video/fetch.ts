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
  pick,
  type Signals,
  type Value,
} from "../core/index.js";
import { countUp } from "../lib/counter.js";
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

const fetchSettings = ({ memory, format, sizeBits }: FetchOptions) => ({
  address: memory.addressWidth,
  stride: memory.addressWidth,
  pan_x: sizeBits,
  pan_y: sizeBits,
  width: sizeBits,
  ...onlyIf(isIndexed(format), { depth: 2 }),
});

type Settings = Signals<ReturnType<typeof fetchSettings>>;

/** Read bursts that may await their replies at once: a power of two. */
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
      const asks = m.wire("asks", 1);
      const answered = m.named("answered", reply.valid.and(reply.last));
      m.when(asks.ne(answered), () => inFlight.set(inFlight.add(mux(answered, 2 ** inFlight.width - 1, 1))));

      const settled = m.reg("settled", SETTLE, { reset: 0 });
      const restarting = m.registered(io.restarting, { reset: 1 });
      settled.set(mux(io.restart, 0, cat(settled.truncate(SETTLE - 1), constant(1, 1))));
      m.when(io.restart, () => restarting.set(1)).elseWhen(settled.msb().and(inFlight.eq(0)), () =>
        restarting.set(0),
      );

      const queue = m.within(m.domain().resetBy(restarting), () => {
        const words = m.instance("queue", fifo(memory.width, queueWords), later);
        m.instance("pixels", unpack(options), { row: io.settings, in: words.out, out: io.out });
        return words;
      });
      queue.in.valid.set(reply.valid);
      queue.in.data.set(reply.data);
      for (const signal of [request.write, write.valid, write.data, write.last]) signal.set(0);

      /** The queue's words, held or asked for, in whole bursts. Room is left for a part of one, and for the next. */
      const claimed = m.named("claimed", queue.level.shr(BURST_BITS).add(inFlight));
      const mayAsk = m.stage(
        "may_ask",
        allOf(claimed.lt(queueWords / BURST_WORDS - 1), inFlight.msb().not()),
      );
      asks.set(askForRows(m, options, io, mayAsk));
    },
  );
}

/** The word of a row that holds a pixel. */
function wordOf(pixel: Value, { memory, format }: FetchOptions, { depth }: Settings): Value {
  const shifted = pixel.shr(Math.log2(memory.width / format.storedBits));
  return isIndexed(format) ? shifted.shr(depth.not()) : shifted;
}

/** The words of a row, less one. */
function rowSpan(m: Builder, options: FetchOptions, settings: Settings): Value {
  const { memory, format, sizeBits } = options;
  const perWord = memory.width / format.storedBits;
  if (perWord === 1 && !isIndexed(format)) return m.stage("span", settings.width.sub(1));
  const counts = isIndexed(format) ? [8, 4, 2, 1].map((perByte) => perByte * perWord) : [perWord];
  const bits = bitsFor(counts[0]);
  const masks = counts.map((count) => constant(count - 1, bits));
  const unused = resize(settings.pan_x, bits).and(isIndexed(format) ? pick(settings.depth, masks) : masks[0]);
  /** The pixels of the first word that lie before the row, less one. */
  const lead = m.stage("lead", unused.sub(1).asSigned());
  const wide = Math.max(sizeBits + 1, bits);
  const lastPixel = m.stage("last_pixel", settings.width.extend(wide).add(lead.extend(wide).asUnsigned()));
  return m.stage("span", wordOf(lastPixel, options, settings).truncate(sizeBits));
}

/** Returns a pulse for each request, a clock before it is on offer. */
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
): Value {
  const { settings, rows, restarting } = io;
  const { request } = io.memory;
  const { addressWidth } = options.memory;
  const firstWord = m.stage("first_word", wordOf(settings.pan_x, options, settings));
  const span = rowSpan(m, options, settings);

  const state = m.machine("state", ["panning", "waiting", "planning", "asking", "advancing"]);
  const row = m.reg("row", addressWidth);
  /** The rows still to skip, inverted. */
  const skipped = m.reg("skipped", settings.pan_y.width);
  const address = m.registered(request.address);
  const [block, inBlock] = [address.slice(addressWidth - 1, BURST_BITS), address.truncate(BURST_BITS)];
  /** Where a row ends, counted from the start of the burst-aligned block that it begins in. */
  const end = m.named("row_end", span.plus(row.truncate(BURST_BITS)));
  /** The blocks that the row has after the one at `address`, inverted. */
  const blocks = m.reg("blocks", end.width - BURST_BITS);
  const endInBlock = m.reg("end_in_block", BURST_BITS);
  const finalBurst = m.reg("final_burst", 1);
  m.registered(request.length);
  request.valid.set(state.is("asking"));
  rows.ready.set(state.is("waiting"));
  const skips = m.named("skips", state.is("panning").and(skipped.all().not()));
  m.when(restarting, () => {
    row.set(settings.address.add(resize(firstWord, addressWidth)));
    skipped.set(settings.pan_y.not());
  }).otherwise(() => {
    m.when(skips.or(moves(rows)), () => row.set(row.add(settings.stride)));
    skipped.set(countUp(skipped, restarting));
  });

  m.when(rows.ready, () => {
    address.set(row);
    blocks.set(end.slice(end.width - 1, BURST_BITS).not());
    endInBlock.set(end.truncate(BURST_BITS));
  }).elseWhen(state.is("advancing"), () => {
    address.set(cat(countUp(block, rows.ready), constant(0, BURST_BITS)));
    blocks.set(countUp(blocks, rows.ready));
  });

  state.on({
    panning: () => m.when(skips.not(), () => state.go("waiting")),
    waiting: () => m.when(rows.valid.and(rows.wanted), () => state.go("planning")),
    planning: () => {
      finalBurst.set(blocks.all());
      request.length.set(mux(blocks.all(), endInBlock, BURST_WORDS - 1).sub(inBlock));
      m.when(mayAsk, () => state.go("asking"));
    },
    // Advancing afterwards keeps the memory's `ready` away from the counters.
    asking: () => m.when(request.ready, () => state.go("advancing")),
    advancing: () => m.when(finalBurst, () => state.go("waiting")).otherwise(() => state.go("planning")),
  });
  // A request on offer is never withdrawn, so a restart waits for it to be taken.
  m.when(restarting.and(request.valid.not()), () => state.go("panning"));
  return allOf(state.is("planning"), mayAsk, restarting.not());
}
