import { setImmediate } from "node:timers/promises";
import type { Module } from "../../../hdl/core/module.js";
import { BUS_BYTES } from "../../../hdl/lib/bus.js";
import {
  chipCount,
  chipMode,
  type LinkOptions,
  numbered,
  originOf,
  scalingLimit,
} from "../../../hdl/systems/link/options.js";
import { type Mode, total } from "../../../hdl/video/mode.js";
import type { Host } from "../../drivers/host.js";
import type { LinkClocks } from "../../drivers/link/clocks.js";
import { CheckFailure } from "../../engines/batched.js";
import { openSimulation, type Simulation } from "../../engines/index.js";
import type { Frame } from "../../media/picture.js";
import { Monitor, SCREEN_PINS } from "../monitor.js";
import type { PlayOptions } from "../play.js";
import { BACKLOG, LONGEST_BATCH, RESET_CLOCKS, writeItems } from "../rig.js";

/** Between two looks at something that a host is waiting for. */
const POLL_US = 25;
const PROGRESS_MS = 50;
/** Pixel clocks by which the pins can be behind the timing generator. */
const PIN_LATENCY = 8;

interface Waiter {
  readonly test: () => boolean;
  /** The most memory clocks to run before the next test. */
  readonly batch: () => number;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

/**
 * A link on the bench: a bus for each host, and a monitor on each tile's pins. The hosts' drivers run side by side, and
 * time moves while all of them wait. It is counted in memory clocks, which are the fastest.
 */
export class LinkRig {
  readonly hosts: readonly Host[];
  /** Memory clocks and pixel clocks so far. */
  now = 0;
  cycles = 0;
  /** Spent in the simulator and the monitors. */
  seconds = 0;
  /** Each is called before every batch, and gives the most memory clocks that may pass before the next call. */
  readonly meddlers: (() => number)[] = [];
  private readonly mode: Mode;
  private readonly monitors: readonly Monitor[];
  private readonly replies: readonly number[][];
  private waiters: Waiter[] = [];
  private isRunning = false;
  private lastProgress = 0;

  private constructor(
    readonly simulation: Simulation,
    private readonly built: LinkOptions,
    readonly clocks: LinkClocks,
    private readonly onProgress?: () => void,
  ) {
    this.mode = chipMode(built);
    this.monitors = Array.from({ length: chipCount(built) }, () => new Monitor(this.mode));
    this.replies = clocks.hosts.map(() => []);
    this.hosts = clocks.hosts.map((_, host) => this.busOf(host));
  }

  static async open(
    top: Module,
    built: LinkOptions,
    clocks: LinkClocks,
    options: PlayOptions,
  ): Promise<LinkRig> {
    const hosts = clocks.hosts.map((_, host) => numbered("host", host));
    const rates = [clocks.pixel, clocks.memory, ...clocks.hosts];
    const domains = ["pixel", "memory", ...hosts];
    const screens = Array.from({ length: chipCount(built) }, (_, chip) => numbered("screen", chip));
    const { engine, trace, rtl, sources, onProgress } = options;
    const simulation = await openSimulation(engine, top, {
      clocks: domains.map((name, at) => ({
        port: `${name}_clk`,
        period: Math.round(1e6 / rates[at]),
        phase: at,
      })),
      feeds: hosts.map((host) => ({
        clock: `${host}_clk`,
        valid: `${host}_valid`,
        ready: `${host}_ready`,
        data: ["write", "address", "data"].map((member) => `${host}_${member}`),
      })),
      taps: [
        ...screens.map((screen) => ({
          clock: "pixel_clk",
          ports: SCREEN_PINS.map((pin) => `${screen}_${pin}`),
        })),
        ...hosts.map((host) => ({
          clock: `${host}_clk`,
          when: `${host}_reply_valid`,
          ports: [`${host}_reply_data`],
        })),
      ],
      ...{ trace, rtl, sources },
    });
    try {
      for (const name of domains) simulation.set(`${name}_rst`, 1n);
      simulation.run(`${domains[rates.indexOf(Math.min(...rates))]}_clk`, RESET_CLOCKS);
      for (const name of domains) simulation.set(`${name}_rst`, 0n);
      [...screens, ...hosts].forEach((_, tap) => simulation.take(tap));
    } catch (error) {
      await simulation.close();
      throw error;
    }
    return new LinkRig(simulation, built, clocks, onProgress);
  }

  close(): Promise<void> {
    for (const waiter of this.waiters.splice(0)) waiter.reject(new CheckFailure("the simulation has ended"));
    return this.simulation.close();
  }

  /** The clocks so far in which a host's link had data enable high. */
  words(host: number): number {
    return Number(this.simulation.get(`${numbered("cable", host)}_words`));
  }

  /** The first frame whose vertical blank is still to begin, so that none of it has been read from memory. */
  get comingFrame(): number {
    return Math.ceil((this.cycles + PIN_LATENCY) / this.frameClocks);
  }

  /** The whole panel in frame `from`, or in the next to begin if that one has. */
  async capture(from = this.comingFrame): Promise<Frame> {
    const { h, v } = this.mode;
    const tiles = this.monitors.map((monitor) => monitor.capture(from));
    // A batch must not run on into the picture after.
    const batch = Math.floor(this.inMemoryClocks((v.sync + v.back) * total(h)));
    await this.expect(`frame ${from}`, () => tiles.every(({ frame }) => frame), batch);
    const [width, height] = [this.built.mode.h.active, this.built.mode.v.active];
    const data = new Uint8Array(3 * width * height);
    tiles.forEach(({ frame }, chip) => {
      const { x, y } = originOf(this.built, chip);
      for (let row = 0; row < v.active; row++)
        data.set(
          frame!.data.subarray(3 * row * h.active, 3 * (row + 1) * h.active),
          3 * ((y + row) * width + x),
        );
    });
    return { width, height, data };
  }

  sleep(microseconds: number): Promise<void> {
    const end = this.now + Math.ceil(microseconds * this.clocks.memory);
    return this.wait(
      () => this.now >= end,
      () => end - this.now,
    );
  }

  private busOf(host: number): Host {
    const { simulation } = this;
    const perItem = this.clocks.memory / this.clocks.hosts[host];
    const drain = async (left: number): Promise<void> => {
      for (
        let queued = simulation.queued(host), stalled = 0;
        queued > left;
        queued = simulation.queued(host)
      ) {
        const batch = (): number => (left ? LONGEST_BATCH : perItem * (queued + 8 + stalled++));
        await this.expect(`host ${host}'s bus`, () => simulation.queued(host) < queued, batch);
      }
    };
    return {
      write: (address, data) => simulation.push(host, writeItems(address, Uint32Array.of(data), 0)),
      writeWords: (address, words, step = BUS_BYTES) => {
        simulation.push(host, writeItems(address, words, step));
        return drain(BACKLOG);
      },
      read: async (address) => {
        simulation.push(host, Uint32Array.of(0, address / BUS_BYTES, 0, 0));
        await drain(0);
        await this.expect("the reply to a read", () => this.replies[host].length > 0, 8 * perItem);
        return this.replies[host].shift()!;
      },
      until: async (what, test) => {
        let end: number | undefined;
        while (!(await test())) {
          if (this.now > (end ??= this.now + this.patience)) throw this.hung(what);
          await this.sleep(Math.min(POLL_US, this.frameClocks / this.clocks.pixel / 8));
        }
      },
    };
  }

  private get frameClocks(): number {
    return total(this.mode.h) * total(this.mode.v);
  }

  private inMemoryClocks(pixelClocks: number): number {
    return (pixelClocks * this.clocks.memory) / this.clocks.pixel;
  }

  /** In memory clocks: some frames, some DDC transfers, a search for TMDS alignment, and every host's longest packet. */
  private get patience(): number {
    const { memory, hosts, free } = this.clocks;
    const microseconds =
      20_000 +
      (16 * this.built.bufferWords) / Math.min(...hosts) +
      (2 * hosts.length * scalingLimit(this.built)) / free;
    return this.inMemoryClocks(8 * this.frameClocks) + microseconds * memory;
  }

  private hung(what: string): CheckFailure {
    const milliseconds = Math.round(this.patience / this.clocks.memory / 1000);
    return new CheckFailure(
      `the design hangs: still waiting for ${what} after ${milliseconds} ms (pixel clock ${this.cycles})`,
    );
  }

  /** Waits for what must come. */
  private async expect(what: string, test: () => boolean, batch: number | (() => number)): Promise<void> {
    const end = this.now + this.patience;
    await this.wait(() => test() || this.now > end, typeof batch === "number" ? () => batch : batch);
    if (!test()) throw this.hung(what);
  }

  private wait(test: Waiter["test"], batch: Waiter["batch"]): Promise<void> {
    if (test()) return Promise.resolve();
    return new Promise((resolve, reject) => {
      this.waiters.push({ test, batch, resolve, reject });
      if (!this.isRunning) void this.runWhileAwaited();
    });
  }

  private async runWhileAwaited(): Promise<void> {
    this.isRunning = true;
    try {
      // Each turn of the event loop lets the drivers that were woken run on to their next wait.
      for (await setImmediate(); this.waiters.length > 0; await setImmediate()) {
        const limits = [
          ...this.waiters.map(({ batch }) => batch()),
          ...this.meddlers.map((meddle) => meddle()),
        ];
        this.run(Math.max(1, Math.ceil(Math.min(LONGEST_BATCH, ...limits))));
        const woken = this.waiters.filter(({ test }) => test());
        this.waiters = this.waiters.filter((waiter) => !woken.includes(waiter));
        for (const { resolve } of woken) resolve();
      }
    } catch (error) {
      for (const { reject } of this.waiters.splice(0)) reject(error);
    }
    this.isRunning = false;
  }

  private run(clocks: number): void {
    const { simulation, monitors } = this;
    const began = performance.now();
    simulation.run("memory_clk", clocks);
    monitors.forEach((monitor, tap) => {
      const samples = simulation.take(tap);
      if (tap === 0) this.cycles += samples.length;
      monitor.sample(samples);
    });
    this.replies.forEach((replies, host) => replies.push(...simulation.take(monitors.length + host)));
    this.now += clocks;
    const ended = performance.now();
    this.seconds += (ended - began) / 1000;
    if (ended - this.lastProgress < PROGRESS_MS) return;
    this.lastProgress = ended;
    this.onProgress?.();
  }
}
