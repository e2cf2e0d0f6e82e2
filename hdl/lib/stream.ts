// The stream joint. An item moves at an edge with `valid` and `ready` both high. A source never withdraws or changes
// what it has offered, and `valid` never waits for `ready`.
import {
  type Builder,
  cat,
  connect,
  type Domain,
  flip,
  input,
  later,
  type Module,
  module,
  mux,
  output,
  type Port,
  type Shape,
  type Signal,
  type Value,
} from "../core/index.js";

export const stream = <const P extends Record<string, Shape>>(payload: P) => ({
  valid: 1 as const,
  ready: flip(1),
  ...payload,
});

/** `sof` marks a frame's first pixel and `eol` each line's last: AXI4-Stream's TUSER and TLAST. */
export const pixelStream = (bits: number) => stream({ pixel: bits, sof: 1, eol: 1 });

export interface Stream {
  readonly valid: Value;
  readonly ready: Signal;
}

export interface PixelStream extends Stream {
  readonly pixel: Value;
  readonly sof: Value;
  readonly eol: Value;
}

/** An item moves at this edge. */
export const moves = ({ valid, ready }: { valid: Value; ready: Value }): Value => valid.and(ready);

export const wordStream = (width: number) => stream({ data: width });
type WordStream = ReturnType<typeof wordStream>;

/**
 * Sends a stream of any payload through a block that carries plain words, such as a FIFO. Returns the stream that
 * comes out, and the block's ports.
 */
export function through<
  S extends Stream,
  P extends { in: Port<WordStream, "input">; out: Port<WordStream, "output"> },
>(
  m: Builder,
  name: string,
  block: (width: number) => Module<P>,
  source: S,
  domains?: Readonly<Record<string, Domain>>,
) {
  const { valid, ready, ...rest } = source;
  const payload = Object.entries(rest as Record<string, Value>);
  const data = cat(payload.map(([, value]) => value));
  const ports = m.instance(name, block(data.width), later, domains);
  const ends = ports as unknown as Record<"in" | "out", { valid: Signal; ready: Signal; data: Signal }>;
  connect(ends.in, { valid, ready, data });
  let low = data.width;
  const members = payload.map(([key, { width }]) => [key, ends.out.data.slice(low - 1, (low -= width))]);
  const out = { valid: ends.out.valid, ready: ends.out.ready, ...Object.fromEntries(members) } as {
    readonly [K in keyof S]: K extends "ready" ? Signal : Value;
  };
  return { out, ports };
}

/** Cuts every path through a stream, `ready` included, and still moves a word a clock. It holds two words. */
export const skidBuffer = (width: number) =>
  module(
    `skid_buffer_${width}`,
    { in: input(wordStream(width)), out: output(wordStream(width)) },
    (io, m) => {
      m.registered(io.in.ready, { reset: 1 });
      m.registered(io.out.valid, { reset: 0 });
      m.registered(io.out.data);
      /** The word that came in while the output was stalled. It counts only while `in_ready` is low. */
      const spare = m.reg("spare", width);
      // With `in_ready` alone, synthesis would share this choice with the output's, at a cell more for each bit.
      m.when(io.in.ready.and(io.out.valid), () => spare.set(io.in.data));
      const advance = m.named("advance", io.out.ready.or(io.out.valid.not()));
      m.when(advance, () => io.out.data.set(mux(io.in.ready, io.in.data, spare)));
      // Plain logic: as a clock enable, `advance` would reach these two a cell later.
      const waiting = m.named("waiting", io.in.valid.or(io.in.ready.not()));
      io.out.valid.set(waiting.or(advance.not()));
      io.in.ready.set(advance.or(waiting.not()));
    },
  );

/**
 * Ends a pipeline whose stages all move on `flow`, a wire that this drives. The skid buffer keeps the sink's `ready`
 * away from the pipeline's many enables.
 */
export function endPipeline<S extends Stream>(
  m: Builder,
  to: S,
  flow: Signal,
  last: Omit<Record<keyof S, Value>, "ready">,
): void {
  connect(to as object, through(m, "skid", skidBuffer, { ...last, ready: flow } as unknown as S).out);
}

/** One of two pixel streams. The other is taken and dropped, so that it holds nobody up. */
export function either(
  m: Builder,
  name: string,
  useFirst: Value,
  first: PixelStream,
  second: PixelStream,
): PixelStream {
  const ready = m.wire(`${name}_ready`, 1);
  first.ready.set(ready.or(useFirst.not()));
  second.ready.set(ready.or(useFirst));
  const member = (key: "valid" | "pixel" | "sof" | "eol"): Value => mux(useFirst, first[key], second[key]);
  return { valid: member("valid"), ready, pixel: member("pixel"), sof: member("sof"), eol: member("eol") };
}
