import { constant, InputError } from "../../../hdl/core/index.js";
import {
  cell,
  clocksOf,
  crossingsOf,
  type Family,
  inRange,
  lines,
  nearest,
  NETLIST,
  ROUTING,
  upTo,
} from "../family.js";

const OUTPUT_DIVIDERS = [2, 4, 8, 16, 32, 48, 64, 80, 96, 112, 128];
const CELLS = "vendor_cells.vh";

/** Yosys 0.23 does not know these two. A newer one replaces them with its own. */
const DECLARATIONS = lines(
  "(* blackbox *) module CLKDIV (input HCLKIN, RESETN, CALIB, output CLKOUT);",
  '  parameter DIV_MODE = "2";',
  "endmodule",
  "(* blackbox *) module ELVDS_OBUF (input I, output O, OB);",
  "endmodule",
);

function gowinPll(inputMHz: number, wanted: number) {
  const settings = upTo(0, 63).flatMap((IDIV_SEL) =>
    upTo(0, 63).flatMap((FBDIV_SEL) => {
      const detector = inputMHz / (IDIV_SEL + 1);
      const MHz = detector * (FBDIV_SEL + 1);
      const ODIV_SEL = OUTPUT_DIVIDERS.find((divider) => inRange(MHz * divider, 400, 900));
      return ODIV_SEL && inRange(detector, 3, 400) ? { MHz, IDIV_SEL, FBDIV_SEL, ODIV_SEL } : [];
    }),
  );
  return nearest(settings, wanted);
}

export const gowin: Family = {
  clocking({ name, clock, memory, video, package: DEVICE }, pixelMHz) {
    if (memory.MHz)
      throw new InputError(
        `${name}: memory.MHz: on Gowin parts memory runs on the pixel clock; leave this key out`,
      );
    const pll = gowinPll(clock.MHz, 5 * pixelMHz);
    if (!pll) return undefined;
    const { MHz, ...dividers } = pll;
    return {
      rates: { pixel: MHz / 5, ...(video.kind === "dvi" ? { serial: MHz } : {}) },
      build(m, CLKIN) {
        const [four, six] = [constant(0, 4), constant(0, 6)];
        const inputs = {
          CLKIN,
          CLKFB: 0,
          RESET: 0,
          RESET_P: 0,
          FBDSEL: six,
          IDSEL: six,
          ODSEL: six,
          PSDA: four,
          FDLY: four,
          DUTYDA: four,
        } as const;
        const parameters = { FCLKIN: String(clock.MHz), DEVICE, ...dividers };
        const { CLKOUT, LOCK } = cell(m, "pll", "rPLL", inputs, ["CLKOUT", "LOCK"], { parameters });
        const fifth = cell(m, "fifth", "CLKDIV", { HCLKIN: CLKOUT, RESETN: LOCK, CALIB: 0 }, ["CLKOUT"], {
          parameters: { DIV_MODE: "5" },
        });
        return { pixel: fifth.CLKOUT, serial: CLKOUT, locked: LOCK };
      },
    };
  },
  ddr: (m, name, CLK, D0, D1) => cell(m, name, "ODDR", { CLK, TX: 0, D0, D1 }, ["Q0"]).Q0,
  pair(m, name, I) {
    const { O, OB } = cell(m, name, "ELVDS_OBUF", { I }, ["O", "OB"]);
    return { p: O, n: OB };
  },
  drivesN: true,
  files: ({ top, pins, rates, board }) => ({
    [CELLS]: DECLARATIONS,
    [`${top}.cst`]: lines(
      pins.flatMap(([port, pin]) => [
        `IO_LOC "${port}" ${pin};`,
        `IO_PORT "${port}" ${/^video_[pn]/.test(port) ? "PULL_MODE=NONE" : "IO_TYPE=LVCMOS33"};`,
      ]),
    ),
    [`${top}.sdc`]: lines(
      "// For Gowin's own tools.",
      `create_clock -name oscillator -period ${(1000 / board.clock.MHz).toFixed(3)} [get_ports {oscillator}]`,
      clocksOf(rates).map(
        ([net, MHz]) => `create_clock -name ${net} -period ${(1000 / MHz).toFixed(3)} [get_nets {${net}}]`,
      ),
      crossingsOf(rates).map(
        ({ from, to, ns }) => `set_max_delay -from [get_clocks {${from}}] -to [get_clocks {${to}}] ${ns}`,
      ),
    ),
  }),
  synthesis: ({ top }) => `read_verilog ${CELLS}; synth_gowin -top ${top}`,
  steps: ({ top, board, rates }) => [
    {
      command:
        `nextpnr-himbaechel --device ${board.device} --vopt family=${board.package} --vopt cst=${top}.cst --json ${NETLIST} --write routed.json --freq ${Math.ceil(rates.pixel)} --report ${ROUTING} -q -l nextpnr.log`.split(
          " ",
        ),
      makes: ["routed.json", ROUTING, "nextpnr.log"],
    },
    { command: ["gowin_pack", "-d", board.package, "-o", `${top}.fs`, "routed.json"], makes: [`${top}.fs`] },
  ],
  sizes: {
    luts: { LUT1: 1, LUT2: 1, LUT3: 1, LUT4: 1, ALU: 1, RAM16SDP4: 6 },
    rams: { SP: 1, SPX9: 1, SDP: 1, SDPX9: 1, DP: 1, DPX9: 1, SDPB: 1, SDPX9B: 1, DPB: 1, DPX9B: 1 },
  },
};
