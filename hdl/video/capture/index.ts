import {
  type Builder,
  constant,
  DesignError,
  input,
  module,
  mux,
  output,
  pick,
  type Value,
} from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { busFields } from "../../lib/register-bank.js";
import type { PixelStream } from "../../lib/stream.js";
import { memoryPort, shapeName } from "../../memory/port.js";
import { crop } from "../crop.js";
import { widenedBits } from "../format.js";
import { reduceDepth } from "../reduce.js";
import { FRACTION_BITS } from "../scaler/axis.js";
import { scaleColumns } from "../scaler/columns.js";
import { store } from "../store.js";
import { frameGuard } from "./guard.js";
import { videoInput, videoReceiver } from "./receiver.js";
import { type CaptureOptions, captureRegisters } from "./registers.js";
import { dropRows, pairPixels } from "./shrink.js";

/**
 * Crops and scales a video input, whose clock is the domain "source", into three buffers. Only whole frames are shown,
 * at whatever rate they come.
 */
export function capture(options: CaptureOptions) {
  const { memory, format, sizeBits, queuePixels } = options;
  if (widenedBits(format) !== 24)
    throw new DesignError(`a video input cannot be stored as ${format.name}`, "Use rgb888 or rgb565.");
  return module(
    `capture_${format.name}_${shapeName(memory)}_${sizeBits}_${queuePixels}`,
    {
      live: input(busFields(captureRegisters(options))),
      /** The register bank's pulse at each vertical blank. */
      frame: input(1),
      /** What to add to the address of the layer that shows the picture. It changes just after `frame`. */
      shown_offset: output(memory.addressWidth),
      in: input(videoInput),
      memory: output(memoryPort(memory)),
    },
    (io, m) => {
      const { control, start, source, size, step, x_step, state } = io.live;
      const received = m.instance("receiver", videoReceiver(queuePixels), { in: io.in });
      const guard = m.instance("guard", frameGuard(sizeBits), {
        enable: control.enable.and(control.epoch.eq(m.stage("last_epoch", control.epoch))),
        in: received.out,
      });

      const words = m.within(m.domain().resetBy(guard.skipping), (): PixelStream => {
        const cropped = m.instance("cut", crop(24, sizeBits), {
          bounds: { ...start, ...source },
          in: guard.out,
        });
        const rows = m.instance("rows", dropRows(24, sizeBits), {
          source: source.height,
          size: size.height,
          in: cropped.out,
        });
        const rounded =
          format.bits === 24 ? rows : m.instance("round", reduceDepth(format), { in: rows.out });
        const stepping = { sizeBits, fractionBits: FRACTION_BITS, linear: false };
        const { out } = m.instance("columns", scaleColumns(stepping, format.bits), {
          x: {
            size: size.width,
            step: { whole: step.x, ...x_step },
            start: { whole: 0, fraction: 0 },
            ...onlyIf(stepping.linear, { smooth: 0 }),
          },
          in: rounded.out,
        });
        return memory.width > format.storedBits
          ? m.instance("pairs", pairPixels(format.bits), { in: out }).out
          : out;
      });

      const stored = m.wire("stored", 1);
      const offsets = rotateBuffers(m, io.live.spacing.words, io.frame, stored);
      io.shown_offset.set(offsets.shown);
      m.instance("writer", store({ memory, bits: words.pixel.width, sizeBits }), {
        address: m.stage("written_address", io.live.address.word.add(offsets.written)),
        stride: io.live.stride.words,
        height: size.height,
        accept: 1,
        stored,
        in: words,
        memory: io.memory,
      });

      io.live.input.width.set(guard.measured.width);
      io.live.input.height.set(guard.measured.height);
      io.live.period.clocks.set(guard.measured.period);
      for (const flag of ["present", "lost", "broken"] as const) state[flag].set(guard[flag]);
      state.overflow.set(received.overflow);
      state.stored.set(stored);
    },
  );
}

/** One buffer is shown, one is written, and the spare holds the newest whole frame or nothing of use. */
function rotateBuffers(
  m: Builder,
  spacing: Value,
  frame: Value,
  stored: Value,
): Record<"shown" | "written", Value> {
  const shown = m.reg("shown", 2, { reset: 0 });
  const written = m.reg("written", 2, { reset: 1 });
  const spare = m.named("spare", shown.xor(written).not());
  const spareIsNewer = m.reg("spare_is_newer", 1, { reset: 0 });
  m.when(stored, () => written.set(spare));
  m.when(frame.and(stored.or(spareIsNewer)), () => shown.set(mux(stored, written, spare)));
  spareIsNewer.set(stored.or(spareIsNewer).and(frame.not()));
  const offsets = [constant(0, spacing.width), spacing, spacing.shl(1)];
  return { shown: pick(shown, offsets), written: pick(written, offsets) };
}
