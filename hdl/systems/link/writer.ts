import { allOf, anyOf, bitsFor, input, module, mux, output, type Value } from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { delay, resize } from "../../lib/pipeline.js";
import { moves, pixelStream, stream } from "../../lib/stream.js";
import { widen } from "../../video/format.js";
import { gamma, GAMMA_LATENCY, LEVEL_BITS, SAMPLE_BITS } from "../../video/gamma.js";
import { probe } from "./handlers.js";
import { origin } from "./joints.js";
import { memoryWord } from "./memory-word.js";
import { isThirtyBit, parityOf } from "./modes.js";
import { handlerBits, type LinkOptions, PLACE_BITS, SIZE_BITS, tileOf } from "./options.js";
import { MODE, SPARE } from "./protocol.js";

const PROBE_LATENCY = 2;

/** What holds for a whole packet. `x` and `y` are its corner on the panel, and `rows` is one less than it has. */
const writerSettings = (options: LinkOptions) => ({
  x: PLACE_BITS,
  y: PLACE_BITS,
  rows: PLACE_BITS,
  mode: 3,
  clipped: 1,
  ...onlyIf(options.gamma, { corrected: 1, handler: handlerBits(options) }),
});

export const pixelWrites = (options: LinkOptions) =>
  stream({ address: tileOf(options).memory.addressWidth, data: 31 });

/** Turns a packet's scaled pixels into memory words, and keeps those that are on this tile and that the window may write. */
export function pixelWriter(options: LinkOptions) {
  const tile = tileOf(options);
  const ports = {
    origin: input(origin),
    settings: input(writerSettings(options)),
    /** While it is low, the writer returns to the packet's corner. */
    drawing: input(1),
    ...onlyIf(options.gamma, { entry: input({ valid: 1, entry: 8, level: LEVEL_BITS }) }),
    in: input(pixelStream(32)),
    /** Pulses: the packet's last pixel goes in; a pixel had wrong parity, and is not written. */
    finishing: output(1),
    parity_fault: output(1),
    /** No pixel is on its way through. */
    empty: output(1),
    probe: output(probe),
    out: output(pixelWrites(options)),
  };
  return module("link_writer", ports, (io, m) => {
    const { settings } = io;
    const flow = io.out.ready;
    const enable = { enable: flow };
    io.in.ready.set(flow);
    const at = m.reg("at", { x: SIZE_BITS, y: SIZE_BITS });
    const row = m.reg("row", PLACE_BITS);
    m.when(io.drawing.not(), () => {
      at.x.set(settings.x.extend(SIZE_BITS));
      at.y.set(settings.y.extend(SIZE_BITS));
      row.set(0);
    }).elseWhen(moves(io.in), () => {
      at.x.set(mux(io.in.eol, settings.x.extend(SIZE_BITS), at.x.add(1)));
      m.when(io.in.eol, () => [at.y, row].forEach((count) => count.set(count.add(1))));
    });
    io.finishing.set(allOf(moves(io.in), io.in.eol, row.eq(settings.rows)));
    io.probe.enable.set(flow);
    io.probe.x.set(at.x);
    io.probe.y.set(at.y);

    const item = io.in.pixel;
    const wrong = m.named("wrong", settings.mode.eq(MODE.parity).and(parityOf(item).ne(item.slice(31, 30))));
    const masked = m.named("masked", settings.mode.eq(MODE.masked).and(item.bit(SPARE.written).not()));
    m.registered(io.parity_fault, { reset: 0 }).set(moves(io.in).and(wrong));
    const flag = (name: string, value: Value): Value => m.stage(name, value, { ...enable, reset: 0 });
    const live = [flag("live_1", allOf(io.drawing, io.in.valid, wrong.or(masked).not()))];
    const local = m.stage("local", { x: at.x.sub(io.origin.x), y: at.y.sub(io.origin.y) }, enable);
    live.push(flag("live_2", allOf(live[0], local.x.lt(tile.width), local.y.lt(tile.height))));
    const rowStart = local.y.truncate(bitsFor(tile.height - 1)).times(tile.stride);
    const [start, column] = [rowStart, local.x].map((part) => resize(part, io.out.address.width));
    const address = m.stage("address", start.add(column), enable);

    const mono = m.named("mono", settings.mode.eq(MODE.grey16));
    const samples = [0, 1, 2].map((channel) => {
      const [deep, shallow] = [10, 8].map((bits) =>
        widen(item.truncate(3 * bits).split(bits)[channel], SAMPLE_BITS),
      );
      const colour = mux(isThirtyBit(settings.mode), deep, shallow);
      return m.named(`sample_${channel}`, mux(mono, item.truncate(SAMPLE_BITS), colour));
    });
    const latency = options.gamma ? GAMMA_LATENCY : PROBE_LATENCY;
    const plain = samples.map((sample) => sample.slice(SAMPLE_BITS - 1, SAMPLE_BITS - LEVEL_BITS));
    let word = delay(m, "plain", memoryWord(mono, plain), latency, enable);
    if (options.gamma) {
      const { out } = m.instance("tables", gamma(options.windows), {
        number: settings.handler,
        write: io.entry,
        // It rests while it is not used.
        enable: flow.and(settings.corrected),
        in: samples,
      });
      word = mux(settings.corrected, memoryWord(mono, out), word);
    }

    let allowed = m.named("allowed", live[1].and(io.probe.visible.or(settings.clipped.not())));
    while (live.length < latency) live.push((allowed = flag(`live_${live.length + 1}`, allowed) as Value<1>));
    io.out.valid.set(allowed);
    io.out.address.set(delay(m, "late_address", address, latency - PROBE_LATENCY, enable));
    io.out.data.set(word);
    io.empty.set(anyOf(live).not());
  });
}
