import { allOf, cat, constant, input, module, mux, output, pick } from "../../core/index.js";
import { moves, stream, wordStream } from "../../lib/stream.js";
import { patternWalk, WORD } from "./pattern.js";
import { AXES, COORDINATE, DIRECTION, point, stepsOf } from "./plane.js";

/**
 * Fills the open pixels round a seed. It finds the left end of the seed's row and paints rightwards, looking above and
 * below. Each new stretch of open pixels there leaves a seed on the stack, or in `spill` if that is full.
 */
export const paint = (seeds: number) =>
  module(
    `drawing_paint_${seeds}`,
    {
      /** It is ready when its stack is empty and it has nothing left to do. */
      in: input(stream(point(COORDINATE))),
      out: output(stream({ ...point(COORDINATE), reads: 1 })),
      /** The answer to each of `out` that reads, in order. */
      seen: input({ valid: 1, open: 1 }),
      pattern: output(patternWalk),
      /** X, Y and the pattern pointer of each seed that did not fit. */
      spill: output(wordStream(WORD)),
    },
    (io, m) => {
      const state = m.machine("state", [
        "idle",
        "testing",
        "judging",
        "seeking",
        "sought",
        "looking",
        "painting",
        "choosing",
        "pushing",
        "moving",
        "popping",
      ]);
      const at = m.reg("at", point(COORDINATE));
      /** In quarter turns from +X. */
      const side = m.reg("side", 2);
      const face = (name: keyof typeof DIRECTION): void => side.set(DIRECTION[name] / 2);
      io.pattern.direction.set(cat(side, constant(0, 1)));
      const steps = stepsOf(io.pattern.direction);
      const inPlace = m.named("in_place", state.is("testing", "painting"));
      for (const axis of AXES) {
        const unit = cat(steps[axis].back.repeat(COORDINATE - 1), constant(1, 1));
        io.out[axis].set(at[axis].add(mux(steps[axis].moves.and(inPlace.not()), unit, 0)));
      }
      io.out.valid.set(state.is("testing", "seeking", "looking", "painting"));
      io.out.reads.set(state.is("painting").not());
      io.in.ready.set(state.is("idle"));

      /** Answers enter at the top, behind a 1 that reaches the bottom when all three are in. */
      const answers = m.reg("answers", 4);
      const [answered, right, up, down] = answers.split();
      m.when(state.is("sought", "moving"), () => answers.set(0b1000)).elseWhen(io.seen.valid, () =>
        answers.set(cat(io.seen.open, answers.slice(3, 1))),
      );
      /** The stretch on that side has a seed already. */
      const seeded = m.reg("seeded", { up: 1, down: 1 });
      /** A row with no edge at all is open right round the plane. The second time at its seam, the search gives up. */
      const atSeam = m.stage("at_seam", at.x.eq(2 ** (COORDINATE - 1)));
      const crossed = m.reg("crossed", 1);
      const goesLeft = m.named("goes_left", allOf(io.seen.valid, io.seen.open, atSeam.and(crossed).not()));

      const stack = m.memory("stack", { width: WORD, depth: 4 * seeds, ignoreCollisions: true });
      const held = m.reg("held", stack.addressWidth - 1, { reset: 0 });
      const full = held.msb();
      /** Which word of a seed. */
      const part = m.reg("part", 2);
      const address = m.named("address", cat(held.truncate(held.width - 1), part));
      const popped = m.stage("popped", stack.read(address));
      io.spill.valid.set(state.is("pushing").and(full));
      io.spill.data.set(pick(part, [io.out.x, io.out.y, io.pattern.neighbor]));
      io.pattern.step.set(state.is("moving").or(state.is("sought").and(goesLeft)));
      m.when(io.pattern.step, () => at.x.set(io.out.x));
      io.pattern.load.set(state.is("popping").and(part.eq(3)));
      io.pattern.loaded.set(popped);

      const nextSeed = (): void => {
        part.set(0);
        m.when(held.eq(0), () => state.go("idle")).otherwise(() => {
          held.set(held.sub(1));
          state.go("popping");
        });
      };
      state.on({
        idle: () => {
          for (const axis of AXES) at[axis].set(io.in[axis]);
          m.when(io.in.valid, () => state.go("testing"));
        },
        testing: () => m.when(io.out.ready, () => state.go("judging")),
        judging: () => {
          face("left");
          for (const flag of [seeded.up, seeded.down, crossed]) flag.set(0);
          m.when(io.seen.valid.and(io.seen.open), () => state.go("seeking")).elseWhen(
            io.seen.valid,
            nextSeed,
          );
        },
        seeking: () => m.when(io.out.ready, () => state.go("sought")),
        sought: () =>
          m
            .when(goesLeft, () => {
              crossed.set(crossed.or(atSeam));
              state.go("seeking");
            })
            .elseWhen(io.seen.valid, () => {
              face("right");
              state.go("looking");
            }),
        looking: () =>
          m.when(io.out.ready, () => {
            m.when(side.eq(0), () => face("up")).otherwise(() => face("down"));
            m.when(side.all(), () => state.go("painting"));
          }),
        painting: () => m.when(io.out.ready, () => state.go("choosing")),
        choosing: () =>
          m.when(answered, () => {
            const push = (name: keyof typeof seeded) => (): void => {
              face(name);
              seeded[name].set(1);
              part.set(0);
              state.go("pushing");
            };
            m.when(up.and(seeded.up.not()), push("up"))
              .elseWhen(down.and(seeded.down.not()), push("down"))
              .elseWhen(right, () => {
                face("right");
                state.go("moving");
              })
              .otherwise(nextSeed);
          }),
        pushing: () => {
          m.when(full.not(), () => stack.write(address, io.spill.data));
          m.when(full.not().or(moves(io.spill)), () => {
            part.set(part.add(1));
            m.when(part.eq(2), () => {
              held.set(held.add(full.not()));
              state.go("choosing");
            });
          });
        },
        moving: () => {
          seeded.up.set(up);
          seeded.down.set(down);
          state.go("looking");
        },
        popping: () => {
          part.set(part.add(1));
          m.switch(part, [
            [1, () => at.x.set(popped)],
            [2, () => at.y.set(popped)],
            [3, () => state.go("testing")],
          ]);
        },
      });
    },
  );
