// A design on a board, as the files that the tools need.
import type { Module } from "../../hdl/core/index.js";
import { InputError } from "../../hdl/core/index.js";
import { UART_DEFAULTS } from "../../hdl/lib/host/uart-bridge.js";
import { type Board, pinsOf } from "./board.js";
import { ecp5 } from "./families/ecp5.js";
import { gowin } from "./families/gowin.js";
import { ice40 } from "./families/ice40.js";
import { xilinx7 } from "./families/xilinx7.js";
import {
  type Clocking,
  clockingFor,
  type Family,
  lines,
  NETLIST,
  type Project,
  type Step,
} from "./family.js";
import { boardLogic, type Logic, type LogicOptions } from "./logic.js";
import { boardTop } from "./top.js";

export const FAMILIES: Readonly<Record<Board["family"], Family>> = { ice40, ecp5, gowin, xilinx7 };

export interface OnBoard {
  readonly board: Board;
  readonly top: Module;
  /** All of `top` but the vendor's cells. */
  readonly logic: Logic;
  readonly rates: Clocking["rates"];
}

export const clocksOn = (board: Board, pixelMHz: number): Clocking =>
  clockingFor(FAMILIES[board.family], board, pixelMHz);

export function putOnBoard(
  name: string,
  core: Module,
  board: Board,
  {
    pixelMHz,
    baud = UART_DEFAULTS.baud,
    ...options
  }: { pixelMHz: number; baud?: number } & Pick<LogicOptions, "identity" | "script">,
): OnBoard {
  // A design with one clock runs wholly on the pixel clock.
  const MHz = core.netlist.domains.size > 1 ? board.memory.MHz : undefined;
  const clocking = clocksOn({ ...board, memory: { ...board.memory, MHz } }, pixelMHz);
  const { rates } = clocking;
  const logic = boardLogic(core, board, { ...options, baud, rates });
  const top = boardTop(
    `${name}_${board.name}`.replaceAll("-", "_"),
    logic,
    board,
    FAMILIES[board.family],
    clocking,
  );
  return { board, top, logic, rates };
}

export function projectOf({ board, top, rates }: OnBoard, verilog: readonly string[]): Project {
  const named = pinsOf(board);
  const pins = top.netlist.ports.flatMap(({ name }) =>
    named[name].map((pin, bit) => [named[name].length > 1 ? `${name}[${bit}]` : name, pin] as const),
  );
  for (const [port, pin] of pins) {
    const [first] = pins.find(([, other]) => other === pin)!;
    if (first !== port)
      throw new InputError(`${board.name}: pin ${pin} is given to both ${first} and ${port}`);
  }
  return { board, top: top.name, verilog, pins, rates };
}

export const synthesisStep: Step = {
  command: ["yosys", "-q", "-l", "yosys.log", "-s", "synthesis.ys"],
  makes: [NETLIST, "yosys.log"],
};

/** The constraints and the scripts. */
export function projectFiles(project: Project): Record<string, string> {
  const family = FAMILIES[project.board.family];
  const steps = [...(family.standalone ? [] : [synthesisStep]), ...family.steps(project)];
  return {
    ...family.files(project),
    "synthesis.ys": lines(
      project.verilog.map((file) => `read_verilog ${file}`),
      family.synthesis(project).split("; "),
      `write_json ${NETLIST}`,
    ),
    "build.sh": lines(
      "#!/bin/sh",
      `# Makes ${steps.at(-1)!.makes.at(-1)} from the files beside this one. Missed timing fails.`,
      "set -e",
      'cd "$(dirname "$0")"',
      steps.map(({ command }) => command.join(" ")),
    ),
  };
}
