import { isDeepStrictEqual } from "node:util";
import type { PictureRegisters } from "../../../hdl/video/compose/picture.js";
import type { ComposedRegisters } from "../../../hdl/video/compose/layout.js";
import type { Plane } from "../../../hdl/video/compose/plane.js";
import type { TextPlane } from "../../../hdl/video/compose/text.js";
import { FRACTION_BITS, planAxis } from "../../../hdl/video/scaler/axis.js";
import type { TextRegisters } from "../../../hdl/video/text/layer.js";
import type { Picture } from "../../media/picture.js";
import { Playhead } from "../../media/playhead.js";
import type { Stack } from "../../scene/changes.js";
import { screenRate } from "../../scene/common.js";
import type { Capture, ColourLayer, Layer } from "../../scene/systems/compositor-layer.js";
import { type CompositorScene, layersAt } from "../../scene/systems/compositor.js";
import { type Accessor, accessor } from "../accessor.js";
import type { Demand } from "../bandwidth.js";
import { commit, type DisplayAccess, writeDisplay } from "../display.js";
import type { Player } from "../driver.js";
import type { Host } from "../host.js";
import { writeLayer } from "../layer.js";
import { packIndices, packPixels } from "../pixels.js";
import { writeText } from "../text.js";
import { camera } from "./camera.js";
import { type Fit, fitScene, type Home, planesWith, type Seat, shotFrom, type Target } from "./fit.js";
import { captureOf, pixelBits, playsClip } from "./pictures.js";
import { packSelection, selectionMoves, selectionOf } from "./selection.js";

type PlaneAccess = Accessor<ComposedRegisters<{ any: Plane<PictureRegisters> }>["any"]>;
type Access = Record<string, PlaneAccess> & { display: DisplayAccess };

/** Which of a layer's buffers holds each of its files, and which is free for a clip's next frame. */
interface Buffers {
  readonly held: { slot: number; picture?: Picture }[];
  spare: number;
}

/** Plays a compositor scene on any composed display. After frame 0 it writes only what has changed. */
export class ComposedPlayer implements Player {
  readonly overlaps = true;
  readonly demands: readonly Demand[];
  readonly clocks: Record<string, number> = {};
  private readonly fit: Fit;
  private readonly playhead = new Playhead();
  private readonly buffers: Buffers[];
  private selected?: { slot: number; numbers: Uint8Array };
  /** The last value of each register. */
  private readonly written = new Map<number, number>();
  private isChanged = false;
  private preparing = 0;

  constructor(
    private readonly scene: CompositorScene,
    private readonly target: Target,
  ) {
    this.fit = fitScene(scene, target);
    this.demands = this.fit.demands;
    this.buffers = scene.layers.map(({ buffers }) => ({
      held: buffers.map((_, slot) => ({ slot })),
      spare: buffers.length,
    }));
    for (const { plane, camera } of this.fit.seats)
      if (camera) this.clocks[plane.capture!.input] = camera.clockMHz;
  }

  async prepare(host: Host, index: number): Promise<void> {
    const { scene, target, fit } = this;
    const regs = this.changesOnly(host);
    const stack = layersAt(scene, index);
    this.preparing = index;
    if (index === 0) await this.loadStills(host);
    for (const [number, layer] of stack.entries.entries())
      if (layer.kind === "colour" && playsClip(layer, scene)) await this.sendClip(host, layer, number, index);
    if (fit.selection && (index === 0 || selectionMoves(scene))) await this.sendSelection(host, stack);
    if (index === 0) {
      await this.setUpInputs(host);
      await this.sendText(host);
      writeDisplay(regs.display, scene, target.map.options);
    }
    this.writePlanes(regs, stack);
    if (this.isChanged) await commit(this.access(host).display, host);
    this.isChanged = false;
  }

  close(): Promise<void> {
    return this.playhead.close();
  }

  private access(host: Pick<Host, "write" | "read">): Access {
    return accessor(this.target.map.registers, host) as unknown as Access;
  }

  private changesOnly(host: Host): Access {
    return this.access({
      read: (address) => host.read(address),
      write: (address, data) => {
        if (this.written.get(address) === data) return;
        this.written.set(address, data);
        this.isChanged = true;
        host.write(address, data);
      },
    });
  }

  private send(
    host: Host,
    { memory, address, spacing }: Home,
    slot: number,
    words: Uint32Array,
  ): Promise<void> {
    const { base } = this.target.map.regions[memory.window];
    return host.writeWords(base + ((address + slot * spacing) * memory.shape.width) / 8, words);
  }

  private sendPicture(host: Host, seat: Seat, slot: number, picture: Picture): Promise<void> {
    const { format, memory } = seat.plane.layer;
    return this.send(
      host,
      seat,
      slot,
      packPixels(picture, format, (seat.stride * memory.width) / format.storedBits),
    );
  }

  private async loadStills(host: Host): Promise<void> {
    for (const [number, layer] of this.scene.layers.entries()) {
      const seat = this.fit.seats[number];
      if (layer.kind === "indexed") {
        const { base } = this.target.map.regions[`${seat.name}_palette`];
        await host.writeWords(base, Uint32Array.from(layer.buffers[0].palette));
        for (const [slot, picture] of layer.buffers.entries())
          await this.send(host, seat, slot, packIndices(picture, pixelBits(layer)));
      } else if (!layer.capture) {
        for (const held of this.buffers[number].held) {
          held.picture = await this.playhead.picture(layer.buffers[held.slot], 0);
          await this.sendPicture(host, seat, held.slot, held.picture);
        }
      }
    }
  }

  private async sendClip(host: Host, layer: ColourLayer, number: number, index: number): Promise<void> {
    const buffers = this.buffers[number];
    const held = buffers.held[layer.buffer];
    const picture = await this.playhead.picture(layer.buffers[layer.buffer], index);
    if (picture === held.picture) return;
    [held.slot, buffers.spare, held.picture] = [buffers.spare, held.slot, picture];
    await this.sendPicture(host, this.fit.seats[number], held.slot, picture);
  }

  private async sendSelection(host: Host, stack: Stack<Layer>): Promise<void> {
    const numbers = selectionOf(this.scene, stack);
    if (isDeepStrictEqual(numbers, this.selected?.numbers)) return;
    this.selected = { slot: this.selected?.slot === 0 ? 1 : 0, numbers };
    await this.send(host, this.fit.selection!, this.selected.slot, packSelection(this.scene, numbers));
  }

  private async sendText(host: Host): Promise<void> {
    const { scene, target } = this;
    for (const [number, name] of planesWith(target, "text").entries()) {
      const regs = this.access(host)[name] as unknown as Accessor<TextRegisters>;
      const home = {
        ...target.map.regions[`${name}_cells`],
        ...(target.options.planes[name] as TextPlane).text,
      };
      await writeText(host, regs, home, number === 0 ? scene.text : undefined, scene.mode);
    }
  }

  /** Stops any input that an earlier scene left running, and starts this one's. */
  private async setUpInputs(host: Host): Promise<void> {
    const regs = this.access(host);
    for (const [name, { registers }] of Object.entries(this.target.options.planes)) {
      if (!("capture" in registers)) continue;
      regs[name].capture.control.write({ enable: false });
      regs[name].capture.spacing.write({ words: 0 });
      await commit(regs.display, host);
    }
    for (const [number, layer] of this.scene.layers.entries()) {
      const capture = captureOf(layer);
      if (capture) await this.startCapture(host, this.fit.seats[number], layer, capture);
    }
  }

  private async startCapture(
    host: Host,
    seat: Seat,
    { crop }: Layer,
    { input, size, rate }: Capture,
  ): Promise<void> {
    const { display, [seat.name]: plane } = this.access(host);
    const regs = plane.capture;
    const { step } = planAxis("nearest", crop.width, size.width);
    regs.start.write({ x: crop.x, y: crop.y });
    regs.source.write({ width: crop.width, height: crop.height });
    regs.size.write(size);
    regs.step.write({ x: Math.floor(step / 2 ** FRACTION_BITS) });
    regs.x_step.write({ fraction: step % 2 ** FRACTION_BITS });
    regs.address.write({ word: seat.address });
    regs.stride.write({ words: seat.stride });
    regs.spacing.write({ words: seat.spacing });
    regs.control.write({ enable: true });
    regs.state.write({ stored: true });
    await commit(display, host);
    // A board has a camera of its own.
    if (!host.plugIn) return;
    // Where loading a frame takes several of the screen's, the clip waits for the scene.
    const newest = (): number => Math.floor((this.preparing * rate) / screenRate(this.scene)) + 1;
    const picture = (frame: number): Promise<Picture> =>
      this.playhead.picture(input, Math.min(frame, newest()));
    host.plugIn(seat.plane.capture!.input, camera(seat.camera!, picture));
    await host.until("the storing of an input frame", async () => !!(await regs.state.read()).stored);
  }

  private writePlanes(regs: Access, { entries, order }: Stack<Layer>): void {
    const { options } = this.target;
    const planes = planesWith(this.target, "layer");
    entries.forEach((layer, number) => {
      const seat = this.fit.seats[number];
      const { plan, storage } = shotFrom(seat, layer, this.scene);
      const buffer = seat.address + this.buffers[number].held[layer.buffer].slot * seat.spacing;
      writeLayer(regs[seat.name], seat.plane.layer, plan, { ...storage, address: buffer + storage.address });
      if (seat.plane.fade) regs[seat.name].fade.write({ alpha: layer.alpha });
    });
    for (const name of planes.slice(entries.length)) regs[name].control.write({ enable: false });

    // The scene's layers change places among themselves, and other planes keep theirs.
    const names = Object.keys(options.planes);
    for (const [level, name] of options.restack ? names.entries() : []) {
      const rank = order.indexOf(planes.indexOf(name));
      regs[name].stack.write({ level: rank < 0 ? level : names.indexOf(planes[rank]) });
    }

    const { selection } = this.fit;
    if (!selection) return void (options.select && regs.select.control.write({ enable: false }));
    writeLayer(regs.select, options.select!.layer, selection.plan, {
      address: selection.address + this.selected!.slot * selection.spacing,
      stride: selection.stride,
      depth: options.select!.by === "map" ? Math.log2(selection.entryBits) : undefined,
    });
  }
}
