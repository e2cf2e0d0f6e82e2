import { cat, input, module, mux, output, type Value } from "../../core/index.js";
import { moves, stream } from "../../lib/stream.js";
import { AXES, beside, point, pointStream, signExtend } from "./plane.js";

export interface LineOptions {
  /** Of a signed coordinate. */
  readonly bits: number;
  /** The difference between the ends wraps to `bits`, so a line takes the short way round the plane. */
  readonly wraps?: boolean;
}

/** The pixels of a line, one a clock. The first comes seven clocks after the line is taken. */
export const line = ({ bits, wraps = false }: LineOptions) =>
  module(
    `line_${bits}${wraps ? "_wrapping" : ""}`,
    {
      /** `to` is drawn only `with_end`. It is ready whenever it has nothing left to draw. */
      in: input(stream({ from: point(bits), to: point(bits), with_end: 1 })),
      out: output(pointStream(bits)),
    },
    (io, m) => {
      const idle = m.registered(io.in.ready, { reset: 1 });
      /** A token that walks through the set-up, a clock a bit. */
      const setup = m.reg("setup", 6, { reset: 0 });
      setup.set(cat(setup.truncate(5), moves(io.in)));
      const [loading, priming, starting] = setup.split().slice(3);
      const withEnd = m.stage("with_end", io.in.with_end, { enable: idle });

      const [x, y] = AXES.map((axis) => {
        const [from, to] = [io.in.from[axis], io.in.to[axis]].map((end) =>
          wraps ? end : signExtend(end, bits + 1),
        );
        const delta = m.stage(`${axis}_delta`, to.sub(from), { enable: idle });
        const back = delta.msb();
        return { back, size: m.stage(`${axis}_size`, delta.truncate(bits).xor(back.repeat(bits)).add(back)) };
      });
      const steep = m.stage("steep", y.size.gt(x.size));
      const major = m.stage("major", mux(steep, y.size, x.size));
      const minor = m.stage("minor", mux(steep, x.size, y.size));
      const shortfall = m.stage("shortfall", minor.minus(major).asUnsigned());

      /** Not negative when the next step is diagonal. */
      const error = m.reg("error", bits + 1);
      const straight = error.msb();
      /** The pixels still to offer, less one. */
      const left = m.reg("left", bits + 1);
      const advance = m.named("advance", moves(io.out));
      m.when(loading, () => {
        error.set(major.shr(1).extend(bits + 1));
        left.set(major.extend(bits + 1));
      }).otherwise(() => {
        m.when(priming.or(advance), () =>
          error.set(error.add(mux(straight, minor.extend(bits + 1), shortfall))),
        );
        m.when(priming.and(withEnd.not()).or(starting).or(advance), () => left.set(left.sub(1)));
      });

      m.registered(io.out.valid, { reset: 0 });
      m.when(idle, () => idle.set(io.in.valid.not())).elseWhen(starting.or(advance), () => {
        io.out.valid.set(left.msb().not());
        idle.set(left.msb());
      });

      const walk = (axis: "x" | "y", back: Value, isMajor: Value): void => {
        const at = m.registered(io.out[axis]);
        m.when(idle, () => at.set(io.in.from[axis])).elseWhen(advance.and(isMajor.or(straight.not())), () =>
          at.set(beside(at, back)),
        );
      };
      walk("x", x.back, steep.not());
      walk("y", y.back, steep);
    },
  );
