import { array, bitsFor, cat, constant, input, module, mux, output, type Value } from "../../core/index.js";
import { area } from "./area.js";

/** One clock for each round. */
export const priorityLatency = (viewports: number): number => bitsFor(viewports - 1);

interface Entrant {
  readonly covers: Value;
  readonly on_edge: Value;
  readonly rank: Value;
  /** Its number among those that it has met. */
  readonly number?: Value;
}

/** Finds the top viewport at a pixel, by a knock-out: the higher rank wins, or of equals the higher number. */
export function priorityEncoder(viewports: number) {
  const bits = bitsFor(viewports - 1);
  return module(
    `viewports_priority_${viewports}`,
    {
      viewport: input(array(viewports, { ...area, rank: bits })),
      top: output({ ...area, number: bits }),
    },
    (io, m) => {
      let left: readonly Entrant[] = io.viewport;
      for (let round = 1; round <= priorityLatency(viewports); round++) {
        const entrants = left;
        left = Array.from({ length: Math.ceil(entrants.length / 2) }, (_, pair) => {
          const name = `round_${round}_${pair}`;
          const [low, high] = [entrants[2 * pair], entrants.at(2 * pair + 1)];
          const highWins = high
            ? m.named(`${name}_high_wins`, high.covers.and(low.covers.not().or(high.rank.ge(low.rank))))
            : constant(0, 1);
          const winner = (key: keyof Entrant): Value =>
            high ? mux(highWins, high[key]!, low[key]!) : low[key]!;
          return {
            ...m.stage(name, {
              covers: high ? low.covers.or(high.covers) : low.covers,
              on_edge: winner("on_edge"),
              number: low.number ? cat(highWins, winner("number")) : highWins,
            }),
            rank: entrants.length > 2 ? m.stage(`${name}_rank`, winner("rank")) : low.rank,
          };
        });
      }
      const [{ covers, on_edge, number }] = left;
      io.top.covers.set(covers);
      io.top.on_edge.set(on_edge);
      io.top.number.set(number!);
    },
  );
}
