import { overlayMap } from "../../../hdl/systems/overlay/map.js";
import { type OverlayOptions, overlayParts } from "../../../hdl/systems/overlay/options.js";
import { MATRICES } from "../../../hdl/video/yuv.js";
import type { Panel } from "../../harness/monitor.js";
import { cropPicture, type Picture, wholeOf } from "../../media/picture.js";
import type { OverlayScene, OverlayVideo } from "../../scene/systems/overlay.js";
import { type Accessor, accessor } from "../accessor.js";
import { blockRamRowClocks, type Demand } from "../bandwidth.js";
import { checkMode, commit, writeDisplay } from "../display.js";
import type { Player } from "../driver.js";
import type { Host } from "../host.js";
import { checkLayer, type LayerPlan, onScreen, planLayer, type Storage, writeLayer } from "../layer.js";
import { planByFile, sendPlainPixels, writeByteFile, writeModeByte } from "./bytes.js";
import { checkFit } from "./fit.js";
import { panelFor, stnDemand, stnMHz } from "../panel.js";
import { indexRowWords, markedRows, packIndices, packPixels, paletteWord, partToSend } from "../pixels.js";
import { writeText } from "../text.js";

type Registers = Accessor<ReturnType<typeof overlayMap>["registers"]>;

/** While the next frame is stored, a burst of 8 writes can come between every two of 16 reads. */
const WRITES_SHARE = 1.8;

const DITHER_FRAMES = 4;

export class OverlayPlayer implements Player {
  readonly demands: Demand[] = [];
  readonly overlaps: boolean;
  readonly panel?: Panel;
  readonly period: number;
  readonly clocks: Record<string, number> = {};
  private readonly map;
  private readonly parts;
  private readonly plans: Record<"graphics" | "video", LayerPlan | undefined>;
  private readonly storage: Record<"graphics" | "video", Storage>;
  /** Words from the first video buffer to the second; 0 if there is one. */
  private readonly secondBuffer: number;
  private readonly clip?: AsyncGenerator<Picture, never>;
  private sent?: Picture;

  constructor(
    private readonly scene: OverlayScene,
    private readonly options: OverlayOptions,
  ) {
    const { file, mode, graphics, video, text, panel, registers } = scene;
    this.map = overlayMap(options);
    this.parts = overlayParts(options);
    this.plans = {
      graphics: graphics && planLayer(`${file}: graphics`, graphics, graphics.rect, "nearest", mode),
      video: registers
        ? planByFile(scene, registers)
        : video && planLayer(`${file}: video`, video.source, video.rect, video.filter, mode),
    };
    const stride = graphics
      ? (indexRowWords(graphics.width, graphics.bits) * 32) / this.parts.graphics.memory.width
      : 0;
    const graphicsWords = stride * (graphics?.height ?? 0);
    const videoWords = video ? video.crop.width * video.crop.height : 0;
    this.storage = {
      graphics: { address: 0, stride, depth: Math.log2(graphics?.bits ?? 8) },
      video: { address: options.sharedMemory ? graphicsWords : 0, stride: video?.crop.width ?? 0 },
    };
    checkMode(scene, this.map.options);
    for (const name of ["graphics", "video"] as const)
      if (this.plans[name]) checkLayer(this.plans[name], this.parts[name]);
    checkFit(scene, options, { graphicsStride: stride, videoAddress: this.storage.video.address });

    const isMoving = !!this.plans.video && !!video?.source.moving && scene.frames > 1;
    this.secondBuffer =
      isMoving &&
      options.intake &&
      !registers &&
      this.storage.video.address + 2 * videoWords <= options.videoWords
        ? videoWords
        : 0;
    this.overlaps = !isMoving || this.secondBuffer > 0;
    this.clip = this.plans.video && video?.uncropped.frames();
    this.addDemands();
    this.panel = panel && panelFor(scene, panel);
    this.period = Math.max(4 * (text?.blinkFrames ?? 0), panel?.type === "tft" ? DITHER_FRAMES : 1);
    if (panel?.type === "stn") {
      this.clocks.panel = stnMHz(panel);
      this.demands.push(stnDemand(scene, panel));
    }
  }

  async prepare(host: Host, index: number): Promise<void> {
    const regs = accessor(this.map.registers, host);
    const { registers } = this.scene;
    if (index === 0 && this.clip && this.parts.stn) await this.releaseBuffer(host, regs);
    // Each write to the file commits, so the rest of the settings wait until the video is in.
    if (index === 0) await (registers ? writeByteFile(host, registers) : this.loadSettings(host, regs));
    if (this.clip) await this.sendVideo(host, regs, this.scene.video!, (await this.clip.next()).value);
    if (index === 0 && registers) {
      await this.loadSettings(host, regs);
      writeModeByte(host, registers);
    }
    // A layer reads ahead from vertical blank on, so a lone buffer is whole on the screen only after the next.
    if (index === 0 || !this.overlaps) await commit(regs.display, host);
  }

  async close(): Promise<void> {
    await this.clip?.return(undefined as never);
  }

  private addDemands(): void {
    const bits = { graphics: this.scene.graphics?.bits ?? 0, video: this.parts.video.format.storedBits };
    const own = (name: "graphics" | "video"): number => {
      const plan = this.plans[name];
      return plan
        ? blockRamRowClocks(Math.ceil((plan.x.count * bits[name]) / this.parts[name].memory.width) + 1)
        : 0;
    };
    for (const name of ["graphics", "video"] as const) {
      const plan = this.plans[name];
      const sharesWithWrites = this.secondBuffer > 0 && (name === "video" || this.options.sharedMemory);
      // Displays take turns by the burst, so one can at worst halve the other's pace.
      const reads =
        own(name) +
        (this.options.sharedMemory
          ? Math.min(own(name), 2 * own(name === "video" ? "graphics" : "video"))
          : 0);
      if (plan)
        this.demands.push({
          plan,
          built: this.parts[name],
          rowClocks: Math.ceil(reads * (sharesWithWrites ? WRITES_SHARE : 1)),
        });
    }
  }

  /** No video goes in while the buffer serves an STN panel. */
  private async releaseBuffer(host: Host, regs: Registers): Promise<void> {
    if (!(await regs.stn.state.read()).converting) return;
    regs.stn.control.write({ enable: false });
    await commit(regs.display, host);
  }

  private async loadSettings(host: Host, regs: Registers): Promise<void> {
    const { scene, options, map, parts, plans, storage } = this;
    const { graphics, text, panel, paletteBits } = scene;
    const writePalette = (first: number, colours: readonly number[]): Promise<void> =>
      host.writeWords(
        map.regions.palette.base + 4 * first,
        Uint32Array.from(colours, (colour) => paletteWord(colour, paletteBits)),
      );
    writeDisplay(regs.display, scene, map.options);
    writeLayer(regs.graphics, parts.graphics, plans.graphics, storage.graphics);
    if (!scene.registers) this.placeVideo(regs);
    if (parts.stn) {
      regs.stn.control.write({ enable: panel?.type === "stn" });
      regs.stn.address.write({ word: panel?.type === "stn" ? storage.video.address : 0 });
    }
    if (graphics && plans.graphics) {
      await writePalette(0, graphics.palette);
      await host.writeWords(map.regions.graphics_window.base, packIndices(graphics, graphics.bits));
    }
    if (parts.text)
      await writeText(host, regs.text, { ...map.regions.text, cells: options.textCells }, text, scene.mode);
    if (!text) return;
    regs.text_palette.write({ bank: text.firstIndex / 16 });
    await writePalette(text.firstIndex, text.colors);
  }

  private placeVideo(regs: Registers): void {
    const { scene, parts, plans, storage } = this;
    const { key, show } = scene;
    writeLayer(regs.video, parts.video, plans.video, storage.video);
    if (this.options.byteFile) regs.dac.write({});
    const { x, y, width, height } = onScreen(scene.window, scene.mode) ?? { x: 0, y: 0, width: 0, height: 0 };
    regs.select.window.write({ x, y });
    regs.select.window_size.write({ width, height });
    regs.select.key.write({ ...key, enable: !!key });
    regs.select.show.write({
      neither: show.includes("neither"),
      window: show.includes("window"),
      key: show.includes("key"),
      key_window: show.includes("key+window"),
    });
  }

  private async sendVideo(host: Host, regs: Registers, video: OverlayVideo, picture: Picture): Promise<void> {
    if (picture === this.sent) return;
    const { crop, encoding, input } = video;
    if (!this.options.intake) {
      this.sent = picture;
      const { graphics_window, video_window = graphics_window } = this.map.regions;
      const { format } = this.parts.video;
      const address = video_window.base + (this.storage.video.address * format.storedBits) / 8;
      return host.writeWords(address, packPixels(cropPicture(picture, crop), format));
    }
    const { registers } = this.scene;
    const part = registers ? wholeOf(picture) : partToSend(crop, picture);
    const { intake } = regs;
    if (!this.sent && !registers) {
      if (this.options.decoder) regs.source.write({ decoder: input === "decoder" });
      intake.control.write(encoding === "rgb" ? {} : { yuv: true, matrix: MATRICES.indexOf(encoding) });
      intake.start.write({ x: crop.x - part.x, y: crop.y - part.y });
      intake.size.write({ width: crop.width, height: crop.height });
      intake.address.write({ word: this.storage.video.address });
      intake.stride.write({ words: this.storage.video.stride });
      intake.second.write({ offset: this.secondBuffer });
    }
    const isRefused = !!this.sent && !!registers?.freeze;
    this.sent = picture;
    intake.state.write({ stored: true, dropped: isRefused });
    const rows = markedRows(cropPicture(picture, part), encoding);
    if (input === "host" && registers) await sendPlainPixels(host, this.map, picture);
    else if (input === "host") {
      for (const row of rows) await host.writeWords(this.map.regions.pixels.base, row, 0);
    } else {
      // The decoder does not queue behind the host's writes, so they must have arrived.
      await intake.state.read();
      await host.stream!("decoder", rows);
    }
    await host.until("the storing of a video frame", async () => {
      const { stored, dropped, swap_pending } = await intake.state.read();
      return !!(isRefused ? dropped : stored) && !swap_pending;
    });
  }
}
