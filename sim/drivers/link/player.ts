import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../../hdl/core/errors.js";
import { type LinkOptions, tileOf } from "../../../hdl/systems/link/options.js";
import { describeMode } from "../../../hdl/video/modes/index.js";
import type { Picture } from "../../media/picture.js";
import { Playhead } from "../../media/playhead.js";
import { type LinkScene, type LinkWindow, windowsAt } from "../../scene/systems/link.js";
import type { Demand } from "../bandwidth.js";
import type { Player } from "../driver.js";
import type { Host } from "../host.js";
import { linkClocks, refreshDemand } from "./clocks.js";
import { itemsOf } from "./items.js";
import {
  clearPacket,
  coverOf,
  filterOf,
  gammaPacket,
  handlerPacket,
  handlerWords,
  type Packet,
  pixelPackets,
} from "./packets.js";
import { Sender } from "./sender.js";

function checkScene(scene: LinkScene, built: LinkOptions): void {
  const refuse = (key: string, problem: string): never => {
    throw new InputError(
      `${scene.file}: ${key}: this hardware ${problem}; change the scene, or build the hardware for it`,
    );
  };
  if (!isDeepStrictEqual([scene.mode.h, scene.mode.v], [built.mode.h, built.mode.v]))
    refuse("mode", `shows only ${describeMode(built.mode)}`);
  if (scene.windows.length > built.windows) refuse("windows", `has ${built.windows} handlers`);
  if (scene.hosts.length > built.hosts) refuse("hosts", `has ${built.hosts}`);
  const { width, height } = tileOf(built);
  // A glide stays between its ends, so those are the frames to look at.
  const frames = scene.changes.flatMap(({ frame, over }) => [frame - 1, frame + over - 1]);
  for (const frame of new Set([0, ...frames.map((at) => Math.max(0, Math.min(at, scene.frames - 1)))])) {
    windowsAt(scene, frame).entries.forEach((window, index) => {
      const key = `windows[${index}]`;
      if (filterOf(window) === "linear" && built.filter !== "linear") refuse(key, "has no linear filter");
      if (window.gamma && !built.gamma) refuse(key, "has no gamma tables");
      if (window.compression === "qoi" && !built.qoi) refuse(key, "has no QOI decoder");
      const cover = coverOf(window, built);
      if (built.alone && cover && (cover.x + cover.width > width || cover.y + cover.height > height))
        refuse(key, `has one tile, of ${width}x${height} at the top left`);
    });
  }
}

/** Sends a scene's windows. A window is sent again only when its picture or the layout changes. */
export class LinkPlayer implements Player {
  readonly demands: readonly Demand[];
  readonly overlaps = false;
  private readonly playhead = new Playhead();
  private sole?: Sender;
  private layout?: string;
  private shown: Picture[] = [];

  constructor(
    private readonly scene: LinkScene,
    private readonly options: LinkOptions,
  ) {
    checkScene(scene, options);
    // Only a lone chip has the scene's own timing. A grid's clocks are judged here, against a tile's.
    this.demands = options.alone ? [refreshDemand(scene, options)] : [];
    if (!options.alone) linkClocks(scene, options);
  }

  async prepare(host: Host, index: number): Promise<void> {
    await this.show([(this.sole ??= new Sender(host, this.options))], index);
  }

  /**
   * Sends a frame, each window from its own host, and says whether there was anything to send. With several hosts each
   * frame is a job: the first host offers it once the layout is in place, and none draws before all have offered it.
   */
  async show(senders: readonly Sender[], index: number): Promise<boolean> {
    const { scene, options } = this;
    const { entries, order } = windowsAt(scene, index);
    const layout = JSON.stringify([order, entries.map(({ rect, clip }) => [rect, clip])]);
    const [isFirst, isMoved] = [this.layout === undefined, layout !== this.layout];
    if (isMoved) [this.layout, this.shown] = [layout, []];
    const changed: number[] = [];
    for (const [handler, { buffers, buffer, rate }] of entries.entries()) {
      const picture = await this.playhead.picture(
        buffers[buffer].source,
        Math.floor((index * rate) / scene.rate),
      );
      if (picture !== this.shown[handler]) changed.push(handler);
      this.shown[handler] = picture;
    }
    if (!isMoved && changed.length === 0) return false;

    const run = async (sender: Sender, host: number): Promise<void> => {
      if (isFirst) await sender.connect();
      if (isMoved)
        entries.forEach((window, handler) =>
          sender.describe(handler, handlerWords(window, order.indexOf(handler), options)),
        );
      if (isFirst && host === 0) await sender.control.name(this.ids());
      const commands = isMoved && host === 0 ? this.commands(entries, isFirst) : [];
      if (senders.length > 1) {
        await sender.send(commands.splice(0));
        await sender.control.offer(index + 1);
        do await sender.control.nextFrame();
        while ((await sender.control.job()) !== index + 1);
      }
      await sender.send(
        this.packets(
          commands,
          entries,
          changed.filter((handler) => entries[handler].host === host),
        ),
      );
    };
    await Promise.all(senders.map(run));
    return true;
  }

  close(): Promise<void> {
    return this.playhead.close();
  }

  /** A spare handler repeats an ID, and the lowest handler with an ID is the one that answers to it. */
  private ids(): number[] {
    const { windows } = this.scene;
    return Array.from(
      { length: this.options.windows },
      (_, handler) => (windows.at(handler) ?? windows.at(0))?.id ?? 0,
    );
  }

  private commands(windows: readonly LinkWindow[], withTables: boolean): Packet[] {
    const each = windows.flatMap(({ gamma }, handler) => [
      handlerPacket(handler),
      ...(withTables && gamma ? [gammaPacket(handler, gamma)] : []),
    ]);
    return [...each, clearPacket(this.scene.background, this.options)];
  }

  private *packets(
    commands: Packet[],
    windows: readonly LinkWindow[],
    handlers: number[],
  ): Generator<Packet> {
    yield* commands;
    for (const handler of handlers) {
      const window = windows[handler];
      const picture = window.buffers[window.buffer].deep ?? this.shown[handler];
      yield* pixelPackets(handler, window, itemsOf(picture, window), this.options);
    }
  }
}
