import { type Builder, input, module, mux, output, type Value } from "../core/index.js";
import { onlyIf } from "../lib/optional.js";
import { busFields } from "../lib/register-bank.js";
import { register, setting, status, sticky } from "../lib/register-map.js";
import { either, pixelStream, type PixelStream } from "../lib/stream.js";
import { memoryPort, type MemoryShape, shapeName } from "../memory/port.js";
import { crop } from "./crop.js";
import { type PixelFormat, widenedBits } from "./format.js";
import { reduceDepth } from "./reduce.js";
import { store } from "./store.js";
import { yuvToRgb } from "./yuv.js";

export interface IntakeOptions {
  readonly memory: MemoryShape;
  /** How pixels are stored. */
  readonly format: PixelFormat;
  /** Bits in a width or a height. */
  readonly sizeBits: number;
  /** It can take YUV 4:2:2 as well as RGB. */
  readonly yuv: boolean;
}

/** Change these between input frames, or while frozen. */
export const intakeRegisters = ({ memory, sizeBits, yuv }: IntakeOptions) => ({
  control: register(0x00, {
    freeze: setting(0, "Store no more frames, and so hold the picture. A frame under way is finished."),
    ...onlyIf(yuv, {
      yuv: setting(1, "Pixels come as YUV 4:2:2, {chroma, Y}, rather than as 0xRRGGBB."),
      matrix: setting([3, 2], "0: BT.601 limited range, 1: BT.601 full range, 2 and 3: the same for BT.709."),
    }),
  }),
  start: register(0x04, {
    x: setting([sizeBits - 1, 0], "The first input column that is stored."),
    y: setting([sizeBits + 15, 16], "The first input row that is stored."),
  }),
  size: register(0x08, {
    width: setting([sizeBits - 1, 0], "Columns stored.", { reset: 1 }),
    height: setting([sizeBits + 15, 16], "Rows stored.", { reset: 1 }),
  }),
  address: register(0x0c, {
    word: setting([memory.addressWidth - 1, 0], "Where the first stored pixel goes."),
  }),
  stride: register(0x10, {
    words: setting([memory.addressWidth - 1, 0], "From one stored row to the next."),
  }),
  second: register(0x14, {
    offset: setting(
      [memory.addressWidth - 1, 0],
      "Words from the first buffer to the second, or 0 for one buffer. With two, frames go into the hidden one, which is shown from the next vertical blank.",
    ),
  }),
  state: register(0x18, {
    busy: status(0, "A frame is part stored."),
    swap_pending: status(1, "A stored frame waits for vertical blank. A frame that begins now is dropped."),
    stored: sticky(2, "A frame has been stored."),
    dropped: sticky(3, "A frame was dropped, by freeze or for want of a free buffer."),
  }),
});

/** Takes video in: converts it to RGB, crops it, rounds it to the stored format and writes it to one or two buffers. */
export function intake(options: IntakeOptions) {
  const { memory, format, sizeBits, yuv } = options;
  return module(
    `intake_${format.name}_${shapeName(memory)}_${sizeBits}${yuv ? "_yuv" : ""}`,
    {
      live: input(busFields(intakeRegisters(options))),
      /** The register bank's pulse at each vertical blank. */
      frame: input(1),
      /** What to add to the address of the layer that shows the picture. It changes just after `frame`. */
      shown_offset: output(memory.addressWidth),
      in: input(pixelStream(24)),
      memory: output(memoryPort(memory)),
    },
    (io, m) => {
      const { control, start, size, second, state } = io.live;
      const rgb = yuv ? convert(m, io.in, control) : io.in;
      const cropped = m.instance("cut", crop(24, sizeBits), { bounds: { ...start, ...size }, in: rgb }).out;
      const pixels =
        format.bits === widenedBits(format)
          ? cropped
          : m.instance("round", reduceDepth(format), { in: cropped }).out;

      const secondShown = m.reg("second_shown", 1, { reset: 0 });
      const swapPending = m.reg("swap_pending", 1, { reset: 0 });
      io.shown_offset.set(mux(secondShown, second.offset, 0));
      const writer = m.instance("writer", store({ memory, bits: format.bits, sizeBits }), {
        address: m.stage("hidden_address", io.live.address.word.add(mux(secondShown, 0, second.offset))),
        stride: io.live.stride.words,
        height: size.height,
        accept: m.stage("accept", control.freeze.or(swapPending).not()),
        in: pixels,
        memory: io.memory,
      });
      m.when(io.frame.and(swapPending), () => {
        secondShown.set(secondShown.not());
        swapPending.set(0);
      }).elseWhen(writer.stored, () => swapPending.set(second.offset.any()));
      state.busy.set(writer.busy);
      state.swap_pending.set(swapPending);
      state.stored.set(writer.stored);
      state.dropped.set(writer.refused);
    },
  );
}

/** The stream through the converter or round it. */
function convert(
  m: Builder,
  source: PixelStream,
  { yuv, matrix }: Record<"yuv" | "matrix", Value>,
): PixelStream {
  const ready = m.wire("ready_for", { yuv: 1, rgb: 1 });
  source.ready.set(mux(yuv, ready.yuv, ready.rgb));
  const samples = {
    ...source,
    valid: source.valid.and(yuv),
    ready: ready.yuv,
    pixel: source.pixel.truncate(16),
  };
  const converted = m.instance("convert", yuvToRgb(), { matrix, in: samples }).out;
  return either(m, "rgb", yuv, converted, { ...source, ready: ready.rgb });
}
