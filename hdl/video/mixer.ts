import { anyOf, array, constant, input, module, mux, output, type Value } from "../core/index.js";

/** Choices made in one clock. */
const FAN_IN = 4;

export function mixerLatency(layers: number): number {
  let latency = 1;
  while (FAN_IN ** latency < layers + 1) latency++;
  return latency;
}

/** Shows the highest-numbered layer that is `shown`, or else the background. Every four-fold takes one clock. */
export const mixer = (layers: number) =>
  module(
    `mixer_${layers}`,
    { background: input(24), layer: input(array(layers, { shown: 1, color: 24 })), color: output(24) },
    (io, m) => {
      let level: { shown: Value; color: Value }[] = [
        { shown: constant(1, 1), color: io.background },
        ...io.layer,
      ];
      for (let stage = 1; stage <= mixerLatency(layers); stage++) {
        const below = level;
        level = Array.from({ length: Math.ceil(below.length / FAN_IN) }, (_, index) => {
          const [bottom, ...above] = below.slice(index * FAN_IN, (index + 1) * FAN_IN);
          const top = above.reduce((under, { shown, color }) => mux(shown, color, under), bottom.color);
          const shown = anyOf([bottom, ...above].map((layer) => layer.shown));
          const name = `stage_${stage}_${index}`;
          return {
            color: m.stage(`${name}_color`, top),
            shown: index ? m.stage(`${name}_shown`, shown) : shown,
          };
        });
      }
      io.color.set(level[0].color);
    },
  );
