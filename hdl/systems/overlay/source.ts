import type { Builder, Value } from "../../core/index.js";
import { either, type PixelStream } from "../../lib/stream.js";
import type { DisplayShell } from "../../video/display.js";
import { pixelPort } from "../../video/pixel-port.js";
import { totalsOf } from "./byte-file/adapter.js";
import { plainPixelPort } from "./byte-file/plain-pixels.js";
import type { OverlayMap } from "./map.js";
import { hasDecoder, type OverlayOptions } from "./options.js";

type Shell = Pick<DisplayShell<OverlayMap["registers"], "pixels" | "plain_pixels">, "live" | "buses">;

/** The video that is to be stored: from the host, by either of its ports, or from the decoder. */
export function videoSource(
  m: Builder,
  options: OverlayOptions,
  { live, buses }: Shell,
  decoder: PixelStream,
): PixelStream {
  let pixels: PixelStream = m.instance("host_pixels", pixelPort(), { bus: buses.pixels }).out;
  if (options.byteFile) {
    const total = totalsOf(live.file);
    const plain = m.instance("plain_pixels", plainPixelPort(), { total, bus: buses.plain_pixels }).out;
    pixels = either(m, "from_host", plain.valid, plain, pixels);
  }
  if (hasDecoder(options)) pixels = either(m, "pixels", live.source.decoder, decoder, pixels);
  return options.stn === "none" ? pixels : dropFrames(m, pixels, live.stn.control.enable);
}

/** Takes pixels and drops them while `dropping`, and after it until a frame begins. */
function dropFrames(m: Builder, pixels: PixelStream, dropping: Value): PixelStream {
  const broken = m.reg("frame_broken", 1, { reset: 0 });
  const kept = m.named("pixel_kept", dropping.not().and(broken.not().or(pixels.sof)));
  const ready = m.wire("kept_ready", 1);
  m.when(pixels.valid, () => broken.set(kept.not()));
  pixels.ready.set(ready.or(kept.not()));
  return { ...pixels, valid: pixels.valid.and(kept), ready };
}
