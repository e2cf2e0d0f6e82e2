import {
  allOf,
  anyOf,
  cat,
  connect,
  constant,
  flip,
  input,
  later,
  module,
  mux,
  output,
  pick,
} from "../../core/index.js";
import { stream, wordStream } from "../../lib/stream.js";
import { maskedName, maskedPort, type MaskedShape } from "../../memory/masked-ram.js";
import { ADDRESS_BITS, layout, locate, WORD_DEPTH } from "./locate.js";
import { colors, modify, readings } from "./modify.js";
import { WORD } from "./pattern.js";
import { AXES, COORDINATE, point, signExtend } from "./plane.js";

/** Pixels wrap at 16 bits, but a block of words can reach a little further. */
export const REACH = COORDINATE + 1;
const SIGN = 2 ** (COORDINATE - 1);

/** The places that a shape visits. One that `reads` is not drawn. */
export const visits = stream({ ...point(REACH), reads: 1, ends_run: 1 });

export const writerMode = {
  /** The fields of a command word. */
  area: 3,
  col: 2,
  opm: 3,
  interior: 1,
  /** Places are whole words. Unless it copies, each takes its value from `data`. */
  words: 1,
  /** Of such a word, only the bits of `mask` change. */
  masked: 1,
  /** Each place takes the value that was last read. */
  copies: 1,
  /** The area applies to reads too, and never stops the command. */
  paints: 1,
};

export const area = { min: point(COORDINATE), max: point(COORDINATE) };

/** The host's way into the pattern RAM. With `selected`, `word` follows `address` by a clock. */
export const patternAccess = { selected: 1, write: 1, address: 4, data: WORD, word: flip(WORD) };

/**
 * The one way to memory for every shape: it applies the area, the pattern, the colour mode and the logical operation to a
 * place each clock. Pixels of one word that come together are written together. Settings may change only while it is
 * not busy.
 */
export const pixelWriter = (memory: MaskedShape) =>
  module(
    `drawing_writer_${maskedName(memory)}`,
    {
      mode: input(writerMode),
      layout: input(layout),
      /** The address of (0, 0), for places that are written and for those that are read. */
      base: input({ write: ADDRESS_BITS, read: ADDRESS_BITS }),
      colors: input(colors),
      mask: input(WORD),
      area: input(area),
      pattern: input(patternAccess),
      /** The pattern pointer for `current`. */
      pointer: input(WORD),
      in: input(visits),
      data: input(wordStream(WORD)),
      out: output(readings),
      /** The place being judged, valid or not. It `passes` on, or `stops` the command; it may be `reported` too. */
      current: output({ ...point(COORDINATE), ends_run: 1, passes: 1, stops: 1, reported: 1 }),
      /** Where that is in memory, two clocks later. */
      located: output({ address: ADDRESS_BITS, bit: 4 }),
      /** Drops all that has not gone to the memory. Hold it until `busy` falls. */
      cancel: input(1),
      busy: output(1),
      memory: output(maskedPort(memory)),
    },
    (io, m) => {
      const { mode } = io;
      const { addressWidth } = memory;
      const { depth } = io.layout;
      const valid = m.within(m.domain().resetBy(io.cancel), () =>
        m.reg("valid", { judged: 1, found: 1, placed: 1, merged: 1 }, { reset: 0 }),
      );
      /** The later stages move; and the earlier ones too, unless they wait for a word of data. */
      const [drains, flow] = [m.wire("drains", 1), m.wire("flow", 1)];
      io.in.ready.set(flow);

      const reach = (axis: "x" | "y") =>
        mux(mode.words, io.in[axis], signExtend(io.in[axis].truncate(COORDINATE), REACH));
      const judged = m.stage(
        "judged",
        { x: reach("x"), y: reach("y"), reads: io.in.reads, ends_run: io.in.ends_run },
        { enable: flow },
      );
      const at = { x: judged.x.truncate(COORDINATE), y: judged.y.truncate(COORDINATE) };
      const isInside = m.named(
        "is_inside",
        allOf(
          AXES.map((axis) => {
            const [low, value, high] = [io.area.min, at, io.area.max].map((of) => of[axis].xor(SIGN));
            // Both sums take the same inverse, which saves a LUT a bit.
            const isBelow = m.named(`${axis}_from_min`, low.plus(value.not())).msb();
            return isBelow.or(high.lt(value)).not();
          }),
        ),
      );
      const [reports, skips, rejectsInside] = mode.area.split();
      const rejected = m.named(
        "rejected",
        allOf(
          valid.judged,
          reports.or(skips),
          judged.reads.not().or(mode.paints),
          isInside.eq(rejectsInside),
        ),
      );
      const stops = m.named("stops", allOf(rejected, skips.not(), mode.paints.not()));
      /** Until the shape has been told, what it offers is dropped. */
      const stopped = m.stage("stopped", stops, { reset: 0 });
      connect(io.current, {
        ...at,
        ends_run: judged.ends_run,
        passes: allOf(flow, valid.judged, stops.not()),
        stops,
        reported: rejected.and(reports),
      });

      const [, column, , row] = io.pointer.split(4);
      const isDirect = m.named("is_direct", mode.col.eq(3));
      const patterns = m.memory("patterns", { width: WORD, depth: 16, ignoreCollisions: true });
      m.when(io.pattern.write, () => patterns.write(io.pattern.address, io.pattern.data));
      const ownAddress = mux(isDirect, cat(row.truncate(2), column.truncate(2)), row);
      const found = m.stage(
        "found",
        {
          pattern: patterns.read(mux(io.pattern.selected, io.pattern.address, ownAddress)),
          column,
          reads: judged.reads,
          rejected,
        },
        { enable: flow },
      );
      io.pattern.word.set(found.pattern);
      const { address, low_bit: bit } = m.instance("place", locate(REACH), {
        layout: io.layout,
        at: { x: judged.x, y: judged.y },
        base: mux(found.reads, io.base.read, io.base.write),
        enable: [flow, drains],
        address: io.located.address,
        low_bit: io.located.bit,
      });

      const isOne = m.named("is_one", pick(found.column, found.pattern.split()));
      const isClear = m.named("is_clear", mux(isOne, mode.col.eq(2), mode.col.eq(1)));
      const ink = mux(isDirect, found.pattern, mux(isOne, io.colors.cl1, io.colors.cl0));
      const needsData = m.named(
        "needs_data",
        allOf(valid.found, mode.words, mode.copies.not(), found.reads.not()),
      );
      const starved = m.named("starved", needsData.and(io.data.valid.not()));
      io.data.ready.set(needsData.and(drains));
      flow.set(drains.and(starved.not()));
      const placed = m.stage(
        "placed",
        { data: mux(mode.words, io.data.data, ink), reads: found.reads, rejected: found.rejected },
        { enable: drains },
      );

      const sizes = Array.from({ length: WORD_DEPTH + 1 }, (_, level) =>
        constant(2 ** (2 ** level) - 1, WORD),
      );
      const pixelMask = pick(depth, sizes).shl(bit);
      /** A rejected place that is read has no bits, so it equals every colour and is never open. */
      const mask = m.named(
        "own_bits",
        mux(placed.rejected, 0, mux(mode.masked.and(placed.reads.not()), io.mask, pixelMask)),
      );
      const merged = m.reg("merged", { address: addressWidth, mask: WORD, data: WORD, reads: 1 });
      /** Comparisons are made a pixel at a time. */
      const mayMerge = m.stage(
        "may_merge",
        anyOf(mode.opm.msb(), mode.words, mode.copies, mode.paints).not(),
      );
      const joins = m.named(
        "joins",
        allOf(
          mayMerge,
          valid.placed,
          valid.merged,
          merged.address.eq(address.truncate(addressWidth)),
          merged.mask.and(mask).eq(0),
        ),
      );
      const changer = m.instance("words", modify(memory), {
        operation: { opm: mode.opm, depth, copies: mode.copies, interior: mode.interior },
        colors: io.colors,
        in: later,
        out: io.out,
        cancel: io.cancel,
        memory: io.memory,
      });
      const { valid: offers, ready: taken, ...change } = changer.in;
      connect(change, merged);
      offers.set(valid.merged.and(joins.not()));
      drains.set(offers.not().or(taken));

      m.when(flow, () => {
        valid.judged.set(io.in.valid.and(stopped.not()));
        valid.found.set(valid.judged.and(stops.not()));
      });
      m.when(stops, () => valid.judged.set(0));
      m.when(drains, () => {
        valid.placed.set(allOf(valid.found, starved.not(), found.reads.or(found.rejected.or(isClear).not())));
        valid.merged.set(valid.placed);
        merged.address.set(address.truncate(addressWidth));
        merged.mask.set(mask.or(mux(joins, merged.mask, 0)));
        merged.data.set(placed.data.and(mask).or(merged.data.and(mask.not())));
        merged.reads.set(placed.reads);
      });
      io.busy.set(anyOf(Object.values(valid), changer.busy));
    },
  );
