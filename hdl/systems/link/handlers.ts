import {
  allOf,
  anyOf,
  array,
  cat,
  constant,
  flip,
  input,
  module,
  mux,
  output,
  pick,
  type Value,
} from "../../core/index.js";
import { broadcast } from "./joints.js";
import { handlerBits, type LinkOptions, PLACE_BITS, SIZE_BITS } from "./options.js";
import { fieldsOf, HANDLER, HANDLER_WORD_BITS, PAIR, SETTINGS, WORD_BITS } from "./protocol.js";

/** Asks whether the chosen window may write a pixel. The answer comes two enabled clocks later. */
export const probe = { enable: 1, x: SIZE_BITS, y: SIZE_BITS, visible: flip(1) } as const;

/** Chooses a handler by its ID, and writes or reads its words. Every answer comes a clock later. */
export const handlerAccess = (options: LinkOptions) => ({
  id: 8,
  choose: 1,
  chosen: flip({ found: 1, defined: 1, number: handlerBits(options) }),
  index: HANDLER_WORD_BITS,
  write: 1,
  data: WORD_BITS,
  recalled: flip(WORD_BITS),
});

/** A chip's window handlers. IDs, clips and priorities are registers, as all are compared at once; the rest is in RAM. */
export function handlerTable(options: LinkOptions) {
  const ports = {
    named: input(broadcast(options).named),
    ids: output(array(options.windows, 8)),
    access: input(handlerAccess(options)),
    probe: input(probe),
  };
  return module("link_handlers", ports, ({ named, ids, access, probe }, m) => {
    const { found, number } = m.registered(
      { found: access.chosen.found, number: access.chosen.number },
      { reset: 0 },
    );
    const words = m.memory("words", {
      width: WORD_BITS,
      depth: 2 ** (number.width + HANDLER_WORD_BITS),
      ignoreCollisions: true,
    });
    m.when(access.write, () => words.write(cat(number, access.index), access.data));
    m.registered(access.recalled).set(words.read(cat(number, access.index)));

    const corner = { x: PLACE_BITS, y: PLACE_BITS };
    const handlers = ids.map((id, n) => {
      m.registered(id, { reset: n });
      const defined = m.reg(`defined_${n}`, 1, { reset: 0 });
      const held = m.reg(`handler_${n}`, { rank: 8, first: corner, last: corner });
      const setCorner = (name: "first" | "last") => (): void => {
        for (const axis of ["x", "y"] as const) held[name][axis].set(fieldsOf(PAIR, access.data)[axis]);
      };
      m.when(access.write.and(number.eq(n)), () => {
        defined.set(access.index.eq(HANDLER.length - 1));
        m.switch(access.index, [
          [HANDLER.indexOf("settings"), () => held.rank.set(fieldsOf(SETTINGS, access.data).rank)],
          [HANDLER.indexOf("first"), setCorner("first")],
          [HANDLER.indexOf("last"), setCorner("last")],
        ]);
      });
      m.when(named.valid.and(named.handler.eq(n)), () => {
        id.set(named.id);
        defined.set(0);
      });
      return { defined, ...held };
    });

    const matches = ids.map((id) => id.eq(access.id));
    m.when(access.choose, () => {
      found.set(anyOf(matches));
      number.set(
        matches.reduceRight<Value>((rest, match, n) => mux(match, n, rest), constant(0, number.width)),
      );
    });
    access.chosen.defined.set(
      pick(
        number,
        handlers.map(({ defined }) => defined),
      ),
    );

    const rank = m.stage(
      "rank",
      pick(
        number,
        handlers.map((handler) => handler.rank),
      ),
    );
    const enable = { enable: probe.enable };
    const allows = handlers.map(({ defined, first, last, ...handler }, n) => {
      const within = (axis: "x" | "y"): Value => probe[axis].ge(first[axis]).and(probe[axis].le(last[axis]));
      const covers = m.stage(`covers_${n}`, allOf(defined, within("x"), within("y")), enable);
      // Among equal priorities, the higher handler lies on top.
      const above = m.stage(`above_${n}`, cat(handler.rank, constant(n, number.width)).gt(cat(rank, number)));
      return mux(number.eq(n), covers, covers.and(above).not());
    });
    m.when(probe.enable, () => m.registered(probe.visible).set(allOf(allows)));
  });
}
