import {
  type Builder,
  cat,
  connect,
  input,
  later,
  module,
  mux,
  output,
  type Signals,
  type Value,
} from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { delay } from "../../lib/pipeline.js";
import { pixelStream, skidBuffer, through } from "../../lib/stream.js";
import { share } from "../../memory/arbiter.js";
import { hostWindow } from "../../memory/host-window.js";
import { memoryPort, type MemoryPort } from "../../memory/port.js";
import { displayPorts, displayShell } from "../../video/display.js";
import { intake } from "../../video/intake.js";
import { layer, LAYER_LATENCY } from "../../video/layer.js";
import { mixer, mixerLatency } from "../../video/mixer.js";
import { palette } from "../../video/palette.js";
import { stnConverter } from "../../video/panel/stn-converter.js";
import { stnPins } from "../../video/panel/stn-panel.js";
import { textLayer } from "../../video/text/layer.js";
import { byteFileAdapter } from "./byte-file/adapter.js";
import { throughSixBits, videoEnablePin, withEnablePin } from "./byte-file/dac.js";
import { overlayMap } from "./map.js";
import { checkOverlay, hasDecoder, OVERLAY_DEFAULTS, type OverlayOptions, overlayParts } from "./options.js";
import { regionSelect } from "./select.js";
import { videoSource } from "./source.js";

/** The pins of the core that only some builds have. */
export const optionalPins = ({ stn, stnScans, stnBits, byteFile }: OverlayOptions) => ({
  ...onlyIf(stn !== "none", {
    stn: output(stnPins({ scans: stnScans, bits: stnBits }), "On the panel clock."),
  }),
  ...onlyIf(byteFile, { video_enable: output(videoEnablePin, "On the pixel clock.") }),
});

/** Scaled video over palette graphics, without its memories. All but `screen` is on the memory clock. */
export function overlayCore(choices: Partial<OverlayOptions> = {}) {
  const options = { ...OVERLAY_DEFAULTS, ...choices };
  checkOverlay(options);
  const { sharedMemory, byteFile } = options;
  const map = overlayMap(options);
  const decoder = hasDecoder(options);
  const parts = overlayParts(options);
  return module(
    "overlay_core",
    {
      ...displayPorts(),
      ...onlyIf(decoder, { decoder: input(pixelStream(24)) }),
      ...onlyIf(!sharedMemory, { graphics_memory: output(memoryPort(parts.graphics.memory)) }),
      video_memory: output(memoryPort(parts.video.memory)),
      ...optionalPins(options),
    },
    (io, m) => {
      const adapter = byteFile
        ? m.within("memory", () => m.instance("adapter", byteFileAdapter(map), { in: io.host, file: later }))
        : undefined;
      const host = adapter?.out ?? io.host;
      const { live, placed, buses, frame, beam, show } = displayShell(m, { ...io, host }, map);
      if (adapter) connect(adapter.file, live.file);
      const graphics = m.instance("graphics_layer", layer(parts.graphics), {
        live: live.graphics,
        placed: placed.graphics,
        frame,
        beam,
      });

      const text =
        parts.text &&
        m.instance("text_layer", textLayer(parts.text), { bus: buses.text, placed: placed.text, beam });
      const indices = text ? underText(m, graphics.out, text.out, placed.text_palette.bank) : graphics.out;

      const { video, colors } = m.within("memory", () => {
        const [readers, writers] = [[], []] as Signals<MemoryPort>[][];
        if (parts.stn) {
          const converter = m.instance("converter", stnConverter(parts.stn, parts.video.memory), {
            live: live.stn,
            screen: io.screen,
            pins: io.stn,
          });
          readers.push(converter.reads);
          writers.push(converter.writes);
        }
        /** While the buffer serves the STN panel, it holds no video. */
        const unlessConverting = <C extends { enable: Value }>(control: C, of: typeof live): C =>
          parts.stn ? { ...control, enable: control.enable.and(of.stn.control.enable.not()) } : control;
        let address: Value = live.video.address.word;
        if (options.intake) {
          const pixels = videoSource(m, options, { live, buses }, io.decoder);
          const writer = m.instance("intake", intake(parts.intake), {
            live: live.intake,
            frame,
            in: through(m, "incoming", skidBuffer, pixels).out,
          });
          writers.push(writer.memory);
          address = m.stage("shown_address", address.add(writer.shown_offset));
        }
        const video = m.instance("video_layer", layer(parts.video), {
          live: {
            ...live.video,
            control: unlessConverting(live.video.control, live),
            address: { word: address },
          },
          placed: { ...placed.video, control: unlessConverting(placed.video.control, placed) },
          frame,
          beam,
        });

        const window = (name: "graphics" | "video") =>
          m.instance(`${name}_host`, hostWindow(parts[name].memory), { bus: buses[`${name}_window`] }).memory;
        if (sharedMemory) {
          share(
            m,
            "arbiter",
            io.video_memory,
            [graphics.memory, video.memory, ...readers],
            [...writers, window("graphics")],
          );
        } else {
          share(m, "graphics_arbiter", io.graphics_memory, [graphics.memory], [window("graphics")]);
          share(
            m,
            "video_arbiter",
            io.video_memory,
            [video.memory, ...readers],
            [...writers, window("video")],
          );
        }
        return {
          video,
          colors: m.instance("colors", palette(options.paletteBits), {
            bus: buses.palette,
            index: indices.pixel,
          }),
        };
      });

      m.within("pixel", () => {
        const region = m.instance("region", regionSelect(parts.video.sizeBits), {
          placed: placed.select,
          beam,
          graphics: indices,
        });
        // Everything else waits a clock for the palette.
        const graphicsCovers = m.stage("graphics_covers", indices.covered);
        const { covered, pixel } = video.out;
        const picture = m.stage("picture", {
          covers: covered,
          color: byteFile ? mux(placed.dac.six_bit, throughSixBits(pixel), pixel) : pixel,
        });
        const choice = { covers: picture.covers, chosen: region.video };
        const shown = byteFile
          ? withEnablePin(
              m,
              io.video_enable,
              { ...choice, isOutput: placed.dac.enable_output },
              mixerLatency(2) + 1,
            )
          : picture.covers.and(region.video);
        const starved = m.stage("starved", graphics.out.starved.or(video.out.starved));
        const { color } = m.instance("mix", mixer(2), {
          background: placed.display.background.color,
          layer: [
            { shown: graphicsCovers, color: colors.color },
            { shown, color: picture.color },
          ],
        });
        show(color, delay(m, "starved", starved, mixerLatency(2)), LAYER_LATENCY + 1 + mixerLatency(2));
      });
    },
  );
}

type Indices = Record<"covered" | "pixel", Value>;

const underText = (m: Builder, graphics: Indices, text: Indices, bank: Value): Indices => ({
  covered: text.covered.or(graphics.covered),
  pixel: m.named("index", mux(text.covered, cat(bank, text.pixel), graphics.pixel)),
});
