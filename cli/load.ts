// The work of `scanout load`.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { type BoardBuild, boardBuild } from "../gen/catalog/builds.js";
import { optionsOf } from "../gen/catalog/index.js";
import { MANIFEST } from "../gen/design.js";
import { InputError } from "../hdl/core/errors.js";
import { UART_DEFAULTS } from "../hdl/lib/host/uart-bridge.js";
import { playerOn } from "../sim/boards/build.js";
import type { Player } from "../sim/drivers/driver.js";
import { driverOf } from "../sim/drivers/index.js";
import { SerialHost } from "../sim/drivers/serial-host.js";
import { withSerialPort } from "../sim/drivers/serial-port.js";
import { loadScene, type Scene } from "../sim/scene/index.js";
import { readJson } from "../sim/scene/json.js";
import { endProgress, progress } from "./progress.js";

export interface LoadFlags {
  readonly port: string;
  readonly build?: string;
  readonly baud?: number;
  /** Seconds. */
  readonly timeout: number;
}

const manifest = z.object({
  design: z.string(),
  parameters: z.looseObject({ baud: z.number().optional() }),
  memoryMHz: z.number().positive().optional(),
});

function buildIn(folder: string, { system }: Scene): z.infer<typeof manifest> {
  const path = join(folder, MANIFEST);
  const mend = 'give the folder that "scanout gen" or "scanout build" wrote for this system';
  if (!existsSync(path)) throw new InputError(`--build ${folder}: there is no ${MANIFEST}; ${mend}`);
  const { data } = manifest.safeParse(readJson(path).value);
  if (!data) throw new InputError(`${path}: "design" and "parameters" do not describe a build; ${mend}`);
  if (data.design !== system)
    throw new InputError(`${path}: it is for "${data.design}", and the scene needs "${system}"; ${mend}`);
  try {
    optionsOf(system, data.parameters);
  } catch (error) {
    throw new InputError(`${path}: ${(error as Error).message}`);
  }
  return data;
}

/** The board in an identity, which is "SYSTEM" or "SYSTEM BOARD". */
function boardIn(identity: string, { file, system }: Scene): string {
  const [running, ...board] = identity.split(" ");
  if (running && running !== system)
    throw new InputError(`${file}: system: the scene needs "${system}", and the board runs "${running}"`);
  return board.join(" ");
}

function buildOn(board: string, { system }: Scene): BoardBuild {
  const build = board ? boardBuild(board, system) : { parameters: {} };
  if (!build) throw new InputError(`the build of ${system} on "${board}" is not known; give --build DIR`);
  if (!board) console.error(`note: assuming the default build of ${system}; for any other, give --build DIR`);
  return build;
}

const playerFor = (scene: Scene, build: BoardBuild): Player =>
  playerOn(scene, { ...build, parameters: optionsOf(scene.system, build.parameters) });

export async function runLoad(file: string, flags: LoadFlags): Promise<void> {
  if (!flags.port) throw new InputError("--port: give a serial device, such as /dev/ttyUSB1 or COM3");
  const scene = await loadScene(file);
  for (const note of scene.notes) console.error(`note: ${note}`);
  const streamed = driverOf(scene).streamedKey?.(scene);
  if (streamed)
    throw new InputError(`${scene.file}: ${streamed}: a serial port cannot feed a video input; use "host"`);
  const given = flags.build === undefined ? undefined : buildIn(flags.build, scene);
  let player = given && playerFor(scene, given);
  const baud = flags.baud ?? given?.parameters.baud ?? UART_DEFAULTS.baud;
  try {
    await withSerialPort(flags.port, baud, async (line) => {
      const began = line.now();
      let frame = 0;
      const sent = (): string => `${4 * host.written} bytes`;
      const host: SerialHost = await SerialHost.connect(line, {
        patience: 1000 * flags.timeout,
        onProgress: () => progress(`frame ${frame + 1} of ${scene.frames}: ${sent()}`),
      });
      const board = boardIn(host.identity, scene);
      player ??= playerFor(scene, buildOn(board, scene));
      for (; frame < scene.frames; frame++) await player.prepare(host, frame);
      await host.flush();
      endProgress();
      const seconds = ((line.now() - began) / 1000).toFixed(1);
      const retries = `${host.retries} ${host.retries === 1 ? "retry" : "retries"}`;
      console.log(`${host.identity || flags.port}: ${sent()} in ${seconds} s, ${retries}`);
    });
  } finally {
    await player?.close();
  }
}
