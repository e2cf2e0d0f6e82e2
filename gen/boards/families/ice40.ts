import { bitsFor, type Builder, constant, InputError, type Value } from "../../../hdl/core/index.js";
import { following } from "../../../hdl/lib/counter.js";
import type { Board } from "../board.js";
import {
  cell,
  clocksOf,
  type Family,
  inRange,
  isNear,
  lines,
  nearest,
  NETLIST,
  ROUTING,
  upTo,
} from "../family.js";

/** The phase detector's rates at which FILTER_RANGE steps up. */
const FILTER_STEPS = [17, 26, 44, 66, 101];

export function ice40Pll(inputMHz: number, wanted: number) {
  const settings = upTo(0, 15).flatMap((DIVR) =>
    upTo(0, 127).flatMap((DIVF) =>
      upTo(1, 6).flatMap((DIVQ) => {
        const detector = inputMHz / (DIVR + 1);
        const vco = detector * (DIVF + 1);
        const MHz = vco / 2 ** DIVQ;
        const isLegal =
          inRange(inputMHz, 10, 133) && detector >= 10 && inRange(vco, 533, 1066) && inRange(MHz, 16, 275);
        return isLegal
          ? {
              MHz,
              DIVR,
              DIVF,
              DIVQ,
              FILTER_RANGE: 1 + FILTER_STEPS.filter((step) => detector >= step).length,
            }
          : [];
      }),
    ),
  );
  return nearest(settings, wanted);
}

function placePll(
  m: Builder,
  { clock }: Board,
  oscillator: Value,
  pll: NonNullable<ReturnType<typeof ice40Pll>>,
) {
  const parameters = {
    FEEDBACK_PATH: "SIMPLE",
    DIVR: constant(pll.DIVR, 4),
    DIVF: constant(pll.DIVF, 7),
    DIVQ: constant(pll.DIVQ, 3),
    FILTER_RANGE: constant(pll.FILTER_RANGE, 3),
  };
  const [type, reference] = clock.pllPad ? ["SB_PLL40_PAD", "PACKAGEPIN"] : ["SB_PLL40_CORE", "REFERENCECLK"];
  const inputs = { [reference]: oscillator, RESETB: 1, BYPASS: 0 } as const;
  const { PLLOUTGLOBAL, LOCK } = cell(m, "pll", type, inputs, ["PLLOUTGLOBAL", "LOCK"], { parameters });
  return { pixel: PLLOUTGLOBAL, locked: LOCK };
}

/** A second PLL would take the input path of a pin, and on the boards at hand those pins are in use. */
function divide(m: Builder, oscillator: Value, by: number): Value {
  if (by === 1) return oscillator;
  const divided = m.within(m.domain("oscillator", { clock: oscillator }), () => {
    const phase = m.reg("phase", bitsFor(by - 1), { init: 0 });
    phase.set(following(phase, by));
    return m.stage("divided", phase.lt(Math.floor(by / 2)), { init: 0 });
  });
  return cell(m, "buffer", "SB_GB", { USER_SIGNAL_TO_GLOBAL_BUFFER: divided }, ["GLOBAL_BUFFER_OUTPUT"])
    .GLOBAL_BUFFER_OUTPUT;
}

export const ice40: Family = {
  clocking(board, pixelMHz) {
    const { clock, memory } = board;
    const needsPll = !isNear(clock.MHz, pixelMHz);
    const pll = needsPll ? ice40Pll(clock.MHz, pixelMHz) : undefined;
    if (needsPll && !pll) return undefined;
    if (pll && clock.pllPad && memory.MHz)
      throw new InputError(
        `${board.name}: memory.MHz: the PLL takes the oscillator's pad for itself; leave this key out`,
      );
    const by = memory.MHz && Math.ceil(clock.MHz / memory.MHz);
    return {
      rates: { pixel: pll?.MHz ?? clock.MHz, ...(by ? { memory: clock.MHz / by } : {}) },
      build: (m, oscillator) => ({
        ...(pll ? placePll(m, board, oscillator, pll) : { pixel: oscillator, locked: constant(1, 1) }),
        ...(by ? { memory: divide(m, oscillator, by) } : {}),
      }),
    };
  },
  ddr: (m, name, OUTPUT_CLK, D_OUT_0, D_OUT_1) =>
    cell(m, name, "SB_IO", { OUTPUT_CLK, D_OUT_0, D_OUT_1 }, ["PACKAGE_PIN"], {
      parameters: { PIN_TYPE: constant(0b010000, 6) },
    }).PACKAGE_PIN,
  files: ({ top, pins, rates, board }) => ({
    [`${top}.pcf`]: lines(
      pins.map(([port, pin]) => `set_io ${port === "uart_rx" ? "-pullup yes " : ""}${port} ${pin}`),
      "",
      "# nextpnr times each clock alone, and lists the longest path of each crossing in its log.",
      [...(board.clock.pllPad ? [] : [["oscillator", board.clock.MHz]]), ...clocksOf(rates)].map(
        ([net, MHz]) => `set_frequency ${net} ${MHz}`,
      ),
    ),
  }),
  synthesis: ({ top, board }) => `synth_ice40 ${board.memory.kind === "spram" ? "-spram " : ""}-top ${top}`,
  steps: ({ top, board }) => [
    {
      command:
        `nextpnr-ice40 --${board.device} --package ${board.package} --json ${NETLIST} --pcf ${top}.pcf --asc ${top}.asc --report ${ROUTING} --seed 1 -q -l nextpnr.log`.split(
          " ",
        ),
      makes: [`${top}.asc`, ROUTING, "nextpnr.log"],
    },
    { command: ["icepack", `${top}.asc`, `${top}.bin`], makes: [`${top}.bin`] },
  ],
  sizes: { luts: { SB_LUT4: 1 }, rams: { SB_RAM40_4K: 1 } },
};
