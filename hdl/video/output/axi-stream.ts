import {
  type Builder,
  cat,
  connect,
  flip,
  input,
  module,
  output,
  type Signals,
  type Value,
} from "../../core/index.js";
import { fifo } from "../../lib/fifo.js";
import { pixelStream, skidBuffer, through } from "../../lib/stream.js";
import { screen } from "../raster.js";

/** AXI4-Stream video: `tuser` marks a frame's first pixel, and `tlast` each line's last. */
export const axiVideo = { tvalid: 1, tready: flip(1), tdata: 24, tuser: 1, tlast: 1 } as const;

/** The bytes of `tdata`, highest first. AMD's cores use "rbg", and Intel's "rgb". */
export type ChannelOrder = "rbg" | "rgb";

/** To or from 0xRRGGBB: the swap is its own inverse. */
function reordered(pixel: Value, order: ChannelOrder): Value {
  const [low, middle, high] = pixel.split(8);
  return order === "rgb" ? pixel : cat(high, low, middle);
}

/** AXI4-Stream video as a pixel stream, with a register on every path. */
export const axiVideoInput = (order: ChannelOrder = "rbg") =>
  module(
    `axi_video_input_${order}`,
    { axis: input(axiVideo), out: output(pixelStream(24)) },
    ({ axis, out }, m) => {
      const pixel = reordered(axis.tdata, order);
      const pixels = { valid: axis.tvalid, ready: axis.tready, pixel, sof: axis.tuser, eol: axis.tlast };
      connect(out, through(m, "skid", skidBuffer, pixels).out);
    },
  );

export interface AxiVideoOptions {
  readonly order?: ChannelOrder;
  /** Pixels that can wait for the sink. */
  readonly depth?: number;
}

/** A screen as AXI4-Stream video. A raster cannot wait: if the queue fills, the rest of that frame is dropped. */
export const axiVideoOutput = ({ order = "rbg", depth = 256 }: AxiVideoOptions = {}) =>
  module(
    `axi_video_output_${order}_${depth}`,
    {
      screen: input(screen),
      axis: output(axiVideo),
      /** Pixels have been dropped since reset. */
      overflow: output(1),
    },
    (io, m) => {
      const { de, vsync, red, green, blue } = io.screen;
      const held = m.stage("held", { de, vsync, pixel: reordered(cat(red, green, blue), order) });
      const first = m.reg("first", 1, { reset: 0 });
      const sending = m.reg("sending", 1, { reset: 0 });
      const room = m.wire("room", 1);
      const pixels = {
        valid: held.de.and(sending),
        ready: room,
        pixel: held.pixel,
        sof: first,
        eol: de.not(),
      };
      const { out } = through(m, "waiting", (width) => fifo(width, depth), pixels);
      connect(io.axis, {
        tvalid: out.valid,
        tready: out.ready,
        tdata: out.pixel,
        tuser: out.sof,
        tlast: out.eol,
      });

      m.registered(io.overflow, { reset: 0 });
      m.when(held.de, () => first.set(0));
      m.when(pixels.valid.and(room.not()), () => connect([sending, io.overflow], [0, 1]));
      // Both edges of vsync lie in the blanking, so its polarity does not matter.
      m.when(vsync.ne(held.vsync), () => connect([first, sending], [1, 1]));
    },
  );

type AxiVideo = Signals<typeof axiVideo>;

/** Feeds a display's video input from AXI4-Stream, in the current domain. */
export function attachAxiVideoInput(
  m: Builder,
  name: string,
  to: Signals<ReturnType<typeof pixelStream>>,
  axis: AxiVideo,
  order?: ChannelOrder,
): void {
  m.instance(name, axiVideoInput(order), { axis, out: to });
}

/** Sends a display's screen to AXI4-Stream, in the domain "pixel". Returns the sticky overflow flag. */
export function attachAxiVideoOutput(
  m: Builder,
  name: string,
  from: Signals<typeof screen>,
  axis: AxiVideo,
  options?: AxiVideoOptions,
): Value<1> {
  return m.within("pixel", () => m.instance(name, axiVideoOutput(options), { screen: from, axis })).overflow;
}
