import { later } from "../../../hdl/core/index.js";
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

/** The sources differ on the phase detector's least rate; this keeps to the stricter. */
function ecp5Pll(inputMHz: number, wanted: number, times: number) {
  const settings = upTo(1, 128).flatMap((CLKI_DIV) =>
    upTo(1, 80).flatMap((CLKFB_DIV) => {
      const detector = inputMHz / CLKI_DIV;
      const MHz = detector * CLKFB_DIV;
      const CLKOP_DIV = Math.max(Math.round(600 / MHz), Math.ceil(400 / MHz));
      const vco = MHz * CLKOP_DIV;
      const isLegal = inRange(detector, 10, 400) && inRange(MHz, 10 * times, 400) && inRange(vco, 400, 800);
      return isLegal ? { MHz, vco, CLKI_DIV, CLKFB_DIV, CLKOP_DIV } : [];
    }),
  );
  return nearest(settings, wanted * times);
}

export const ecp5: Family = {
  clocking({ clock, memory, video }, pixelMHz) {
    // The fed-back output runs at five times the pixel clock even with no DVI, for its finer steps.
    const pll = ecp5Pll(clock.MHz, pixelMHz, 5);
    if (!pll) return undefined;
    const { MHz, vco, ...dividers } = pll;
    const memoryDivider = Math.min(128, Math.ceil(vco / (memory.MHz ?? MHz / 5)));
    const secondary = (output: string, divider: number) => ({
      [`${output}_ENABLE`]: "ENABLED",
      [`${output}_DIV`]: divider,
      [`${output}_CPHASE`]: Math.floor(pll.CLKOP_DIV / 2),
    });
    const parameters = {
      FEEDBK_PATH: "CLKOP",
      ...dividers,
      ...secondary("CLKOP", pll.CLKOP_DIV),
      ...secondary("CLKOS", 5 * pll.CLKOP_DIV),
      ...(memory.MHz ? secondary("CLKOS2", memoryDivider) : {}),
    };
    const attributes = {
      ICP_CURRENT: "12",
      LPF_RESISTOR: "8",
      MFG_ENABLE_FILTEROPAMP: "1",
      MFG_GMCREF_SEL: "2",
    };
    return {
      rates: {
        pixel: MHz / 5,
        ...(memory.MHz ? { memory: vco / memoryDivider } : {}),
        ...(video.kind === "dvi" ? { serial: MHz } : {}),
      },
      build(m, CLKI) {
        const idle = [
          "RST",
          "STDBY",
          "PLLWAKESYNC",
          "ENCLKOP",
          "PHASESEL0",
          "PHASESEL1",
          "PHASEDIR",
          "PHASESTEP",
          "PHASELOADREG",
        ];
        const inputs = {
          CLKI,
          CLKFB: later,
          ...Object.fromEntries(idle.map((name) => [name, 0 as const])),
        } as const;
        const pins = cell(m, "pll", "EHXPLLL", inputs, ["CLKOP", "CLKOS", "CLKOS2", "LOCK"], {
          parameters,
          attributes,
        });
        pins.CLKFB.set(pins.CLKOP);
        return { pixel: pins.CLKOS, memory: pins.CLKOS2, serial: pins.CLKOP, locked: pins.LOCK };
      },
    };
  },
  ddr: (m, name, SCLK, D0, D1) => cell(m, name, "ODDRX1F", { SCLK, RST: 0, D0, D1 }, ["Q"]).Q,
  pair: (_m, _name, p) => ({ p }),
  files: ({ top, pins, rates, board }) => ({
    [`${top}.lpf`]: lines(
      pins.flatMap(([port, pin]) => {
        const standard = port.startsWith("video_p") ? "LVCMOS33D DRIVE=4" : "LVCMOS33";
        const more = port.startsWith("sdram")
          ? " SLEWRATE=FAST"
          : port === "button"
            ? ` PULLMODE=${board.button!.pressed ? "DOWN" : "UP"}`
            : "";
        return [`LOCATE COMP "${port}" SITE "${pin}";`, `IOBUF PORT "${port}" IO_TYPE=${standard}${more};`];
      }),
      "",
      `FREQUENCY PORT "oscillator" ${board.clock.MHz} MHZ;`,
      clocksOf(rates).map(([net, MHz]) => `FREQUENCY NET "${net}" ${MHz} MHZ;`),
      "",
      "# For Diamond. nextpnr times each clock alone, and lists the longest path of each crossing in its log.",
      crossingsOf(rates).map(
        ({ from, to, ns }) => `MAXDELAY FROM CLKNET "${from}" TO CLKNET "${to}" ${ns} NS DATAPATH_ONLY;`,
      ),
    ),
  }),
  synthesis: ({ top }) => `synth_ecp5 -top ${top}`,
  steps: ({ top, board }) => [
    {
      command:
        `nextpnr-ecp5 --${board.device} --package ${board.package} --json ${NETLIST} --lpf ${top}.lpf --textcfg ${top}.config --report ${ROUTING} -q -l nextpnr.log`.split(
          " ",
        ),
      makes: [`${top}.config`, ROUTING, "nextpnr.log"],
    },
    { command: ["ecppack", `${top}.config`, `${top}.bit`], makes: [`${top}.bit`] },
  ],
  sizes: { luts: { LUT4: 1, CCU2C: 2, TRELLIS_DPR16X4: 6 }, rams: { DP16KD: 1, PDPW16KD: 1 } },
};
