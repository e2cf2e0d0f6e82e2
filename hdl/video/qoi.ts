import { allOf, cat, constant, input, module, output, type Value } from "../core/index.js";
import { moves, wordStream } from "../lib/stream.js";

const TAG = { index: 0, difference: 1, luma: 2, run: 3 };
const [RGB, RGBA] = [0xfe, 0xff];
const HASH_BITS = 6;

/**
 * Expands the chunks of a QOI picture, which follow its 14-byte header, into `0xAARRGGBB`. Reset it for each picture.
 * It takes a byte a clock, and a clock more for an index; a run gives a pixel a clock.
 */
export const qoiDecoder = () =>
  module("qoi_decoder", { in: input(wordStream(8)), out: output(wordStream(32)) }, (io, m) => {
    const state = m.machine("state", [
      "tag",
      "recalling",
      "luma",
      "red",
      "green",
      "blue",
      "alpha",
      "running",
    ]);
    const { red, green, blue } = m.reg("pixel", { red: 8, green: 8, blue: 8 }, { reset: 0 });
    const alpha = m.reg("pixel_alpha", 8, { reset: 255 });
    const pixel = m.named("pixel", cat(alpha, red, green, blue));
    io.out.data.set(pixel);
    const valid = m.registered(io.out.valid, { reset: 0 });
    const advance = m.named("advance", io.out.ready.or(valid.not()));
    io.in.ready.set(advance.and(state.is("recalling", "running").not()));
    const { data } = io.in;
    const low = data.truncate(HASH_BITS);

    const weighted = (channel: Value, weight: number): Value => channel.truncate(HASH_BITS).mul(weight);
    const hash = m.named(
      "hash",
      weighted(red, 3)
        .add(weighted(green, 5))
        .add(weighted(blue, 7).add(weighted(alpha, 11))),
    );
    const seen = m.memory("seen", { width: 32, depth: 2 ** HASH_BITS, ignoreCollisions: true });
    /** The entries written since reset. The others count as 0. */
    const known = m.reg("known", 2 ** HASH_BITS, { reset: 0 });
    m.when(valid, () => {
      seen.write(hash, pixel);
      known.set(known.or(constant(1, known.width).shl(hash)));
    });
    const recalled = m.stage("recalled", seen.read(low));
    /** `current`: the entry is being written as it is read, so it is the pixel already held. */
    const entry = m.stage("entry", { known: known.shr(low).bit(0), current: allOf(valid, hash.eq(low)) });
    /** The chunk's first byte, less its tag. A run counts down in it. */
    const rest = m.reg("rest", HASH_BITS);

    const plus = (channel: Value, biased: Value, bias: number): Value => channel.add(biased).sub(bias);
    const finish = (): void => {
      valid.set(1);
      state.go("tag");
    };
    const taking = (body: () => void) => (): void => void m.when(moves(io.in), body);
    const beginChunk = (): void => {
      rest.set(low);
      m.switch(data.slice(7, 6), [
        [TAG.index, () => state.go("recalling")],
        [
          TAG.difference,
          () => {
            [blue, green, red].forEach((channel, at) => channel.set(plus(channel, low.split(2)[at], 2)));
            valid.set(1);
          },
        ],
        [TAG.luma, () => state.go("luma")],
        [
          TAG.run,
          () =>
            m
              .when(data.eq(RGB).or(data.eq(RGBA)), () => state.go("red"))
              .otherwise(() => {
                valid.set(1);
                m.when(low.ne(0), () => state.go("running"));
              }),
        ],
      ]);
    };
    m.when(io.out.ready, () => valid.set(0));
    state.on({
      tag: taking(beginChunk),
      recalling: () => {
        m.when(entry.current.not(), () => {
          const channels = m.named("entry_pixel", recalled.and(entry.known.repeat(32))).split(8);
          [blue, green, red, alpha].forEach((channel, at) => channel.set(channels[at]));
        });
        finish();
      },
      luma: taking(() => {
        green.set(plus(green, rest, 32));
        red.set(plus(red, rest.plus(data.slice(7, 4)), 40));
        blue.set(plus(blue, rest.plus(data.slice(3, 0)), 40));
        finish();
      }),
      red: taking(() => {
        red.set(data);
        state.go("green");
      }),
      green: taking(() => {
        green.set(data);
        state.go("blue");
      }),
      blue: taking(() => {
        blue.set(data);
        m.when(rest.bit(0), () => state.go("alpha")).otherwise(finish);
      }),
      alpha: taking(() => {
        alpha.set(data);
        finish();
      }),
      running: () =>
        m.when(advance, () => {
          valid.set(1);
          rest.set(rest.sub(1));
          m.when(rest.eq(1), () => state.go("tag"));
        }),
    });
  });
