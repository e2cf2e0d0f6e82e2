// The TMDS code of DVI 1.0. A symbol's bit 0 goes first on the wire.
import {
  allOf,
  anyOf,
  bitsFor,
  cat,
  constant,
  input,
  module,
  mux,
  output,
  pick,
  type Value,
} from "../../core/index.js";
import { following } from "../../lib/counter.js";
import { delay } from "../../lib/pipeline.js";

export const SYMBOL_BITS = 10;
export const TMDS_ENCODER_LATENCY = 6;
/** By {C1, C0}. */
export const TOKENS = [0x354, 0x0ab, 0x154, 0x2ab];

/** The ones among four bits, as gates: a carry chain would be slower. */
function onesOfNibble(nibble: Value): Value {
  const [a, b, c, d] = nibble.split();
  const twos = a
    .and(b)
    .xor(c.and(d))
    .xor(a.xor(b).and(c.xor(d)));
  return cat(nibble.all(), twos, nibble.parity());
}

/** Encodes one channel, six clocks from input to symbol. Blanking clears the disparity, so it needs no reset. */
export const tmdsEncoder = () =>
  module(
    "tmds_encoder",
    {
      de: input(1),
      data: input(8),
      /** {C1, C0}, sent while `de` is low. */
      control: input(2),
      symbol: output(SYMBOL_BITS),
    },
    (io, m) => {
      // "More than four ones, or four and bit 0 clear" is "four or more among bits 7 to 1".
      const upper = io.data.shr(1).split(4).map(onesOfNibble);
      const [low, high] = m.stage("data_ones", upper);
      const useXor = m.stage("use_xor", low.add(high).msb().not());
      const prefixes = io.data.split().map((_, bit) => io.data.slice(bit, 0).parity());
      const chained = delay(m, "chained", cat(prefixes.reverse()), 2);
      // A chain of XNORs is a chain of XORs with every second bit inverted.
      const minimised = m.named("minimised", mux(useXor, chained, chained.xor(0xaa)));

      const halves = m.stage("half_ones", minimised.split(4).map(onesOfNibble));
      const ones = m.stage("ones", halves[0].plus(halves[1]));
      const early = delay(m, "early", { xor: useXor, bits: minimised }, 2);
      const word = m.stage("word", {
        ...early,
        balanced: ones.eq(4),
        negative: ones.slice(3, 2).eq(0),
        // Half of the whole symbol's disparity, either way up.
        plain: ones.sub(mux(early.xor, constant(4, 4), 5)),
        inverted: mux(early.xor, constant(5, 4), 4).sub(ones),
      });
      const { de, control } = delay(m, "late", { de: io.de, control: io.control }, TMDS_ENCODER_LATENCY - 1);

      /** Half of the running disparity: -4 to 4, in two's complement. */
      const disparity = m.reg("disparity", 4, { init: 0 });
      const neutral = m.named("neutral", word.balanced.or(disparity.truncate(3).eq(0)));
      const invert = m.named("invert", mux(neutral, word.xor.not(), disparity.msb().eq(word.negative)));
      m.registered(io.symbol);
      m.when(de, () => {
        io.symbol.set(cat(invert, word.xor, word.bits.xor(invert.repeat(8))));
        disparity.set(mux(invert, disparity.add(word.inverted), disparity.add(word.plain)));
      }).otherwise(() => {
        io.symbol.set(pick(control, TOKENS));
        disparity.set(0);
      });
    },
  );

const isToken = (symbol: Value): Value => anyOf(TOKENS.map((token) => symbol.eq(token)));

/** Decodes one channel's aligned symbols, in one clock. `control` keeps its value while `de` is high. */
export const tmdsDecoder = () =>
  module(
    "tmds_decoder",
    { symbol: input(SYMBOL_BITS), de: output(1), data: output(8), control: output(2) },
    ({ symbol, de, data, control }, m) => {
      const token = m.named("token", isToken(symbol));
      const bits = m.named("bits", symbol.truncate(8).xor(symbol.msb().repeat(8)));
      m.registered(de, { reset: 0 }).set(token.not());
      m.registered(data).set(bits.xor(bits.shl(1)).xor(mux(symbol.bit(8), 0, 0xfe)));
      m.registered(control, { reset: 0 });
      m.when(token, () => control.set(cat(symbol.bit(9).eq(symbol.bit(8)).not(), symbol.bit(0))));
    },
  );

/** So many tokens in a row come only at the right boundary. */
const TOKEN_RUN = 8;

/**
 * Finds the symbols in a deserialiser's words. It tries the next boundary whenever `patience` words pass without a run
 * of eight control tokens, so that must be more than a line.
 */
export const tmdsAligner = (patience = 8192) =>
  module(
    `tmds_aligner_${patience}`,
    {
      /** Ten bits from the wire, the earliest in bit 0. */
      word: input(SYMBOL_BITS),
      symbol: output(SYMBOL_BITS),
      locked: output(1),
    },
    ({ word, symbol, locked }, m) => {
      const offset = m.reg("offset", bitsFor(SYMBOL_BITS - 1), { reset: 0 });
      const recent = m.named("recent", cat(word, m.stage("previous", word)));
      m.registered(symbol).set(recent.shr(offset).truncate(SYMBOL_BITS));
      const token = m.stage("token", isToken(symbol), { reset: 0 });
      const run = m.reg("run", bitsFor(TOKEN_RUN - 1), { reset: 0 });
      const waited = m.reg("waited", bitsFor(patience - 1), { reset: 0 });
      m.registered(locked, { reset: 0 });
      run.set(mux(token, run.add(1), 0));
      waited.set(following(waited, patience));
      m.when(allOf(token, run.all()), () => {
        locked.set(1);
        waited.set(0);
      }).elseWhen(waited.eq(patience - 1), () => {
        locked.set(0);
        run.set(0);
        offset.set(following(offset, SYMBOL_BITS));
      });
    },
  );
