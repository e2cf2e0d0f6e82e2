import { input, module, output, type Value } from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { delay } from "../../lib/pipeline.js";
import { either, pixelStream, skidBuffer, through } from "../../lib/stream.js";
import { share } from "../../memory/arbiter.js";
import { hostWindow } from "../../memory/host-window.js";
import { memoryPort } from "../../memory/port.js";
import { displayPorts, displayShell } from "../../video/display.js";
import { intake } from "../../video/intake.js";
import { layer, LAYER_LATENCY } from "../../video/layer.js";
import { mixer, mixerLatency } from "../../video/mixer.js";
import { palette } from "../../video/palette.js";
import { pixelPort } from "../../video/pixel-port.js";
import { overlayMap } from "./map.js";
import { hasDecoder, type OverlayOptions, overlayParts } from "./options.js";
import { regionSelect } from "./select.js";

/** Scaled video over palette graphics, without its memories. All but `screen` is on the memory clock. */
export function overlayCore(options: OverlayOptions) {
  const { sharedMemory } = options;
  const decoder = hasDecoder(options);
  const parts = overlayParts(options);
  return module(
    "overlay_core",
    {
      ...displayPorts(),
      ...onlyIf(decoder, { decoder: input(pixelStream(24)) }),
      ...onlyIf(!sharedMemory, { graphics_memory: output(memoryPort(parts.graphics.memory)) }),
      video_memory: output(memoryPort(parts.video.memory)),
    },
    (io, m) => {
      const { live, placed, buses, frame, beam, show } = displayShell(m, io, overlayMap(options));
      const graphics = m.instance("graphics_layer", layer(parts.graphics), {
        live: live.graphics,
        placed: placed.graphics,
        frame,
        beam,
      });

      const { video, colors } = m.within("memory", () => {
        const writers = [];
        let address: Value = live.video.address.word;
        if (options.intake) {
          const fromHost = m.instance("host_pixels", pixelPort(), { bus: buses.pixels }).out;
          const pixels = decoder ? either(m, "pixels", live.source.decoder, io.decoder, fromHost) : fromHost;
          const writer = m.instance("intake", intake(parts.intake), {
            live: live.intake,
            frame,
            in: through(m, "incoming", skidBuffer, pixels).out,
          });
          writers.push(writer.memory);
          address = m.stage("shown_address", address.add(writer.shown_offset));
        }
        const video = m.instance("video_layer", layer(parts.video), {
          live: { ...live.video, address: { word: address } },
          placed: placed.video,
          frame,
          beam,
        });

        const host = (name: "graphics" | "video") =>
          m.instance(`${name}_host`, hostWindow(parts[name].memory), { bus: buses[`${name}_window`] }).memory;
        if (sharedMemory) {
          share(
            m,
            "arbiter",
            io.video_memory,
            [graphics.memory, video.memory],
            [...writers, host("graphics")],
          );
        } else {
          share(m, "graphics_arbiter", io.graphics_memory, [graphics.memory], [host("graphics")]);
          share(m, "video_arbiter", io.video_memory, [video.memory], [...writers, host("video")]);
        }
        return {
          video,
          colors: m.instance("colors", palette(options.paletteBits), {
            bus: buses.palette,
            index: graphics.out.pixel,
          }),
        };
      });

      m.within("pixel", () => {
        const region = m.instance("region", regionSelect(parts.video.sizeBits), {
          placed: placed.select,
          beam,
          graphics: graphics.out,
        });
        // Everything else waits a clock for the palette.
        const graphicsCovers = m.stage("graphics_covers", graphics.out.covered);
        const picture = m.stage("picture", { covers: video.out.covered, color: video.out.pixel });
        const starved = m.stage("starved", graphics.out.starved.or(video.out.starved));
        const { color } = m.instance("mix", mixer(2), {
          background: placed.display.background.color,
          layer: [
            { shown: graphicsCovers, color: colors.color },
            { shown: picture.covers.and(region.video), color: picture.color },
          ],
        });
        show(color, delay(m, "starved", starved, mixerLatency(2)), LAYER_LATENCY + 1 + mixerLatency(2));
      });
    },
  );
}
