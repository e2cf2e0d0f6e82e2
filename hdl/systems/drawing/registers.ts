import {
  array,
  cat,
  constant,
  flip,
  input,
  module,
  mux,
  output,
  pick,
  type Signal,
  type Value,
} from "../../core/index.js";
import { ADDRESS_BITS } from "./locate.js";
import { colors } from "./modify.js";
import { WORD } from "./pattern.js";
import { COORDINATE, point } from "./plane.js";
import { area } from "./writer.js";

/** WPR and RPR. */
export const registerAccess = {
  number: 5,
  write: 1,
  data: WORD,
  /** Two clocks after `number`. */
  word: flip(WORD),
  writable: flip(1),
  readable: flip(1),
};

export const place = { screen: 2, address: ADDRESS_BITS, bit: 4 };

/** The two words that commands write an address in. */
export const addressIn = (high: Value, low: Value) => ({
  screen: high.slice(15, 14),
  address: cat(high.truncate(8), low.slice(15, 4)),
  bit: low.truncate(4),
});

const wordsOf = (screen: Value, address: Value, bit: Value): Value[] => [
  cat(screen, constant(0, 6), address.slice(ADDRESS_BITS - 1, 12)),
  cat(address.truncate(12), bit),
];

/** The drawing parameter registers. */
export const parameterRegisters = () =>
  module(
    "drawing_parameters",
    {
      access: input(registerAccess),
      /** A command leaves these in PP and in RWP. */
      new_pp: input({ valid: 1, data: WORD }),
      new_rwp: input({ valid: 1, address: ADDRESS_BITS }),
      /** What the read-only registers show. */
      dp: input(place),
      cp: input(point(COORDINATE)),
      colors: output(colors),
      mask: output(WORD),
      pattern: output({ pp: WORD, ps: WORD, pe: WORD }),
      area: output(area),
      rwp: output({ screen: 2, address: ADDRESS_BITS }),
    },
    (io, m) => {
      const { number, write, data } = io.access;
      const [{ cl0, cl1, ccmp, edg }, mask, { pp, ps, pe }, { min, max }, rwp] = m.registered(
        [io.colors, io.mask, io.pattern, io.area, io.rwp] as const,
        { reset: 0 },
      );
      const plain: Signal[] = [cl0, cl1, ccmp, edg, mask, pp, ps, pe, min.x, min.y, max.x, max.y];
      const [high, low] = wordsOf(rwp.screen, rwp.address, constant(0, 4));
      const setRwp =
        (...words: [Value, Value]) =>
        (): void => {
          const { screen, address } = addressIn(...words);
          rwp.screen.set(screen);
          rwp.address.set(address);
        };
      const writes = [
        ...plain.map((register) => () => register.set(register === ps ? data.and(0xf0f0) : data)),
        setRwp(data, low),
        setRwp(high, data),
      ];
      m.when(io.new_pp.valid, () => pp.set(io.new_pp.data));
      m.when(io.new_rwp.valid, () => rwp.address.set(io.new_rwp.address));
      m.when(write, () => m.switch(number, [...writes.entries()]));

      // The registers that only WPR changes are read from a copy in RAM, which saves a wide multiplexer.
      const copies = m.memory("copies", { width: WORD, depth: 16, ignoreCollisions: true });
      const hasCopy = m.reg("has_copy", array(plain.length, 1), { reset: 0 });
      const slot = number.truncate(4);
      m.when(write.and(number.msb().not()), () => {
        copies.write(slot, mux(slot.eq(plain.indexOf(ps)), data.and(0xf0f0), data));
        m.switch(
          slot,
          hasCopy.map((flag, at) => [at, () => flag.set(1)]),
        );
      });
      const copy = m.stage("copy", copies.read(slot));
      const shown = [...wordsOf(io.dp.screen, io.dp.address, io.dp.bit), io.cp.x, io.cp.y];
      const word = m.registered(io.access.word);
      const changing: [number, Value][] = [
        [plain.indexOf(pp), pp],
        [plain.length, high],
        [plain.length + 1, low],
        ...shown.map((value, at): [number, Value] => [16 + at, value]),
      ];
      m.switch(
        number,
        changing.map(([at, value]) => [at, () => word.set(value)]),
        () => word.set(mux(number.lt(plain.length).and(pick(slot, hasCopy)), copy, 0)),
      );
      io.access.writable.set(number.lt(writes.length));
      io.access.readable.set(io.access.writable.or(number.shr(2).eq(4)));
    },
  );
