import {
  allOf,
  anyOf,
  bitsFor,
  connect,
  input,
  later,
  module,
  mux,
  output,
  type Signal,
  type Value,
} from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { moves } from "../../lib/stream.js";
import { FORMATS } from "../../video/format.js";
import { LEVEL_BITS } from "../../video/gamma.js";
import { FRACTION_BITS } from "../../video/scaler/axis.js";
import { scaler } from "../../video/scaler/index.js";
import { handlerAccess, probe } from "./handlers.js";
import { origin, packets } from "./joints.js";
import { type LinkOptions, PLACE_BITS, scalingLimit, SIZE_BITS, tileOf } from "./options.js";
import { fieldsOf, HANDLER, HEAD, KIND, MODE, NUMBER, PAIR, PLACEMENT, SETTINGS } from "./protocol.js";
import { unpacker } from "./unpacker.js";
import { pixelWriter, pixelWrites } from "./writer.js";

const AXES = ["x", "y"] as const;
type AxisName = (typeof AXES)[number];

/** A packet along one axis. `size` and `source` are each less one. */
const axisShape = {
  corner: PLACE_BITS,
  size: PLACE_BITS,
  source: PLACE_BITS,
  step: { whole: PLACE_BITS, fraction: FRACTION_BITS },
  start: { whole: 1, fraction: FRACTION_BITS },
};

/**
 * Carries packets out. A pixel packet says all that the scaler needs beyond the window's handler, so it is drawn as a
 * small frame of its own and depends on no other. A clear is one pixel, enlarged to the tile.
 */
export function painter(options: LinkOptions) {
  const tile = tileOf(options);
  const extent = { x: tile.width, y: tile.height };
  const ports = {
    origin: input(origin),
    in: input(packets),
    handlers: output(handlerAccess(options)),
    probe: output(probe),
    out: output(pixelWrites(options)),
    idle: output(1),
    /** The memory has been cleared since reset. */
    cleared: output(1),
    /** Pulses. */
    refused: output(1),
    parity_fault: output(1),
  };
  return module("link_painter", ports, (io, m) => {
    const { handlers } = io;
    const { data } = io.in;
    const state = m.machine("state", [
      "idle",
      "numbering",
      "sorting",
      "defining",
      "tabling",
      "recalling",
      "placing",
      "checking",
      "drawing",
      "draining",
    ]);
    io.idle.set(state.is("idle"));
    /** The packet's last word has been taken. */
    const ended = m.reg("ended", 1, { reset: 0 });
    const takes = m.named("takes", moves(io.in));
    m.when(takes, () => ended.set(io.in.last));
    const head = fieldsOf(HEAD, data);
    const { kind, mode } = m.stage(
      "packet",
      { kind: head.kind, mode: head.mode },
      { enable: io.idle.and(takes), reset: 0 },
    );
    const clearing = m.named("clearing", kind.eq(KIND.clear));
    /** Counts the words of a handler, a table or a placement. */
    const index = m.reg("index", options.gamma ? 8 : 3, { reset: 0 });
    const word = index.truncate(3);
    const axis = m.reg("axis", { x: axisShape, y: axisShape });
    const window = m.reg("window", { mode: 3, smooth: 1, corrected: 1 }, { reset: 0 });

    connect([handlers.id, handlers.choose, handlers.data], [head.id, io.idle.and(takes), data]);
    handlers.index.set(word);
    handlers.write.set(state.is("defining").and(takes));

    const drawing = m.named("drawing", state.is("drawing"));
    const sizes = m.stage("sizes", {
      x: { size: axis.x.size.plus(1), source: axis.x.source.plus(1) },
      y: { size: axis.y.size.plus(1), source: axis.y.source.plus(1) },
    });
    const { source, scaled } = m.within(m.domain().resetBy(drawing.not()), () => {
      const source = m.instance("source", unpacker(options), { mode, in: later });
      const [x, y] = AXES.map((name) => ({
        ...sizes[name],
        step: axis[name].step,
        start: { ...axis[name].start, whole: axis[name].start.whole.extend(PLACE_BITS) },
        smooth: window.smooth,
      }));
      const block = scaler(options.filter, {
        format: FORMATS.argb8888,
        lineWidth: options.lineWidth,
        sizeBits: SIZE_BITS,
      });
      return { source, scaled: m.instance("scale", block, { x, y, in: source.out }).out };
    });
    source.in.valid.set(io.in.valid.and(ended.not()));
    source.in.data.set(data);
    const writer = m.instance("writer", pixelWriter(options), {
      origin: io.origin,
      settings: {
        x: axis.x.corner,
        y: axis.y.corner,
        rows: axis.y.size,
        mode,
        clipped: clearing.not(),
        corrected: window.corrected,
        handler: handlers.chosen.number,
      },
      drawing,
      ...onlyIf(options.gamma, {
        entry: { valid: state.is("tabling").and(takes), entry: index, level: data.truncate(LEVEL_BITS) },
      }),
      in: scaled,
      probe: io.probe,
      out: io.out,
      parity_fault: io.parity_fault,
    });
    const reading = state.is("idle", "numbering", "defining", "tabling", "placing", "draining");
    io.in.ready.set(ended.not().and(reading.or(drawing.and(source.in.ready))));

    /** The source pixels that have gone in. */
    const fed = m.reg("fed", { x: PLACE_BITS, y: SIZE_BITS });
    /** Clocks of drawing, other than those spent waiting for memory. */
    const spent = m.reg("spent", bitsFor(scalingLimit(options)));
    m.when(drawing.not(), () => connect([fed.x, fed.y, spent], [0, 0, 0])).otherwise(() => {
      m.when(io.out.ready, () => spent.set(spent.add(1)));
      const rowEnds = m.named("row_ends", fed.x.eq(axis.x.source));
      m.when(moves(source.out).and(fed.y.le(axis.y.source)), () => {
        fed.x.set(mux(rowEnds, 0, fed.x.add(1)));
        m.when(rowEnds, () => fed.y.set(fed.y.add(1)));
      });
    });
    const runsShort = m.named("runs_short", allOf(ended, source.hungry, fed.y.le(axis.y.source)));

    const usable = Object.values(MODE).filter((known) => options.qoi || known !== MODE.qoi);
    const sensible = m.named(
      "sensible",
      allOf(
        mode.eq(window.mode),
        anyOf(usable.map((known) => mode.eq(known))),
        axis.x.source.le(options.lineWidth - 1),
      ),
    );
    const touches = (name: AxisName): Value => {
      const [{ corner, size }, edge] = [axis[name], io.origin[name]];
      return corner
        .plus(size)
        .ge(edge)
        .and(corner.lt(edge.plus(extent[name])));
    };
    const onTile = m.named("on_tile", touches("x").and(touches("y")));

    /** Sets a member of each axis from its half of a word. */
    const setPair =
      (from: Value, member: (of: typeof axis.x) => Signal, adding = false) =>
      (): void =>
        AXES.forEach((name) => {
          const [to, half] = [member(axis[name]), fieldsOf(PAIR, from)[name]];
          to.set(adding ? to.add(half) : half);
        });
    const recall = (): void => {
      const { recalled } = handlers;
      const settings = fieldsOf(SETTINGS, recalled);
      // Each word comes a clock after its index.
      const after = (name: (typeof HANDLER)[number]): number => HANDLER.indexOf(name) + 1;
      m.switch(word, [
        [
          after("settings"),
          () => {
            window.mode.set(settings.mode);
            window.smooth.set(settings.smooth.and(settings.mode.le(MODE.qoi)));
            window.corrected.set(settings.gamma);
          },
        ],
        [after("position"), setPair(recalled, (of) => of.corner)],
        [after("step"), setPair(recalled, (of) => of.step.whole)],
        [after("x_step"), () => axis.x.step.fraction.set(recalled)],
        [after("y_step"), () => axis.y.step.fraction.set(recalled)],
      ]);
    };
    const place = (): void =>
      m.switch(word, [
        [PLACEMENT.indexOf("offset"), setPair(data, (of) => of.corner, true)],
        [PLACEMENT.indexOf("size"), setPair(data, (of) => of.size)],
        [PLACEMENT.indexOf("source"), setPair(data, (of) => of.source)],
        [PLACEMENT.indexOf("x_start"), () => axis.x.start.fraction.set(data)],
        [PLACEMENT.indexOf("y_start"), () => axis.y.start.fraction.set(data)],
      ]);
    const coverTile = (): void => {
      connect(window, { mode: MODE.rgb24, smooth: 0, corrected: 0 });
      const none = { whole: 0, fraction: 0 };
      for (const name of AXES)
        connect(axis[name], {
          corner: io.origin[name],
          size: extent[name] - 1,
          source: 0,
          step: none,
          start: none,
        });
    };

    m.registered([io.refused, io.cleared], { reset: 0 });
    io.refused.set(0);
    const refuse = (): void => {
      io.refused.set(1);
      state.go("draining");
    };
    /** A state that takes `count` words, and refuses a packet that has fewer. */
    const taking =
      (count: number, next: "sorting" | "checking" | "draining", each?: () => void) => (): void =>
        void m.when(ended, refuse).elseWhen(takes, () => {
          each?.();
          index.set(index.add(1));
          m.when(index.eq(count - 1), () => state.go(next));
        });
    state.on({
      idle: () => m.when(takes, () => state.go("numbering")),
      numbering: taking(1, "sorting", () =>
        AXES.forEach((name) => axis[name].start.whole.set(fieldsOf(NUMBER, data)[`${name}_whole`])),
      ),
      sorting: () => {
        index.set(0);
        m.when(clearing, () => {
          coverTile();
          state.go("checking");
        })
          .elseWhen(handlers.chosen.found.not(), refuse)
          .elseWhen(kind.eq(KIND.handler), () => state.go("defining"))
          .elseWhen(kind.eq(KIND.gamma), options.gamma ? () => state.go("tabling") : refuse)
          .elseWhen(handlers.chosen.defined, () => state.go("recalling"))
          .otherwise(refuse);
      },
      defining: taking(HANDLER.length, "draining"),
      ...onlyIf(options.gamma, { tabling: taking(2 ** 8, "draining") }),
      recalling: () => {
        recall();
        index.set(mux(word.all(), 0, index.add(1)));
        m.when(word.all(), () => state.go("placing"));
      },
      placing: taking(PLACEMENT.length, "checking", place),
      checking: () =>
        m
          .when(sensible.not(), refuse)
          .elseWhen(onTile, () => state.go("drawing"))
          .otherwise(() => state.go("draining")),
      drawing: () =>
        m
          .when(writer.finishing, () => {
            m.when(clearing, () => io.cleared.set(1));
            state.go("draining");
          })
          .elseWhen(runsShort.or(spent.msb()), refuse),
      draining: () => {
        index.set(0);
        m.when(ended.and(writer.empty), () => {
          ended.set(0);
          state.go("idle");
        });
      },
    });
  });
}
