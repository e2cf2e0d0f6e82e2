// The real overlay core on any memory, loaded through its host bus and watched at its pins.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect, later, module, output } from "../../../hdl/core/index.js";
import { onlyIf } from "../../../hdl/lib/optional.js";
import { overlayCore } from "../../../hdl/systems/overlay/core.js";
import { overlayMap } from "../../../hdl/systems/overlay/map.js";
import { OVERLAY_DEFAULTS, type OverlayOptions } from "../../../hdl/systems/overlay/options.js";
import { displayPorts } from "../../../hdl/video/display.js";
import { attachAxiVideoOutput, axiVideo } from "../../../hdl/video/output/axi-stream.js";
import { attachDvi, dviPins } from "../../../hdl/video/output/dvi.js";
import { attachRgb, attachVga, rgbPins, vgaPins } from "../../../hdl/video/output/rgb.js";
import { accessor } from "../../../sim/drivers/accessor.js";
import type { Host } from "../../../sim/drivers/host.js";
import { overlayDriver } from "../../../sim/drivers/overlay/index.js";
import type { Monitor } from "../../../sim/harness/monitor.js";
import type { Frame } from "../../../sim/media/picture.js";
import { encodePng } from "../../../sim/media/png.js";
import { parseScene } from "../../../sim/scene/index.js";
import type { OverlayScene } from "../../../sim/scene/systems/overlay.js";
import { Random, type Testbench } from "../../../sim/testbench/index.js";
import type { Kind } from "./memories.js";

export type VideoFormat = OverlayOptions["videoFormat"];
export const WORD_BITS = { rgb565: 16, rgb888: 32 };
export const CLOCKS = { memory: 20, pixel: 55 };

const optionsFor = (videoFormat: VideoFormat): OverlayOptions => ({
  ...OVERLAY_DEFAULTS,
  ...{ maxSize: 32, graphicsLine: 32, videoLine: 32, queuePixels: 32, videoWords: 512 },
  ...{ videoFormat, sharedMemory: true, filter: "nearest", decoder: false, yuv: false },
});

const outputPorts = () => ({
  vga: output(vgaPins(3)),
  rgb: output(rgbPins([5, 6, 5])),
  dvi: output(dviPins()),
  axis: output(axiVideo),
});
export type DisplayBench = Testbench<ReturnType<typeof displayPorts> & ReturnType<typeof outputPorts>>;

export const display = (memory: Kind, format: VideoFormat, withOutputs = false) =>
  module(
    "display",
    { ...memory.ports(), ...displayPorts(), ...onlyIf(withOutputs, outputPorts()) },
    (io, m) => {
      const core = m.instance("core", overlayCore(optionsFor(format)), later);
      connect(core.host, io.host);
      connect([io.irq, io.screen], [core.irq, core.screen]);
      m.within("memory", () => memory.attach(m, core.video_memory, io));
      if (!withOutputs) return;
      attachVga(m, "vga_output", core.screen, io.vga);
      attachRgb(m, "rgb_output", core.screen, io.rgb);
      attachDvi(m, "dvi_output", core.screen, io.dvi);
      attachAxiVideoOutput(m, "stream_output", core.screen, io.axis, { order: "rgb", depth: 8 });
    },
  );

/** Random graphics of `indexBits`, beside random video, on a screen of 20 by 8. */
export async function sceneOf(format: VideoFormat, indexBits: number): Promise<OverlayScene> {
  const folder = mkdtempSync(join(tmpdir(), "scanout-"));
  const random = new Random(indexBits);
  const paint = async (name: string, width: number, height: number, count: number) => {
    const colours = Array.from({ length: count }, () => [0, 1, 2].map(() => random.below(255)));
    const pixels = Array.from({ length: width * height }, () => colours[random.below(count)]);
    writeFileSync(
      join(folder, name),
      await encodePng({ width, height, data: Uint8Array.from(pixels.flat()) }),
    );
    return name;
  };
  try {
    return await parseScene(
      {
        system: "overlay",
        mode: "18 20 22 26 32 8 9 10 13",
        graphics: {
          source: await paint("graphics.png", 20, 8, Math.min(2 ** indexBits, 40)),
          format: `index${indexBits}`,
        },
        video: { source: await paint("video.png", 7, 4, 28), rect: [9, 0, 11, 8], format },
        window: [9, 0, 11, 8],
      },
      folder,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const expectedFrame = async (scene: OverlayScene) =>
  (await overlayDriver.model(scene).next()).value as Frame;

export function hostOf(bench: DisplayBench): Host {
  const source = bench.source("host" as never, { clock: "memory" }) as {
    send(items: object[]): Promise<void>;
  };
  const replies: number[] = [];
  bench.onEdge(
    () => void (bench.get("host.reply.valid") && replies.push(bench.get("host.reply.data"))),
    "memory",
  );
  const write = (address: number, data: number) =>
    void source.send([{ write: 1, address: address / 4, data }]);
  return {
    write,
    writeWords: (address, words, step = 4) =>
      Promise.resolve(words.forEach((word, index) => write(address + index * step, word))),
    async read(address) {
      await source.send([{ write: 0, address: address / 4, data: 0 }]);
      await bench.until(() => replies.length > 0, "memory");
      return replies.shift()!;
    },
    async until(_, test) {
      while (!(await test())) await bench.tick(16, "pixel");
    },
  };
}

export const load = (host: Host, scene: OverlayScene) =>
  overlayDriver.player(scene, optionsFor(scene.video!.format)).prepare(host, 0);

export const registersOf = (host: Host, format: VideoFormat) =>
  accessor(overlayMap(optionsFor(format)).registers, host);

type Screen = Record<"hsync" | "vsync" | "de" | "red" | "green" | "blue", number>;

/** Shows a monitor the pins at every pixel clock. It throws if a sync moves. */
export const watch = (
  bench: DisplayBench,
  monitor: Monitor,
  pins: () => Screen = () => bench.get("screen"),
) =>
  bench.onEdge(() => {
    const { hsync, vsync, de, red, green, blue } = pins();
    monitor.sample(
      Uint32Array.of((hsync << 26) | (vsync << 25) | (de << 24) | (red << 16) | (green << 8) | blue),
    );
  }, "pixel");

export async function nextFrames(bench: DisplayBench, ...monitors: Monitor[]): Promise<Frame[]> {
  const captures = monitors.map((monitor) => monitor.capture());
  await bench.until(() => captures.every(({ frame }) => frame), "pixel");
  return captures.map(({ frame }) => frame!);
}
