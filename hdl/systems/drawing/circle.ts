import { cat, constant, input, module, mux, output } from "../../core/index.js";
import { resize } from "../../lib/pipeline.js";
import { moves, stream } from "../../lib/stream.js";
import { AXES, beside, curveSteps, point, pointStream, signExtend } from "./plane.js";

/**
 * The pixels of a circle in order, one a clock, from the rightmost. A radius of 0 has none. In each quadrant one
 * distance from the centre, u, falls from the radius to 0 while the other, v, rises.
 */
export const circle = (bits: number, radiusBits = bits - 1) =>
  module(
    `circle_${bits}_${radiusBits}`,
    {
      /** It is ready whenever it has nothing left to draw. */
      in: input(stream({ center: point(bits), radius: radiusBits, clockwise: 1 })),
      out: output(pointStream(bits)),
    },
    (io, m) => {
      const idle = m.registered(io.in.ready, { reset: 1 });
      const planning = m.stage("planning", moves(io.in), { reset: 0 });
      const starting = m.stage("starting", planning, { reset: 0 });
      const clockwise = m.stage("clockwise", io.in.clockwise, { enable: idle });
      const wide = radiusBits + 1;
      const inverse = m.stage("inverse_radius", io.in.radius.extend(wide).not(), { enable: idle });
      /** 0, 1 and 2, less the radius: what the sums below are as a quadrant begins. */
      const first = m.stage("first", [inverse.add(1), inverse.add(2), inverse.add(3)]);
      const isTiny = m.stage("is_tiny", inverse.not().eq(1));

      /** 1 - u, 1 + v, and both together: half of what a fall, a rise and a diagonal step add to the tests. */
      const gain = m.reg("gain", { fall: wide, rise: wide, both: wide + 1 });
      /** Negative if (u - 1/2, v + 1) is inside the circle; and if (u - 1, v + 1/2) is. */
      const test = m.reg("test", { fall: wide + 2, rise: wide + 2 });
      const [fall, rise] = [m.named("fall", test.fall.msb().not()), m.named("rise", test.rise.msb())];
      const half = m.named(
        "half",
        mux(fall, mux(rise, gain.both, signExtend(gain.fall, wide + 1)), gain.rise.extend(wide + 1)),
      );

      /** The next step begins a quadrant. */
      const turns = m.reg("turns", 1);
      const quadrant = m.reg("quadrant", 2);
      const drawing = m.registered(io.out.valid, { reset: 0 });
      const advance = m.named("advance", moves(io.out));
      m.when(io.out.ready.or(drawing.not()), () => {
        m.when(turns, () => {
          gain.fall.set(first[1]);
          gain.rise.set(1);
          gain.both.set(signExtend(first[2], wide + 1));
          test.fall.set(signExtend(first[1], wide + 2));
          test.rise.set(cat(signExtend(first[0], wide + 1), constant(1, 1)));
          turns.set(isTiny);
        }).otherwise(() => {
          gain.fall.set(gain.fall.add(fall));
          gain.rise.set(gain.rise.add(rise));
          gain.both.set(gain.both.add(cat(fall.and(rise), fall.xor(rise))));
          test.fall.set(test.fall.add(cat(half, rise)));
          test.rise.set(test.rise.add(cat(half, fall)));
          turns.set(fall.and(gain.fall.all()));
        });
      });
      m.when(planning, () => turns.set(1));
      m.when(idle, () => quadrant.set(0)).elseWhen(advance.and(turns), () => quadrant.set(quadrant.add(1)));

      m.when(idle, () => idle.set(io.in.valid.not()))
        .elseWhen(starting, () => {
          drawing.set(first[0].msb());
          idle.set(first[0].msb().not());
        })
        .elseWhen(advance.and(turns).and(quadrant.all()), () => {
          drawing.set(0);
          idle.set(1);
        });

      const start = { x: io.in.center.x.add(resize(io.in.radius, bits)), y: io.in.center.y };
      const steps = curveSteps(quadrant, clockwise, fall, rise);
      for (const axis of AXES) {
        const at = m.registered(io.out[axis]);
        m.when(idle, () => at.set(start[axis])).elseWhen(advance.and(steps[axis].moves), () =>
          at.set(beside(at, steps[axis].back)),
        );
      }
    },
  );
