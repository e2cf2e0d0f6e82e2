// Which build of a system each board carries. A board's UART bridge gives both names, so `load` needs no build folder.
import type { Mode } from "../../hdl/video/mode.js";
import { type Board, stockBoard } from "../boards/board.js";
import { clocksOn } from "../boards/index.js";
import { entryOf, optionsOf } from "./index.js";

export interface BoardBuild {
  /** The system's options, where they are not the catalogue's defaults. */
  readonly parameters: object;
  /** The memory clock, so that a scene that it cannot carry is refused. */
  readonly memoryMHz?: number;
}

/** The build that suits a board, with `given` laid over it. */
export function fitToBoard(system: string, board: Board, given: object = {}): BoardBuild & { mode: Mode } {
  const { mode } = optionsOf(system, given) as { mode: Mode };
  const room = { luts: board.capacity.luts, memoryWords: board.memory.words, mode };
  const parameters = optionsOf(system, { ...entryOf(system)!.onBoard!.options(room), ...given });
  const chosen = (parameters as { mode: Mode }).mode;
  const { pixel, memory = pixel } = clocksOn(board, chosen.clockMHz).rates;
  // The PLL's pixel clock is not quite the mode's, and it is the ratio that counts.
  return { parameters, mode: chosen, memoryMHz: Number(((memory * chosen.clockMHz) / pixel).toFixed(3)) };
}

export function boardBuild(name: string, system: string): BoardBuild | undefined {
  const board = stockBoard(name);
  return board && entryOf(system)?.onBoard && fitToBoard(system, board);
}
