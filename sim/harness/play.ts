import { designOf } from "../../gen/catalog/index.js";
import { displayRegisters } from "../../hdl/video/display-registers.js";
import { total } from "../../hdl/video/mode.js";
import { accessor } from "../drivers/accessor.js";
import { chooseMemoryMHz } from "../drivers/bandwidth.js";
import type { Player } from "../drivers/driver.js";
import { driverOf } from "../drivers/index.js";
import { type OwnDisplay, ownPlayer } from "../drivers/own.js";
import type { Frame } from "../media/picture.js";
import type { Scene } from "../scene/index.js";
import { serialRatio } from "./connectors.js";
import type { Capture } from "./monitor.js";
import { Rig, type RigOptions } from "./rig.js";

export interface PlayOptions extends Omit<RigOptions, "mode" | "clocks" | "chips"> {
  /** Build options in place of those that the scene would choose. */
  readonly hardware?: object;
  /** A display of the user's own, in place of the scene's system. */
  readonly design?: OwnDisplay;
}

export interface Figures {
  /** Pixel clocks, loading included. */
  readonly cycles: number;
  readonly seconds: number;
  /** Frames in which memory was too slow, by the design's own count. */
  readonly underflows: number;
  readonly clocksMHz: Readonly<Record<string, number>>;
}

/** Ratios with no small common multiple, so that every phase between two clocks comes up. */
const HOST_PER_MEMORY = 0.773;
const INPUT_PER_PIXEL = 1.0725;

/** Builds a scene's hardware and puts it on a rig, with nothing loaded yet. */
export async function setUp(
  scene: Scene,
  options: PlayOptions,
): Promise<{ rig: Rig; player: Player; clocks: Figures["clocksMHz"] }> {
  const driver = driverOf(scene);
  const hardware = { ...driver.optionsFor(scene), ...options.hardware };
  const { design } = options;
  const player = design ? ownPlayer(scene, design) : driver.player(scene, hardware);
  const { mode } = scene;
  const chip = design?.sdram ?? design?.sram;
  const memory = chooseMemoryMHz(player.demands, mode, chip?.clockMHz ?? scene.clocks.memory);
  const { top } = design ?? designOf(scene.system, hardware);
  const usual = (name: string): number =>
    ({ pixel: mode.clockMHz, serial: mode.clockMHz * (serialRatio(top) ?? 1) })[name] ??
    Number((name === "host" ? memory * HOST_PER_MEMORY : mode.clockMHz * INPUT_PER_PIXEL).toPrecision(4));
  const given = { ...scene.clocks, memory, ...player.clocks } as Readonly<Record<string, number | undefined>>;
  const clocks = Object.fromEntries(
    [...top.netlist.domains.keys()].map((name) => [name, given[name] ?? usual(name)]),
  );
  return {
    rig: await Rig.open(top, { ...options, mode, clocks, chips: design, panel: player.panel }),
    player,
    clocks,
  };
}

/** Loads a scene through the design's host bus and hands each frame from its pins to `onFrame`. */
export async function play(
  scene: Scene,
  options: PlayOptions,
  onFrame: (frame: Frame, index: number) => Promise<void> | void,
): Promise<Figures> {
  const own = options.design ? undefined : driverOf(scene).play;
  if (own) return own(scene, options, onFrame);
  const { rig, player, clocks } = await setUp(scene, options);
  try {
    const [viewer, period] = [rig.panel ?? rig.monitor, player.period ?? 1];
    // The screen is off until the scene has been loaded, so the very first frame must be right.
    let capture: Capture = viewer.capture();
    await player.prepare(rig, 0);
    for (let index = 0; index < scene.frames; index++) {
      await rig.runUntil(`frame ${index} to begin`, () => capture.begun);
      // Frames pass unseen while a clip is loaded, so wait for one in the right phase.
      while ((capture.number ?? index) % period !== index % period) {
        capture = viewer.capture();
        await rig.runUntil(`frame ${index} to begin`, () => capture.begun);
      }
      const current = capture;
      const prepareNext = async (): Promise<void> => {
        if (index + 1 === scene.frames) return;
        await player.prepare(rig, index + 1);
        capture = viewer.capture();
      };
      if (player.overlaps) await prepareNext();
      await rig.runUntil(`frame ${index} to end`, () => !!current.frame);
      await onFrame(current.frame!, index);
      if (!player.overlaps) await prepareNext();
    }
    const layout = displayRegisters({
      mode: scene.mode,
      fixedMode: true,
      coordinateBits: 1,
      readback: false,
    });
    const { underflows } = await accessor(layout, rig).counts.read();
    return { cycles: rig.cycles, seconds: rig.seconds, underflows, clocksMHz: clocks };
  } finally {
    await Promise.all([player.close(), rig.close()]);
  }
}

/** The reference model's frames, refusing what the hardware would. */
export async function playModel(
  scene: Scene,
  onFrame: (frame: Frame, index: number) => Promise<void> | void,
): Promise<Figures> {
  const driver = driverOf(scene);
  const player = driver.player(scene, driver.optionsFor(scene));
  await player.close();
  chooseMemoryMHz(player.demands, scene.mode, scene.clocks.memory);
  let [index, seconds, began] = [0, 0, performance.now()];
  for await (const frame of driver.model(scene)) {
    seconds += (performance.now() - began) / 1000;
    await onFrame(frame, index++);
    began = performance.now();
  }
  return {
    cycles: index * total(scene.mode.h) * total(scene.mode.v),
    seconds,
    underflows: 0,
    clocksMHz: { pixel: scene.mode.clockMHz },
  };
}
