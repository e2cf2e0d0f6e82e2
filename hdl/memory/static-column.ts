import {
  allOf,
  anyOf,
  type Builder,
  cat,
  constant,
  enumeration,
  input,
  module,
  mux,
  output,
  pick,
  type Signals,
  type Value,
} from "../core/index.js";
import { moves } from "../lib/stream.js";
import { BURST_BITS, memoryPort, type MemoryPort, nextInBurst } from "./port.js";
import { splitBus } from "./sram.js";

/** At this rate a memory cycle is 16 periods of a 33 MHz dot clock. Any lower one will do. */
export const STATIC_COLUMN_MHZ = 66;
export const STATIC_COLUMN_SHAPE = { width: 16, addressWidth: 20 };
/** 512 rows in 8 ms, or 1024 in 16. */
export const REFRESH_MICROSECONDS = 15.6;
export const REFRESH_BITS = 12;

export const ACCESS = enumeration("access", ["single", "dual", "two_cycle"]);

/** The clocks of a memory cycle, counted from the rise of RAS#. In each of these, the pins are set for the next. */
const AT = { choice: 3, row: 4, ras: 5, column: 9, cs: 10, data: 11 };
/** A cycle opens in 12 clocks and has 4 accesses of 5: 32 in all, 10 of them the address phase. A long one has 16 of 3. */
export const CYCLES = {
  opening: AT.data + 1,
  usual: { accesses: 4, clocks: 5 },
  long: { accesses: 16, clocks: 3 },
};
/** After reset the chips need 200 us of rest, and then eight cycles. */
const WAKING = { rests: 13, refreshes: 8 };

export const staticColumnSettings = {
  /** There are 2^chips: 1, 2 or 4. */
  chips: 2,
  /** They are 1M x 4, not 256K x 4. */
  is_large: 1,
  access: ACCESS,
  drawing_first: 1,
  /** The clocks from one refresh to the next. */
  refresh: REFRESH_BITS,
};

/** All chips share these. Chip n has data bits 4n to 4n + 3. */
export const staticColumnPins = { address: 10, ras_n: 1, cs_n: 1, we_n: 1, oe_n: 1 } as const;

/** A client's burst, which may take several memory cycles. */
function holdBurst(m: Builder, name: string, { request }: Signals<MemoryPort>, step: Value) {
  const waiting = m.reg(`${name}_waiting`, 1, { reset: 0 });
  const { address, left, write } = m.reg(`${name}_burst`, {
    address: request.address.width,
    left: BURST_BITS,
    write: 1,
  });
  request.ready.set(waiting.not());
  m.when(waiting.not(), () => {
    waiting.set(request.valid);
    address.set(request.address);
    left.set(request.length);
    write.set(request.write);
  }).elseWhen(step, () => {
    waiting.set(left.any());
    address.set(nextInBurst(address));
    left.set(left.sub(1));
  });
  return { waiting, address, write, last: left.eq(0) };
}

/**
 * Shares 1, 2 or 4 static-column DRAMs, each 4 bits wide, between a display and a drawing processor, a memory cycle at a
 * time. A cycle ends early with its burst. The display only reads. Every pin has a register.
 */
export const staticColumn = () =>
  module(
    "static_column_dram",
    {
      /** A change of `chips` or `is_large` jumbles what is stored. */
      settings: input(staticColumnSettings),
      display: input(memoryPort(STATIC_COLUMN_SHAPE)),
      drawing: input(memoryPort(STATIC_COLUMN_SHAPE)),
      pins: output(staticColumnPins),
      data: output(splitBus),
    },
    (io, m) => {
      const { settings, pins, data } = io;
      const clock = m.reg("clock", 4, { reset: 0 });
      const at = (name: keyof typeof AT): Value => clock.eq(AT[name]);
      const accessing = m.named("accessing", clock.eq(CYCLES.opening));
      /** Whose cycle this is, and of what kind. */
      const cycle = m.reg(
        "cycle",
        { refreshes: 1, displays: 1, writes: 1, is_long: 1, chips: 2 },
        { reset: 0 },
      );
      const beat = m.reg("beat", 3);
      const access = m.reg("access", 4);
      const byKind = (of: (kind: typeof CYCLES.usual) => Value): Value =>
        mux(cycle.is_long, of(CYCLES.long), of(CYCLES.usual));
      const accessEnds = m.named("access_ends", accessing.and(byKind(({ clocks }) => beat.eq(clocks - 1))));
      const wordEnds = m.named(
        "word_ends",
        allOf(
          accessEnds,
          cycle.refreshes.not(),
          pick(cycle.chips, [access.truncate(2).all(), access.bit(0), 1]),
        ),
      );
      const display = holdBurst(m, "display", io.display, wordEnds.and(cycle.displays));
      const drawing = holdBurst(m, "drawing", io.drawing, wordEnds.and(cycle.displays.not()));
      const isLast = m.named("is_last", mux(cycle.displays, display.last, drawing.last));
      const cycleEnds = m.named(
        "cycle_ends",
        anyOf(
          accessEnds.and(cycle.refreshes.or(byKind(({ accesses }) => access.eq(accesses - 1)))),
          wordEnds.and(isLast),
        ),
      );

      const sinceRefresh = m.reg("since_refresh", REFRESH_BITS, { reset: 1 });
      const elapses = m.named("elapses", sinceRefresh.ge(settings.refresh));
      sinceRefresh.set(mux(elapses, 1, sinceRefresh.add(1)));
      const woken = m.reg("woken", 5, { reset: 0 });
      const resting = m.named("resting", woken.lt(WAKING.rests));
      const awake = m.named("awake", woken.eq(WAKING.rests + WAKING.refreshes));
      m.when(mux(resting, elapses, cycleEnds.and(awake.not())), () => woken.set(woken.add(1)));
      const owed = m.reg("refresh_owed", 1, { reset: 0 });
      owed.set(elapses.or(owed.and(cycleEnds.and(cycle.refreshes).not())));

      const mustRefresh = m.named("must_refresh", owed.or(awake.not()));
      const begins = m.named(
        "begins",
        resting.not().and(anyOf(mustRefresh, display.waiting, drawing.waiting)),
      );
      const yields = settings.drawing_first.or(settings.access.eq(ACCESS.of("dual")).and(cycle.displays));
      const displays = m.named("displays", display.waiting.and(drawing.waiting.and(yields).not()));
      m.when(at("choice").and(begins), () => {
        cycle.refreshes.set(mustRefresh);
        m.when(mustRefresh.not(), () => cycle.displays.set(displays));
        cycle.writes.set(allOf(mustRefresh.not(), displays.not(), drawing.write));
        cycle.is_long.set(allOf(mustRefresh.not(), displays, settings.access.eq(ACCESS.of("two_cycle"))));
        cycle.chips.set(settings.chips);
      });
      m.when(cycleEnds, () => clock.set(0)).elseWhen(mux(at("choice"), begins, accessing.not()), () =>
        clock.set(clock.add(1)),
      );
      beat.set(mux(accessing.not().or(accessEnds), 0, beat.add(1)));
      m.when(accessing.not(), () => access.set(0)).elseWhen(accessEnds, () => access.set(access.add(1)));

      const word = mux(cycle.displays, display.address, drawing.address);
      /** Within each chip. The two bits that only a large chip has go to the top of the column and of the row. */
      const place = m.named("place", pick(cycle.chips, [word.shl(2), word.shl(1), word]));
      const half = (top: number, low: number): Value =>
        cat(place.bit(top).and(settings.is_large), place.slice(low + 8, low));
      m.registered(pins.address, { init: 0 });
      m.when(at("row").and(cycle.refreshes.not()), () => pins.address.set(half(19, 9)))
        .elseWhen(at("column").and(cycle.refreshes.not()), () => pins.address.set(half(18, 0)))
        .elseWhen(accessEnds.and(cycleEnds.not()), () => pins.address.set(pins.address.add(1)));

      m.registered([pins.ras_n, pins.cs_n, pins.we_n, pins.oe_n], { reset: 1, init: 1 });
      m.registered(data.enable, { reset: 0, init: 0 });
      m.when(at("row").and(cycle.refreshes), () => pins.cs_n.set(0));
      m.when(at("ras"), () => pins.ras_n.set(0));
      m.when(at("cs"), () => {
        pins.cs_n.set(0);
        pins.oe_n.set(cycle.refreshes.or(cycle.writes));
        data.enable.set(cycle.writes);
      });
      m.when(cycleEnds, () => {
        for (const strobe of [pins.ras_n, pins.cs_n, pins.oe_n]) strobe.set(1);
        data.enable.set(0);
      });
      // The pulse keeps a clock clear of each change of address.
      pins.we_n.set(allOf(accessing, cycle.writes, beat.lt(CYCLES.usual.clocks - 2)).not());

      io.display.write.ready.set(0);
      io.drawing.write.ready.set(cycle.writes.and(at("cs").or(wordEnds.and(cycleEnds.not()))));
      m.registered(data.out);
      m.when(moves(io.drawing.write), () => data.out.set(io.drawing.write.data)).elseWhen(accessEnds, () =>
        data.out.set(mux(cycle.chips.bit(0), data.out.shr(8), data.out.shr(4))),
      );

      const gathered = m.reg("gathered", 16);
      const shiftedIn = (bits: number): Value => cat(data.in.truncate(bits), gathered.slice(15, bits));
      m.when(accessEnds, () => gathered.set(pick(cycle.chips, [shiftedIn(4), shiftedIn(8), data.in])));
      const wasLast = m.stage("was_last", isLast);
      for (const [{ reply }, owns] of [
        [io.display, cycle.displays],
        [io.drawing, cycle.displays.not()],
      ] as const) {
        m.registered(reply.valid, { reset: 0 }).set(allOf(wordEnds, owns, cycle.writes.not()));
        reply.data.set(gathered);
        reply.last.set(wasLast);
      }
    },
  );

/**
 * Four 1M x 4 chips made of on-chip RAM, on the controller's clock, so that a design runs with nothing on its pins. They
 * neither forget nor check the timing.
 */
export const emulatedChips = () =>
  module(
    "emulated_static_column_chips",
    { pins: input(staticColumnPins), data: input(splitBus) },
    ({ pins, data }, m) => {
      const row = m.stage("row", pins.address, { enable: pins.ras_n });
      const cells = m.memory("cells", { width: 16, depth: 2 ** (2 * row.width), ignoreCollisions: true });
      const place = m.named("place", cat(row, pins.address));
      const selected = m.named("selected", pins.ras_n.or(pins.cs_n).not());
      m.when(selected.and(pins.we_n.not()), () => cells.write(place, mux(data.enable, data.out, 0)));
      data.in.set(mux(pins.oe_n, constant(0, 16), m.stage("word", cells.read(place), { enable: selected })));
    },
  );
