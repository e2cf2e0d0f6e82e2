import { allOf, anyOf, connect, input, module, output } from "../../core/index.js";
import { asyncFifo } from "../../lib/async-fifo.js";
import { pulseCrossing } from "../../lib/crossing.js";
import { pixelStream, through } from "../../lib/stream.js";

/**
 * Video as a camera or a decoder gives it, with no way to make it wait. The other members count only in clocks with
 * `valid` high. A frame begins where `vsync` rises, and a line ends where `de` falls or `hsync` rises: so either
 * polarity will do, and one of `de` and `hsync` may be tied high.
 */
export const videoInput = { valid: 1, hsync: 1, vsync: 1, de: 1, pixel: 24 } as const;

/** Turns syncs in the domain "source" into a pixel stream. If the queue fills, the rest of that frame is left out. */
export const videoReceiver = (queuePixels: number) =>
  module(
    `video_receiver_${queuePixels}`,
    {
      in: input(videoInput),
      out: output(pixelStream(24)),
      /** A pulse for each frame that found the queue full. */
      overflow: output(1),
    },
    (io, m) => {
      const [source, sink] = [m.domain("source"), m.domain()];
      m.within(source, () => {
        const { valid, ...pins } = io.in;
        const sampled = m.stage("sampled", valid, { reset: 0 });
        const now = m.stage("now", pins);
        // A pixel waits for the next sample, which shows whether it ends its line.
        const was = m.stage(
          "was",
          { hsync: now.hsync, vsync: now.vsync, de: now.de },
          { enable: sampled, reset: 1 },
        );
        const pixel = m.stage("pixel", now.pixel, { enable: sampled });
        const newFrame = m.named("new_frame", allOf(sampled, now.vsync, was.vsync.not()));
        /** Every pixel of this frame so far has gone into the queue. */
        const whole = m.reg("whole", 1, { reset: 0 });
        const first = m.reg("first", 1);
        const offered = {
          valid: m.named("offered", allOf(sampled, was.de, whole)),
          ready: m.wire("room", 1),
          pixel,
          sof: first,
          eol: anyOf(now.de.not(), now.hsync.and(was.hsync.not()), newFrame),
        };
        const queue = through(m, "queue", (width) => asyncFifo(width, queuePixels), offered, {
          write: source,
          read: sink,
        });
        connect(io.out, queue.out);
        const spills = m.named("spills", offered.valid.and(offered.ready.not()));
        first.set(newFrame.or(first.and(offered.valid.not())));
        whole.set(newFrame.or(allOf(whole, spills.not(), queue.ports.write_running)));
        m.instance("spilt", pulseCrossing(), { in: spills, out: io.overflow }, { from: source, to: sink });
      });
    },
  );
