import { InputError } from "../../../hdl/core/errors.js";
import { BUS_BYTES } from "../../../hdl/lib/bus.js";
import { RANKS_A_REGISTER, viewportsMap } from "../../../hdl/systems/viewports/map.js";
import type { ViewportsOptions } from "../../../hdl/systems/viewports/options.js";
import { painterLatency } from "../../../hdl/systems/viewports/painter.js";
import { total } from "../../../hdl/video/mode.js";
import { type Viewport, viewportsAt, type ViewportsScene } from "../../scene/systems/viewports.js";
import { accessor } from "../accessor.js";
import { checkMode, commit, writeDisplay } from "../display.js";
import type { Player } from "../driver.js";
import type { Host } from "../host.js";
import { onScreen } from "../layer.js";
import { viewportsDemands } from "./demands.js";
import { FrameBuffer, type ViewportsAccess } from "./frame-buffer.js";

const wrap = (value: number, size: number): number => ((value % size) + size) % size;

export class ViewportsPlayer implements Player {
  readonly demands;
  readonly overlaps = true;
  private readonly map;
  /** What each register of a viewport or of ranks last got, by address. */
  private readonly written = new Map<number, number>();

  constructor(
    private readonly scene: ViewportsScene,
    private readonly options: ViewportsOptions,
  ) {
    this.map = viewportsMap(options);
    this.check();
    this.demands = viewportsDemands(scene, options);
  }

  async prepare(host: Host, index: number): Promise<void> {
    const regs = accessor(this.map.registers, host);
    if (index === 0) await this.load(host, regs);
    if (!this.writeChanges(host, index)) return;
    // On a screen of a few hundred pixels, frames with the old settings may not even have begun to come out.
    const { h, v } = this.scene.mode;
    const behind = painterLatency(this.options) - (v.active - 1) * total(h);
    for (let left = Math.max(0, Math.ceil(behind / (total(h) * total(v)))); left >= 0; left--)
      await commit(regs.display, host);
  }

  async close(): Promise<void> {}

  private check(): void {
    const { file, viewports, changes, planes } = this.scene;
    const { options } = this;
    const lacks = (key: string, what: string): never => {
      throw new InputError(
        `${file}: ${key}: this hardware has ${what}; change the scene, or build the hardware for it`,
      );
    };
    checkMode(this.scene, this.map.options);
    if (viewports.length > options.viewports)
      lacks("viewports", `${options.viewports}, not ${viewports.length}`);
    if (planes.width > options.bufferWidth || planes.height > options.bufferHeight)
      lacks(
        "buffer",
        `room for ${options.bufferWidth}x${options.bufferHeight}, not ${planes.width}x${planes.height}`,
      );
    const lists = [
      ...viewports.map((viewport, n) => [`viewports[${n}].planes`, viewport.planes] as const),
      ...changes.map(({ set }, n) => [`changes[${n}].planes`, set.planes ?? []] as const),
    ];
    for (const [key, list] of lists) {
      if (list.length > options.planesEach) lacks(key, `${options.planesEach} for each viewport`);
      if (list.some((plane) => plane >= options.planes)) lacks(key, `no plane above ${options.planes - 1}`);
    }
  }

  private async load(host: Host, regs: ViewportsAccess): Promise<void> {
    const { scene, options, map } = this;
    this.written.clear();
    writeDisplay(regs.display, scene, map.options);
    regs.buffer.write({ width: scene.planes.width, height: scene.planes.height });
    const count = 2 ** options.planesEach;
    for (const [number, { colors, edge }] of scene.viewports.entries()) {
      // The colours repeat, so that planes which the viewport has no use for change nothing.
      const entries = Array.from({ length: count }, (_, d) => colors[d % colors.length]);
      await host.writeWords(
        map.regions.colors.base + BUS_BYTES * 2 * count * number,
        Uint32Array.from(edge === undefined ? entries : [...entries, edge]),
      );
    }
    const buffer = new FrameBuffer(host, options);
    await buffer.fill(scene.planes);
    for (const write of scene.writes) await buffer.draw(write);
  }

  /** Writes only the registers that differ from the frame before. Returns whether any did. */
  private writeChanges(host: Host, frame: number): boolean {
    let isChanged = false;
    const write = (address: number, data: number): void => {
      if (this.written.get(address) === data) return;
      this.written.set(address, data);
      host.write(address, data);
      isChanged = true;
    };
    const regs = accessor(this.map.registers, { write, read: (address) => host.read(address) });
    const { entries, order } = viewportsAt(this.scene, frame);
    for (let number = 0; number < this.options.viewports; number++)
      this.place(regs[`viewport_${number}`], entries.at(number));
    for (let first = 0; first < entries.length; first += RANKS_A_REGISTER) {
      const ranks = entries
        .slice(first, first + RANKS_A_REGISTER)
        .map((_, n) => [`of_${n}`, order.indexOf(first + n)]);
      regs[`ranks_${first / RANKS_A_REGISTER}`].write(Object.fromEntries(ranks));
    }
    return isChanged;
  }

  private place(regs: ViewportsAccess["viewport_0"], viewport: Viewport | undefined): void {
    const shown = viewport && onScreen(viewport.rect, this.scene.mode);
    if (!shown) return regs.control.write({ enable: false });
    const { rect, planes, edge, scroll } = viewport;
    const { width, height } = this.scene.planes;
    const [right, bottom] = [shown.x + shown.width - 1, shown.y + shown.height - 1];
    const hasEdge = edge !== undefined;
    regs.control.write({
      enable: true,
      ...Object.fromEntries(planes.map((plane, bit) => [`plane_${bit}`, plane])),
    });
    regs.first.write({
      x: shown.x,
      y: shown.y,
      x_edge: hasEdge && rect.x >= 0,
      y_edge: hasEdge && rect.y >= 0,
    });
    regs.last.write({
      x: right,
      y: bottom,
      x_edge: hasEdge && right === rect.x + rect.width - 1,
      y_edge: hasEdge && bottom === rect.y + rect.height - 1,
    });
    regs.scroll.write({ x: wrap(scroll[0], width), y: wrap(scroll[1], height) });
  }
}
