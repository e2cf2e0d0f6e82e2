import { allOf, anyOf, connect, flip, input, module, mux, output, type Value } from "../../core/index.js";
import { moves, stream, wordStream } from "../../lib/stream.js";
import { ACTION, command, opcodes, SLOTS } from "./opcodes.js";
import { WORD } from "./pattern.js";
import { addWithCarry, AXES, COORDINATE, point } from "./plane.js";
import { addressIn, place, registerAccess } from "./registers.js";
import { patternAccess } from "./writer.js";

export const slots = { a: WORD, b: WORD, x1: WORD, y1: WORD, x2: WORD, y2: WORD };

/** Reads commands and their parameters, keeps CP and the origin, and sets the shapes going. One command runs at a time. */
export const decoder = () =>
  module(
    "drawing_decoder",
    {
      in: input(wordStream(WORD)),
      /** Registers and pattern words for the host. */
      out: output(wordStream(WORD)),
      /** The values of a word transfer. */
      data: output(wordStream(WORD)),
      cancel: input(1),

      command: output(command),
      slots: output(slots),
      cp: output(point(COORDINATE)),
      origin: output(place),
      registers: output(registerAccess),
      pattern: output(patternAccess),

      /** A line from CP. */
      line: output(stream(point(COORDINATE))),
      /** Any other shape `starts` with a pulse. They are all reset while `resting`. */
      shape: output({ starts: 1, resting: 1, busy: flip(1) }),
      /** From the pixel writer. After a sweep, the place is where that ended. */
      current: input({ ...point(COORDINATE), stops: 1 }),

      /** No command is under way. The others are pulses. */
      phase: output({ idle: 1, begins: 1, finishes: 1, refuses: 1 }),
    },
    (io, m) => {
      const state = m.within(m.domain().resetBy(io.cancel), () =>
        m.machine("state", [
          "fetching",
          "decoding",
          "reading",
          "starting",
          "counting",
          "storing",
          "outlining",
          "waiting",
          "answering",
          "finishing",
        ]),
      );
      const fetching = m.named("fetching", state.is("fetching"));
      m.instance("opcodes", opcodes(), {
        word: io.in.data,
        load: fetching.and(io.in.valid),
        command: io.command,
      });
      const { action, mode, fields, ...is } = io.command;
      const does = (...names: (typeof ACTION.members)[number][]): Value =>
        anyOf(names.map((name) => action.eq(ACTION.of(name))));
      const cp = m.registered(io.cp, { reset: 0 });
      const origin = m.registered(io.origin, { reset: 0 });
      const { a: count, b, x1, y1, x2, y2 } = m.registered(io.slots);

      const slot = m.reg("slot", 3);
      const offsets = mux(slot.bit(2), is.relative_2.or(is.measured), slot.bit(1).and(is.relative_1));
      const offset = m.named("offset", mux(offsets, mux(slot.bit(0), cp.y, cp.x), 0));
      const argument = addWithCarry(
        m,
        "argument",
        io.in.data,
        offset.xor(is.measured.repeat(WORD)),
        is.measured,
      );

      /** An area mode has ended the command. */
      const stopped = m.reg("stopped", 1, { reset: 0 });
      stopped.set(fetching.not().and(stopped.or(io.current.stops)));
      /** Of a rectangle, whose start is kept in x1, y1. The last side closes a polygon too. */
      const side = m.reg("side", 2);
      const [RECTANGLE_FIRST, OPEN, CLOSING] = [0, 1, 3];
      const target = { x: mux(side.bit(1), x1, x2), y: mux(side.parity(), y2, y1) };
      connect([io.line.x, io.line.y], [target.x, target.y]);
      io.line.valid.set(state.is("outlining"));
      const moveTo = (to: Record<"x" | "y", Value | 0>): void =>
        AXES.forEach((axis) => cp[axis].set(to[axis]));

      const patternAddress = m.registered(io.pattern.address);
      io.pattern.selected.set(does("read_pattern"));
      io.pattern.write.set(state.is("storing").and(io.in.valid));
      io.pattern.data.set(io.in.data);
      io.registers.number.set(fields.truncate(5));
      io.registers.write.set(state.is("starting").and(does("write_register")));
      io.registers.data.set(y1);
      io.out.valid.set(state.is("answering"));
      io.out.data.set(mux(io.pattern.selected, io.pattern.word, io.registers.word));
      io.data.valid.set(io.in.valid.or(is.streams.not()));
      io.data.data.set(mux(is.streams, io.in.data, y1));
      io.in.ready.set(
        allOf(io.cancel.not(), state.is("fetching", "reading", "storing").or(io.data.ready.and(is.streams))),
      );
      io.shape.starts.set(state.is("starting"));
      io.shape.resting.set(fetching.or(stopped));
      connect(io.phase, {
        idle: fetching,
        begins: state.is("decoding"),
        finishes: state.is("finishing"),
        refuses: state
          .is("starting")
          .and(
            anyOf(
              does("refuse"),
              does("write_register").and(io.registers.writable.not()),
              does("read_register").and(io.registers.readable.not()),
            ),
          ),
      });

      const on = (names: Parameters<typeof does>, body: () => void) =>
        [names.map((name) => ACTION.of(name)), body] as const;
      state.on({
        fetching: () => {
          // What a command does not give: a circle's axes, the start of an outline, the size of a single place.
          connect([count, b, x1, y1, x2, y2], [1, 1, cp.x, cp.y, 0, 0]);
          m.when(moves(io.in), () => state.go("decoding"));
        },
        decoding: () => {
          slot.set(is.first_slot);
          side.set(mux(does("rectangle"), RECTANGLE_FIRST, OPEN).extend(2));
          patternAddress.set(fields.truncate(4));
          m.when(is.has_parameters, () => state.go("reading")).otherwise(() => state.go("starting"));
        },
        reading: () =>
          m.when(io.in.valid, () => {
            m.switch(
              slot,
              SLOTS.map((name, index) => [index, () => io.slots[name].set(argument)]),
            );
            slot.set(slot.add(1));
            m.when(slot.eq(is.last_slot), () => state.go("starting")).elseWhen(
              slot.eq(SLOTS.indexOf("y2")),
              () => state.go("outlining"),
            );
          }),
        starting: () =>
          m.switch(
            action,
            [
              on(["set_origin"], () => {
                connect(origin, addressIn(x1, y1));
                moveTo({ x: 0, y: 0 });
                state.go("fetching");
              }),
              on(["move"], () => {
                moveTo(target);
                state.go("fetching");
              }),
              on(["write_pattern", "read_pattern", "polyline"], () => state.go("counting")),
              on(["line", "rectangle"], () => state.go("outlining")),
              on(["read_register", "curve", "sweep", "paint"], () => state.go("waiting")),
            ],
            () => state.go("fetching"),
          ),
        counting: () => {
          count.set(count.sub(1));
          slot.set(SLOTS.indexOf("x2"));
          m.when(count.eq(0).and(is.closed), () => {
            side.set(CLOSING);
            state.go("outlining");
          })
            .elseWhen(count.eq(0), () => state.go("waiting"))
            .elseWhen(does("write_pattern"), () => state.go("storing"))
            .elseWhen(does("read_pattern"), () => state.go("answering"))
            .otherwise(() => state.go("reading"));
        },
        storing: () =>
          m.when(io.in.valid, () => {
            patternAddress.set(patternAddress.add(1));
            state.go("counting");
          }),
        // A line that is being reset is ready, so the rest of a stopped outline is read and dropped.
        outlining: () =>
          m.when(io.line.ready, () => {
            m.when(stopped.not(), () => moveTo(target));
            m.when(side.eq(CLOSING).or(does("line")), () => state.go("waiting"))
              .elseWhen(does("polyline"), () => state.go("counting"))
              .otherwise(() => side.set(side.add(1)));
          }),
        waiting: () => m.when(io.shape.busy.not(), () => state.go("finishing")),
        finishing: () => {
          m.when(stopped.not(), () =>
            m
              .when(does("curve").and(is.closed.not()), () => moveTo(target))
              .elseWhen(is.tiled.or(mode.copies.and(mode.words.not())), () => moveTo(io.current)),
          );
          m.when(does("read_register"), () => state.go("answering")).otherwise(() => state.go("fetching"));
        },
        answering: () =>
          m.when(io.out.ready, () => {
            patternAddress.set(patternAddress.add(1));
            m.when(does("read_pattern"), () => state.go("counting")).otherwise(() => state.go("fetching"));
          }),
      });
      m.when(io.current.stops, () => moveTo(io.current));
    },
  );
