// Puts a system on a board, with a ROM of the writes that its driver makes for the test card.
import type { Board } from "../../gen/boards/board.js";
import { type OnBoard, putOnBoard } from "../../gen/boards/index.js";
import { type BoardBuild, fitToBoard } from "../../gen/catalog/builds.js";
import { entryOf } from "../../gen/catalog/index.js";
import { InputError } from "../../hdl/core/errors.js";
import { BUS_BYTES } from "../../hdl/lib/bus.js";
import type { BootScript, BusWrite } from "../../hdl/lib/host/boot.js";
import { chooseMemoryMHz } from "../drivers/bandwidth.js";
import type { Player, TestCard } from "../drivers/driver.js";
import type { Host } from "../drivers/host.js";
import { driverFor, driverOf } from "../drivers/index.js";
import type { Scene } from "../scene/index.js";

/** `display.commit` is the first register of every display. */
const COMMIT: BusWrite = [0, 1];

/** Refuses a scene that does not fit the build. */
export function playerOn(scene: Scene, { parameters, memoryMHz }: BoardBuild): Player {
  const player = driverOf(scene).player(scene, parameters);
  chooseMemoryMHz(player.demands, scene.mode, memoryMHz ?? scene.clocks.memory);
  return player;
}

async function record({ scene, wander }: TestCard<Scene>, build: BoardBuild): Promise<BootScript> {
  const writes: BusWrite[] = [];
  const recorder: Host = {
    write: (address, data) => void writes.push([address / BUS_BYTES, data]),
    writeWords: async (address, words, step = BUS_BYTES) =>
      words.forEach((word, index) => recorder.write(address + index * step, word)),
    isOneWay: true,
    read: async () => 0,
    until: async () => undefined,
  };
  const player = playerOn(scene, build);
  await player.prepare(recorder, 0);
  await player.close();
  return { writes, wander: wander && { ...wander, address: wander.address / BUS_BYTES, after: [COMMIT] } };
}

export interface SystemOnBoard extends OnBoard, BoardBuild {
  readonly card?: TestCard<Scene>;
}

/** `isStock`: the board's and the system's names say all that `scanout load` needs to know of the build. */
export async function systemOnBoard(
  system: string,
  board: Board,
  given: object,
  isStock: boolean,
): Promise<SystemOnBoard> {
  const fit = entryOf(system)?.onBoard;
  if (!fit)
    throw new InputError(
      `${system} cannot go on a board by itself; build a system, or a design of your own that has a screen`,
    );
  const { mode, ...build } = fitToBoard(system, board, given);
  const card = driverFor(system as Scene["system"]).testCard?.(mode, build.parameters);
  const placed = putOnBoard(system, fit.core(build.parameters), board, {
    pixelMHz: mode.clockMHz,
    baud: (build.parameters as { baud: number }).baud,
    identity: `${system} ${isStock ? board.name : "custom"}`,
    script: card && (await record(card, build)),
  });
  return { ...placed, ...build, card };
}
