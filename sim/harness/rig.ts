import { setImmediate } from "node:timers/promises";
import { InputError } from "../../hdl/core/errors.js";
import type { Module } from "../../hdl/core/module.js";
import { BUS_BYTES } from "../../hdl/lib/bus.js";
import { type Mode, total } from "../../hdl/video/mode.js";
import { PIXEL_PORT_BITS } from "../../hdl/video/pixel-port.js";
import { type Camera, CAMERA_BITS, type Host } from "../drivers/host.js";
import { CheckFailure } from "../engines/batched.js";
import type { Feed, Setup } from "../engines/engine.js";
import { type EngineName, openSimulation, type Simulation } from "../engines/index.js";
import {
  chipConnector,
  type Chips,
  hostConnector,
  screenConnector,
  type ScreenConnector,
  serialRatio,
} from "./connectors.js";
import { Monitor, type Panel } from "./monitor.js";

export interface RigOptions extends Pick<Setup, "trace" | "rtl" | "sources"> {
  readonly engine: EngineName;
  readonly mode: Mode;
  /** MHz by domain name. The pixel clock is the mode's. */
  readonly clocks: Readonly<Record<string, number>>;
  readonly chips?: Chips;
  /** Watched as well as the screen. */
  readonly panel?: Panel;
  /** Called between batches. */
  readonly onProgress?: () => void;
}

const HOST_FEED = 0;
const [SCREEN_TAP, REPLY_TAP, PANEL_TAP] = [0, 1, 2];
export const RESET_CLOCKS = 16;
/** Items that may wait on a feed before the sender is held up. */
export const BACKLOG = 16_384;
export const LONGEST_BATCH = 16_384;
/** Frame times without progress after which the design is taken to have hung. */
const PATIENCE_FRAMES = 4;

/** Writes as the items of a host bus's feed. */
export function writeItems(address: number, words: Uint32Array, step: number): Uint32Array {
  const items = new Uint32Array(4 * words.length);
  for (let index = 0; index < words.length; index++) {
    items[4 * index] = 1;
    items[4 * index + 1] = (address + index * step) / BUS_BYTES;
    items[4 * index + 2] = words[index];
  }
  return items;
}

/** A display on the bench: clocks, a host on its bus, sources on its video inputs, and a monitor on its pins. */
export class Rig implements Host {
  monitor: Monitor;
  panel?: Panel;
  /** Pixel clocks so far. */
  cycles = 0;
  /** Spent in the simulator and the monitor. */
  seconds = 0;
  private reply?: number;
  /** The part of a memory clock that a chip has yet to see. */
  private owed = 0;
  private readonly cameras = new Map<string, Camera>();
  private lastRest = performance.now();

  private constructor(
    readonly simulation: Simulation,
    private readonly feeds: readonly Feed[],
    private readonly options: RigOptions,
    private readonly screen: ScreenConnector,
    private readonly chip?: (simulation: Simulation) => void,
  ) {
    this.monitor = new Monitor(options.mode);
    this.panel = options.panel;
  }

  /** `top` has ports that connectors.ts knows. Each video input that it has is on the clock of the same name. */
  static async open(top: Module, options: RigOptions): Promise<Rig> {
    const domains = [...top.netlist.domains.keys()];
    const megahertz = { ...options.clocks, pixel: options.mode.clockMHz } as Record<
      string,
      number | undefined
    >;
    const [host, screen] = [hostConnector(top), screenConnector(top)];
    const chip = chipConnector(top, options.chips ?? {});
    // A serial clock comes from the pixel clock's PLL, so their periods are in an exact ratio.
    const ratio = serialRatio(top) ?? 1;
    const serial = Math.round(1e6 / options.mode.clockMHz / ratio);
    const locked: Record<string, number | undefined> = { serial, pixel: ratio * serial };
    const clocks = domains.map((name, index) => {
      if (!megahertz[name]) throw new InputError(`The clock "${name}" of "${top.name}" has no frequency.`);
      return { port: `${name}_clk`, period: locked[name] ?? Math.round(1e6 / megahertz[name]), phase: index };
    });
    const feed = (port: string, clock: string, members: string[]): Feed => ({
      clock,
      valid: `${port}_valid`,
      ready: `${port}_ready`,
      data: members.map((member) => `${port}_${member}`),
    });
    const having = (member: string): string[] =>
      domains.filter((name) =>
        top.netlist.ports.some((port) => port.name === `${name}_${member}` && port.kind === "input"),
      );
    const feeds = [
      host.feed,
      ...having("sof").map((name) => feed(name, `${name}_clk`, ["pixel", "sof", "eol"])),
      // An input with syncs cannot wait: whatever is offered is taken.
      ...having("vsync").map((name) => ({
        ...feed(name, `${name}_clk`, ["pixel", "hsync", "vsync", "de"]),
        ready: `${name}_valid`,
      })),
    ];
    const taps = [screen.tap, host.replies, ...(options.panel ? [options.panel.tap] : [])];
    const { trace, rtl, sources } = options;
    const rig = new Rig(
      await openSimulation(options.engine, top, { clocks, feeds, taps, trace, rtl, sources }),
      feeds,
      options,
      screen,
      chip,
    );
    try {
      for (const [port, level] of Object.entries(host.tied)) rig.simulation.set(port, level);
      rig.powerOn(domains);
    } catch (error) {
      await rig.close();
      throw error;
    }
    return rig;
  }

  close(): Promise<void> {
    return this.simulation.close();
  }

  write(address: number, data: number): void {
    this.simulation.push(HOST_FEED, Uint32Array.of(1, address / BUS_BYTES, data, 0));
  }

  async writeWords(address: number, words: Uint32Array, step: 0 | 4 = BUS_BYTES): Promise<void> {
    for (let first = 0; first < words.length; first += BACKLOG) {
      const part = words.subarray(first, first + BACKLOG);
      this.simulation.push(HOST_FEED, writeItems(address + first * step, part, step));
      await this.drain(HOST_FEED, BACKLOG);
    }
  }

  async read(address: number): Promise<number> {
    this.reply = undefined;
    this.simulation.push(HOST_FEED, Uint32Array.of(0, address / BUS_BYTES, 0, 0));
    await this.drain(HOST_FEED, 0);
    await this.runUntil("the reply to a read", () => this.reply !== undefined, 16);
    return this.reply!;
  }

  async until(what: string, test: () => Promise<boolean>): Promise<void> {
    // The first try waits behind the posted writes, however many frames they take.
    let end: number | undefined;
    while (!(await test())) {
      if (this.cycles > (end ??= this.cycles + this.patience)) throw this.hung(what);
      await this.run(total(this.options.mode.h));
    }
  }

  async stream(port: string, rows: Iterable<Uint32Array>): Promise<void> {
    for (const row of rows) {
      this.queuePixels(port, row);
      await this.drain(this.feedOf(port), BACKLOG);
    }
    await this.drain(this.feedOf(port), 0);
  }

  /** Queues pixels on a video input without waiting: each followed by `gap` idle clocks, the last by `lastGap`. */
  queuePixels(port: string, row: Uint32Array, gap = 0, lastGap = gap): void {
    const items = new Uint32Array(4 * row.length);
    for (let index = 0; index < row.length; index++) {
      items[4 * index] = row[index] & 0xffffff;
      items[4 * index + 1] = (row[index] >> PIXEL_PORT_BITS.sof) & 1;
      items[4 * index + 2] = (row[index] >> PIXEL_PORT_BITS.eol) & 1;
      items[4 * index + 3] = index === row.length - 1 ? lastGap : gap;
    }
    this.simulation.push(this.feedOf(port), items);
  }

  plugIn(port: string, camera: Camera): void {
    this.cameras.set(port, camera);
  }

  /** The clocks for which a video input was kept waiting. A source that cannot wait would have lost a pixel in each. */
  stalls(port: string): number {
    return this.simulation.stalls(this.feedOf(port));
  }

  /** Runs in batches until `test` holds. Fails, naming `what`, if that takes several frames. */
  async runUntil(what: string, test: () => boolean, batch = Math.ceil(this.frameClocks / 64)): Promise<void> {
    const end = this.cycles + this.patience;
    while (!test()) {
      if (this.cycles > end) throw this.hung(what);
      await this.run(Math.min(batch, LONGEST_BATCH));
    }
  }

  async run(pixelClocks: number): Promise<void> {
    for (const [port, camera] of this.cameras) await this.film(port, camera, pixelClocks);
    const began = performance.now();
    this.advance("pixel", pixelClocks);
    this.monitor.sample(this.screen.decode(this.simulation.take(SCREEN_TAP)));
    this.panel?.sample(this.simulation.take(PANEL_TAP));
    this.reply = this.simulation.take(REPLY_TAP).at(-1) ?? this.reply;
    this.cycles += pixelClocks;
    const now = performance.now();
    this.seconds += (now - began) / 1000;
    // Signals and a video's decoder are served only while the event loop turns.
    if (now - this.lastRest < 50) return;
    this.options.onProgress?.();
    await setImmediate();
    this.lastRest = performance.now();
  }

  /** A chip answers each memory clock, so with one there can be no batches. */
  private advance(domain: string, edges: number): void {
    if (!this.chip) return this.simulation.run(`${domain}_clk`, edges);
    this.owed += (edges * this.perPixelClock("memory")) / this.perPixelClock(domain);
    for (; this.owed >= 1; this.owed--) {
      this.simulation.run("memory_clk", 1);
      this.chip(this.simulation);
    }
  }

  /** Queues what a camera sends in so many pixel clocks. */
  private async film(port: string, camera: Camera, pixelClocks: number): Promise<void> {
    const feed = this.feedOf(port);
    // The margin is for periods, which are rounded to picoseconds.
    const wanted = 1.01 * pixelClocks * this.perPixelClock(port) + 2;
    for (let queued = this.simulation.queued(feed); queued < wanted;) {
      const samples = await camera.next();
      const items = new Uint32Array(5 * samples.length);
      samples.forEach((sample, index) => {
        items[5 * index] = sample & 0xffffff;
        items[5 * index + 1] = (sample >> CAMERA_BITS.hsync) & 1;
        items[5 * index + 2] = (sample >> CAMERA_BITS.vsync) & 1;
        items[5 * index + 3] = (sample >> CAMERA_BITS.de) & 1;
      });
      this.simulation.push(feed, items);
      queued += samples.length;
    }
  }

  private perPixelClock(domain: string): number {
    return domain === "pixel" ? 1 : this.options.clocks[domain] / this.options.mode.clockMHz;
  }

  private get frameClocks(): number {
    return total(this.options.mode.h) * total(this.options.mode.v);
  }

  /** In pixel clocks; the second part is for clocks far slower than the screen's. */
  private get patience(): number {
    const { mode, clocks } = this.options;
    const inputFrames = [...this.cameras].map(
      ([port, camera]) => camera.frameClocks / this.perPixelClock(port),
    );
    return (
      PATIENCE_FRAMES * Math.max(this.frameClocks * (this.panel?.screenFrames ?? 1), ...inputFrames) +
      (4096 * mode.clockMHz) / Math.min(mode.clockMHz, ...Object.values(clocks))
    );
  }

  private hung(what: string): CheckFailure {
    return new CheckFailure(
      `the design hangs: still waiting for ${what} after ${PATIENCE_FRAMES} frames' time (pixel clock ${this.cycles})`,
    );
  }

  private feedOf(port: string): number {
    const feed = this.feeds.findIndex(({ valid }) => valid === `${port}_valid`);
    if (feed < 0) throw new InputError(`The design has no video input "${port}".`);
    return feed;
  }

  private async drain(feed: number, left: number): Promise<void> {
    for (let queued = this.simulation.queued(feed); queued > left; queued = this.simulation.queued(feed)) {
      const batch = left ? LONGEST_BATCH : Math.ceil(queued / 2) + 16;
      await this.runUntil(
        `${this.feeds[feed].ready} to rise`,
        () => this.simulation.queued(feed) < queued,
        batch,
      );
    }
  }

  private powerOn(domains: readonly string[]): void {
    const [slowest] = domains.toSorted((a, b) => this.perPixelClock(a) - this.perPixelClock(b));
    for (const level of [1n, 0n]) {
      for (const name of domains) this.simulation.set(`${name}_rst`, level);
      this.advance(slowest, RESET_CLOCKS);
    }
    this.simulation.take(SCREEN_TAP);
    this.simulation.take(REPLY_TAP);
    if (this.panel) this.simulation.take(PANEL_TAP);
  }
}
