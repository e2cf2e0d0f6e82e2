import { connect, input, later, module, output } from "../../core/index.js";
import { asyncFifo } from "../../lib/async-fifo.js";
import { onlyIf } from "../../lib/optional.js";
import { pixelStream, through } from "../../lib/stream.js";
import { attachBlockRam } from "../../memory/block-ram.js";
import { attachHost, displayPorts } from "../../video/display.js";
import { rgbPins } from "../../video/output/rgb.js";
import { attachTft } from "../../video/panel/tft.js";
import { optionalPins, overlayCore } from "./core.js";
import { hasDecoder, OVERLAY_DEFAULTS, type OverlayOptions } from "./options.js";

/** Enough to ride out the display's longest run of reads. */
const DECODER_QUEUE = 512;

/**
 * Scaled video over palette graphics, with on-chip memories. `host` and `irq` are on the host clock, `decoder` on the
 * decoder clock and `screen` on the pixel clock. No clock need be related to another.
 */
export function overlay(choices: Partial<OverlayOptions> = {}) {
  const options = { ...OVERLAY_DEFAULTS, ...choices };
  const ports = {
    ...displayPorts(),
    ...onlyIf(hasDecoder(options), {
      decoder: input(pixelStream(24), "0xRRGGBB, or {chroma, Y} in bits 15:0."),
    }),
    ...onlyIf(options.tftBits > 0, { tft: output(rgbPins(options.tftBits || 8)) }),
    ...optionalPins(options),
  };
  return module("overlay", ports, (io, m) => {
    m.domain("host");
    const core = m.instance("core", overlayCore(options), later);
    attachHost(m, io, core);
    connect(io.screen, core.screen);
    if (options.tftBits > 0) attachTft(m, "tft_drive", core.screen, io.tft);
    if (options.stn !== "none") connect(io.stn, core.stn);
    if (options.byteFile) connect(io.video_enable, core.video_enable);
    if (hasDecoder(options)) {
      const clocks = { write: m.domain("decoder"), read: m.domain("memory") };
      connect(
        core.decoder,
        through(m, "decoded", (width) => asyncFifo(width, DECODER_QUEUE), io.decoder, clocks).out,
      );
    }
    m.within("memory", () => {
      if (!options.sharedMemory) attachBlockRam(m, "graphics_memory", core.graphics_memory);
      attachBlockRam(m, "video_buffer", core.video_memory);
    });
  });
}
