// Gives a scene's pictures their places in a composed display, or refuses it.
import { InputError } from "../../../hdl/core/errors.js";
import { BUS_BYTES } from "../../../hdl/lib/bus.js";
import { composedTiming } from "../../../hdl/video/compose/index.js";
import { type ComposedMemory, type ComposeOptions, memoriesOf } from "../../../hdl/video/compose/layout.js";
import type { PicturePlane } from "../../../hdl/video/compose/picture.js";
import type { TextPlane } from "../../../hdl/video/compose/text.js";
import { type DisplayMap, REGISTER_BYTES } from "../../../hdl/video/display.js";
import { total } from "../../../hdl/video/mode.js";
import type { Stack } from "../../scene/changes.js";
import type { Layer } from "../../scene/systems/compositor-layer.js";
import type { CompositorScene } from "../../scene/systems/compositor.js";
import type { Demand } from "../bandwidth.js";
import { checkMode } from "../display.js";
import { checkLayer } from "../layer.js";
import { type CameraTiming, cameraTiming } from "./camera.js";
import { captureDemand, readDemands, type Reader, WRITES_SHARE } from "./demands.js";
import {
  captureOf,
  type Footprint,
  formatOf,
  layerFootprint,
  pixelBits,
  playsClip,
  type Shot,
  shotOf,
  stacksOf,
  wordsOf,
} from "./pictures.js";
import { planSelection, selectionMoves, type SelectionPlan } from "./selection.js";

/** A build. A scene's layers go to its picture planes from the bottom up, and the text to its first text plane. */
export interface Target {
  readonly options: ComposeOptions;
  readonly map: DisplayMap;
}

export const planesWith = ({ options }: Target, member: "layer" | "text"): string[] =>
  Object.keys(options.planes).filter((name) => member in options.planes[name]);

export interface Home extends Footprint {
  readonly memory: ComposedMemory;
  /** Of the first buffer. */
  readonly address: number;
}

export interface Seat extends Home {
  readonly name: string;
  readonly where: string;
  readonly plane: PicturePlane;
  readonly camera?: CameraTiming;
}

export interface Fit {
  /** One for each layer. */
  readonly seats: readonly Seat[];
  readonly selection?: SelectionPlan & Home;
  readonly demands: readonly Demand[];
}

/** A commit's handshake, in pixel clocks, if the memory clock is no slower. */
const COMMIT_CLOCKS = 16;

function lacks(where: string, what: string): never {
  throw new InputError(`${where}: this hardware has ${what}; change the scene, or build the hardware for it`);
}

export const shotFrom = (seat: Seat, layer: Layer, { mode }: CompositorScene): Shot =>
  shotOf(seat.where, layer, mode, seat.stride, seat.memory.shape.width);

export function fitScene(scene: CompositorScene, target: Target): Fit {
  const { file, selectBy } = scene;
  const { options } = target;
  checkMode(scene, target.map.options);
  const pictures = planesWith(target, "layer");
  if (scene.layers.length > pictures.length) lacks(`${file}: layers`, `${pictures.length} of them`);
  const cells = (options.planes[planesWith(target, "text")[0]] as TextPlane | undefined)?.text.cells ?? 0;
  if (scene.text && scene.text.cells.length > cells)
    lacks(`${file}: text`, `${cells} cells of text, and it takes ${scene.text.columns} x ${scene.text.rows}`);
  if (selectBy !== "rectangles" && options.select?.by !== selectBy)
    lacks(`${file}: selectBy`, `no selection by ${selectBy}`);

  const place = allocator(options);
  const seats = scene.layers.map((layer, number): Seat => {
    const [name, where] = [pictures[number], `${file}: layers[${number}]`];
    const plane = options.planes[name] as PicturePlane;
    const { format, memory } = plane.layer;
    if (format.name !== formatOf(layer)) lacks(`${where}.format`, `${format.name} pixels in that layer`);
    const home = place(name, where, layerFootprint(layer, scene, memory.width));
    return { ...home, name, where, plane, camera: cameraFor(scene, layer, plane, where) };
  });
  const planned =
    selectBy === "rectangles" ? undefined : planSelection(scene, options.select!.layer.memory.width);
  const selection = planned && { ...planned, ...place("select", `${file}: selectBy`, planned.footprint) };

  const lag = lagOf(scene, target);
  const demands = new Map<string, Demand>();
  for (const stack of stacksOf(scene)) {
    if (
      !options.restack &&
      selectBy === "rectangles" &&
      stack.order.some((number, level) => number !== level)
    )
      lacks(`${file}: changes`, "its layers in a fixed order");
    for (const demand of demandsOf(scene, options, { seats, selection }, stack, lag))
      demands.set("why" in demand ? demand.why : JSON.stringify([demand.plan, demand.rowClocks]), demand);
  }
  return { seats, selection, demands: [...demands.values()] };
}

function allocator(options: ComposeOptions): (user: string, where: string, footprint: Footprint) => Home {
  const memories = memoriesOf(options);
  const used = new Map<ComposedMemory, number>();
  return (user, where, footprint) => {
    const memory = memories.find(({ users }) => users.includes(user))!;
    const address = used.get(memory) ?? 0;
    const [end, room] = [address + wordsOf(footprint), 2 ** memory.shape.addressWidth];
    if (end > room) {
      const { stride, rows, buffers } = footprint;
      const sum = `${stride} words x ${rows} rows${buffers > 1 ? ` x ${buffers} buffers` : ""}${address ? ` + ${address} in use` : ""}`;
      lacks(where, `a memory of ${room} words, and ${sum} = ${end}`);
    }
    used.set(memory, end);
    return { ...footprint, memory, address };
  };
}

function cameraFor(
  scene: CompositorScene,
  layer: Layer,
  plane: PicturePlane,
  where: string,
): CameraTiming | undefined {
  const capture = captureOf(layer);
  if (!capture) return undefined;
  if (!plane.capture) lacks(`${where}.capture`, "no video input for that layer");
  const { width, height } = capture.input;
  const reach = 2 ** (plane.capture.sizeBits - 1);
  if (Math.max(width, height, capture.size.width) > reach)
    lacks(`${where}.capture`, `an input of up to ${reach} pixels each way`);
  if (width > plane.capture.queuePixels)
    lacks(
      `${where}.capture`,
      `an input queue of ${plane.capture.queuePixels} pixels, which is less than a line`,
    );
  return cameraTiming(`${scene.file}: clocks.decoder`, capture.input, capture.rate, scene.clocks.decoder);
}

/** The pixel clocks by which the stack's pipeline and a commit from block RAM put a frame's start off. */
function lagOf({ file, mode }: CompositorScene, { options, map }: Target): number {
  const lag = composedTiming(options).lag + (map.options.readback ? 0 : (2 * REGISTER_BYTES) / BUS_BYTES);
  const blank = (total(mode.v) - mode.v.active) * total(mode.h);
  if (blank < lag + COMMIT_CLOCKS) {
    throw new InputError(
      `${file}: mode: vertical blank lasts ${blank} pixel clocks, and this hardware needs ${lag + COMMIT_CLOCKS} to change its settings; lengthen the porches`,
    );
  }
  return lag;
}

/** Also refuses a picture that its layer cannot show. */
function demandsOf(
  scene: CompositorScene,
  options: ComposeOptions,
  { seats, selection }: Omit<Fit, "demands">,
  { entries }: Stack<Layer>,
  lag: number,
): Demand[] {
  const readers = new Map<ComposedMemory, Reader[]>();
  const reads = ({ memory }: Home, reader: Reader) =>
    readers.set(memory, [...(readers.get(memory) ?? []), reader]);
  entries.forEach((layer, number) => {
    const seat = seats[number];
    const { plan } = shotFrom(seat, layer, scene);
    if (layer.alpha < 255 && !seat.plane.fade) lacks(`${seat.where}.alpha`, "no alpha for that layer");
    if (!plan) return;
    checkLayer(plan, seat.plane.layer);
    reads(seat, { plan, built: seat.plane.layer, bits: pixelBits(layer) });
  });
  if (selection)
    reads(selection, { plan: selection.busiest, built: options.select!.layer, bits: selection.entryBits });

  const shares = new Map<ComposedMemory, number>();
  const writes = ({ memory }: Home, share: number) =>
    shares.set(memory, Math.max(shares.get(memory) ?? 0, share));
  if (selection && selectionMoves(scene)) writes(selection, WRITES_SHARE.host);
  const inflows = entries.flatMap((layer, number) => {
    const seat = seats[number];
    const capture = captureOf(layer);
    if (playsClip(layer, scene)) writes(seat, WRITES_SHARE.host);
    if (!capture) return [];
    writes(seat, WRITES_SHARE.capture);
    const inflow = {
      where: `${seat.where}.capture`,
      pixels: capture.input.width,
      storedPixels: capture.size.width,
      storedWords: seat.stride,
      linesPerSecond: seat.camera!.lines * capture.rate,
    };
    return captureDemand(inflow, readers.get(seat.memory) ?? [], scene.mode);
  });
  return [
    ...[...readers].flatMap(([memory, own]) =>
      readDemands(own, shares.get(memory) ?? WRITES_SHARE.none, lag),
    ),
    ...inflows,
  ];
}
