// Which build of a system each board carries. A board's UART bridge gives both names, so `load` needs no build folder.

export interface BoardBuild {
  /** The system's options, where they are not the catalogue's defaults. */
  readonly parameters: object;
  /** The memory clock, so that a scene that it cannot carry is refused. */
  readonly memoryMHz?: number;
}

/** By board, and then by system. */
const BUILDS = new Map<string, ReadonlyMap<string, BoardBuild>>();

export const boardBuild = (board: string, system: string): BoardBuild | undefined =>
  BUILDS.get(board)?.get(system);
