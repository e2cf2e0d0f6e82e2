import {
  allOf,
  type Builder,
  cat,
  constant,
  input,
  module,
  mux,
  output,
  pick,
  type Signal,
  type Value,
} from "../../core/index.js";
import { stream } from "../../lib/stream.js";
import {
  addWithCarry,
  AXES,
  beside,
  COORDINATE,
  curveSteps,
  point,
  pointStream,
  signExtend,
} from "./plane.js";

/** The bits that count of a radius, and of an ellipse's `a` and `b`. */
export const CURVE_BITS = 13;
/** A signed distance from the centre. */
export const OFFSET_BITS = CURVE_BITS + 1;
const PRODUCT_BITS = 2 * CURVE_BITS;
const ERROR_BITS = PRODUCT_BITS + 4;

/** A point as its quadrant sees it: along a curve, `u` falls to 0 and `v` rises. */
function quadrantPoint(m: Builder, name: string) {
  const { u, v, quadrant } = m.reg(name, { u: OFFSET_BITS, v: OFFSET_BITS, quadrant: 2 });
  return {
    u,
    v,
    quadrant,
    isHome: m.named(`${name}_is_home`, allOf(u.any(), u.msb().not(), v.msb().not())),
    isCenter: m.named(`${name}_is_center`, u.or(v).eq(0)),
    /** Exchanging x and y gives the mirror image, as the last quadrant sees it. */
    load({ x, y }: { x: Value; y: Value }, mirrored: Value): void {
      u.set(mux(mirrored, y, x));
      v.set(mux(mirrored, x, y));
      quadrant.set(mirrored.repeat(2));
    },
    turn(): void {
      u.set(v);
      v.set(u.neg());
      quadrant.set(quadrant.add(1));
    },
  };
}

/**
 * The pixels of an arc of an ellipse, in order, one every five clocks. docs/drawing-commands.md defines the walk. An
 * end at the start makes it go right round.
 */
export const curve = () =>
  module(
    "drawing_curve",
    {
      /** `start` and `end` count from the centre, and `from` is where `start` is on the plane. a : b = width^2 : height^2. */
      in: input(
        stream({
          from: point(COORDINATE),
          start: point(OFFSET_BITS),
          end: point(OFFSET_BITS),
          a: CURVE_BITS,
          b: CURVE_BITS,
          clockwise: 1,
        }),
      ),
      out: output(pointStream(COORDINATE)),
      /** A pulse: there is no such ellipse, or it is too large. */
      invalid: output(1),
    },
    (io, m) => {
      const state = m.machine("state", [
        "idle",
        "aligning",
        "multiplying",
        "exchanging",
        "settling",
        "weighing",
        "deciding",
        "offering",
        "rising",
      ]);
      const [at, end] = [quadrantPoint(m, "at"), quadrantPoint(m, "goal")];
      const weight = m.reg("weight", { u: CURVE_BITS, v: CURVE_BITS });
      /** weight_u * u, inverted so that a fall adds to it, and weight_v * v. */
      const product = m.reg("product", { u: PRODUCT_BITS, v: PRODUCT_BITS });
      /** weight_u * u^2 + weight_v * v^2, less what it was at the start. */
      const error = m.reg("error", ERROR_BITS);
      const clockwise = m.stage("clockwise", io.in.clockwise, { enable: state.is("idle") });
      const onAxis = m.named("on_axis", at.u.eq(0));

      // What a step adds to the error, and what half a step does, rounded down.
      const inverse = cat(constant(1, 1), product.u);
      const gain = m.stage("gain", {
        fall: mux(onAxis, 0, addWithCarry(m, "fall_sum", cat(inverse, constant(1, 1)), weight.u, true)),
        rise: cat(product.v, constant(0, 1)).plus(weight.v),
      });
      const halfGain = m.stage("half_gain", {
        fall: addWithCarry(m, "half_fall_sum", inverse, weight.u.shr(2), true),
        rise: product.v.plus(weight.v.shr(2)),
      });
      const fallen = m.named("fallen", error.add(signExtend(gain.fall, ERROR_BITS)));
      const risen = m.named("risen", error.add(gain.rise));
      const { fall, rise } = m.stage(
        "will",
        {
          fall: allOf(onAxis.not(), risen.add(signExtend(halfGain.fall, ERROR_BITS)).msb().not()),
          rise: fallen.add(halfGain.rise).msb(),
        },
        { enable: state.is("weighing") },
      );

      /** Quadrants entered, and how many there are to enter. */
      const turns = m.reg("turns", 3);
      const lastTurn = m.reg("last_turn", 3);
      const startsOnAxis = m.reg("starts_on_axis", 1);
      const isFirst = m.reg("is_first", 1);
      /** Coming back in from a thin tip, over pixels that are already drawn. */
      const hidden = m.reg("hidden", 1);
      const inLast = m.named("in_last", turns.eq(lastTurn));
      const past = m.stage("past", { u: at.u.le(end.u), v: at.v.ge(end.v) });
      const arrives = m.named("arrives", allOf(inLast, fall.not().or(past.u), rise.not().or(past.v)));

      // The products are made one after the other in `product_v`, from the multiplier's top bit down.
      const place = m.reg("place", 4);
      const isSecond = m.reg("is_second", 1);
      const digit = (of: Value): Value => pick(place, of.truncate(CURVE_BITS).split());
      const multiplying = m.named("multiplying", state.is("multiplying"));
      const adds = m.named("adds", multiplying.not().or(mux(isSecond, digit(at.v), digit(at.u))));
      const grown = m.named(
        "grown",
        mux(multiplying, product.v.shl(1), product.v).add(mux(adds, weight.v, 0)),
      );
      place.set(mux(multiplying, place.sub(1), CURVE_BITS - 1));

      const swapWeights = (): void => {
        weight.u.set(weight.v);
        weight.v.set(weight.u);
      };
      const exchange = (): void => {
        swapWeights();
        product.u.set(product.v.not());
        product.v.set(0);
      };
      const isFlat = m.named("is_flat", weight.u.eq(0).or(weight.v.eq(0)));
      const endIsHome = m.named("end_aligned", end.isHome.or(end.isCenter.and(end.quadrant.eq(0))));
      const steps = curveSteps(at.quadrant, clockwise, fall, rise);
      const position: Record<"x" | "y", Signal> = { x: m.registered(io.out.x), y: m.registered(io.out.y) };

      io.in.ready.set(state.is("idle"));
      io.out.valid.set(state.is("offering").and(hidden.not()));
      io.invalid.set(state.is("aligning").and(isFlat).or(state.is("settling").and(at.v.msb())));
      state.on({
        idle: () => {
          at.load(io.in.start, io.in.clockwise);
          end.load(io.in.end, io.in.clockwise);
          // The wrong way round, until the first product has been made.
          weight.u.set(mux(io.in.clockwise, io.in.b, io.in.a));
          weight.v.set(mux(io.in.clockwise, io.in.a, io.in.b));
          for (const axis of AXES) position[axis].set(io.in.from[axis]);
          for (const register of [product.v, error, turns, hidden, isSecond]) register.set(0);
          isFirst.set(1);
          m.when(io.in.valid, () => state.go("aligning"));
        },
        aligning: () => {
          m.when(at.isHome.not(), () => {
            at.turn();
            swapWeights();
          });
          m.when(endIsHome.not(), end.turn);
          lastTurn.set(end.quadrant.sub(at.quadrant).extend(3));
          startsOnAxis.set(at.v.eq(0));
          m.when(isFlat.or(at.isCenter), () => state.go("idle")).elseWhen(at.isHome.and(endIsHome), () =>
            state.go("multiplying"),
          );
        },
        multiplying: () => {
          product.v.set(grown);
          m.when(place.eq(0), () =>
            m.when(isSecond, () => state.go("settling")).otherwise(() => state.go("exchanging")),
          );
        },
        exchanging: () => {
          exchange();
          isSecond.set(1);
          state.go("multiplying");
        },
        settling: () => m.when(at.v.msb(), () => state.go("idle")).otherwise(() => state.go("weighing")),
        weighing: () => state.go("deciding"),
        deciding: () =>
          m
            .when(onAxis.and(inLast.or(turns.eq(3).and(startsOnAxis))), () => state.go("idle"))
            .elseWhen(onAxis.and(rise.not()), () => {
              at.turn();
              exchange();
              turns.set(turns.add(1));
              state.go("settling");
            })
            .elseWhen(arrives.and(isFirst.not()), () => state.go("idle"))
            .otherwise(() => {
              m.when(arrives, () => lastTurn.set(4));
              state.go("offering");
            }),
        offering: () =>
          m.when(io.out.ready.or(hidden), () => {
            m.when(fall, () => {
              at.u.set(at.u.sub(1));
              error.set(fallen);
              product.u.set(product.u.add(weight.u));
            });
            state.go("rising");
          }),
        rising: () => {
          m.when(rise, () => {
            at.v.set(at.v.add(1));
            error.set(risen);
            product.v.set(grown);
          });
          for (const axis of AXES)
            m.when(steps[axis].moves, () => position[axis].set(beside(position[axis], steps[axis].back)));
          hidden.set(allOf(at.v.eq(0), rise.not(), turns.any()));
          isFirst.set(0);
          state.go("settling");
        },
      });
    },
  );
