import { later, type Value } from "../../../hdl/core/index.js";
import { cell, crossingsOf, type Family, inRange, lines, nearest, upTo } from "../family.js";

/** The limits are those of the slowest speed grade. Only the multiplier is fractional, so every output divides whole. */
function mmcm(inputMHz: number, wanted: number, times: number) {
  const settings = upTo(1, Math.floor(inputMHz / 10)).flatMap((divider) =>
    upTo(2, 64, 0.125).flatMap((multiplier) => {
      const vco = (inputMHz / divider) * multiplier;
      const output = times * Math.round(vco / wanted / times);
      const isLegal = inputMHz / divider <= 450 && inRange(vco, 600, 1200) && inRange(output, 1, 128);
      return isLegal ? { MHz: vco / output, vco, divider, multiplier, output } : [];
    }),
  );
  return nearest(settings, wanted);
}

export const xilinx7: Family = {
  clocking({ clock, memory, video }, pixelMHz) {
    const isSerial = video.kind === "dvi";
    const pll = mmcm(clock.MHz, pixelMHz, isSerial ? 5 : 1);
    if (!pll) return undefined;
    const dividers = {
      pixel: pll.output,
      ...(memory.MHz ? { memory: Math.min(128, Math.ceil(pll.vco / memory.MHz)) } : {}),
      ...(isSerial ? { serial: pll.output / 5 } : {}),
    };
    const outputs = Object.entries(dividers).map(([name, divider], index) => ({
      name,
      divider,
      pin: `CLKOUT${index + 1}`,
    }));
    const each = <T>(make: (output: (typeof outputs)[number]) => T) =>
      Object.fromEntries(outputs.map((output) => [output.name, make(output)])) as { pixel: T };
    const parameters = {
      CLKIN1_PERIOD: Number((1000 / clock.MHz).toFixed(3)),
      DIVCLK_DIVIDE: pll.divider,
      CLKFBOUT_MULT_F: pll.multiplier,
      ...Object.fromEntries(outputs.map(({ pin, divider }) => [`${pin}_DIVIDE`, divider])),
    };
    return {
      rates: each(({ divider }) => pll.vco / divider),
      build(m, CLKIN1) {
        const inputs = { CLKIN1, CLKFBIN: later, RST: 0, PWRDWN: 0 } as const;
        const pins = cell(
          m,
          "pll",
          "MMCME2_BASE",
          inputs,
          ["CLKFBOUT", "LOCKED", ...outputs.map(({ pin }) => pin)],
          { parameters },
        );
        pins.CLKFBIN.set(pins.CLKFBOUT);
        return {
          ...each<Value>(({ name, pin }) => cell(m, `${name}_buffer`, "BUFG", { I: pins[pin] }, ["O"]).O),
          locked: pins.LOCKED,
        };
      },
    };
  },
  ddr: (m, name, C, D1, D2) =>
    cell(m, name, "ODDR", { C, CE: 1, R: 0, S: 0, D1, D2 }, ["Q"], {
      parameters: { DDR_CLK_EDGE: "SAME_EDGE" },
    }).Q,
  pair(m, name, I) {
    const { O, OB } = cell(m, name, "OBUFDS", { I }, ["O", "OB"]);
    return { p: O, n: OB };
  },
  drivesN: true,
  files({ top, verilog, pins, rates, board }) {
    const clock = (net: string): string =>
      `[get_clocks -of_objects [get_pins ${net.replace(/_clk$/, "_buffer")}/O]]`;
    return {
      [`${top}.xdc`]: lines(
        "set_property CFGBVS VCCO [current_design]",
        "set_property CONFIG_VOLTAGE 3.3 [current_design]",
        pins.map(
          ([port, pin]) =>
            `set_property -dict {PACKAGE_PIN ${pin} IOSTANDARD ${/^video_[pn]/.test(port) ? "TMDS_33" : "LVCMOS33"}} [get_ports {${port}}]`,
        ),
        "",
        `create_clock -name oscillator -period ${(1000 / board.clock.MHz).toFixed(3)} [get_ports oscillator]`,
        crossingsOf(rates).map(
          ({ from, to, ns }) => `set_max_delay -datapath_only -from ${clock(from)} -to ${clock(to)} ${ns}`,
        ),
        "set_property ASYNC_REG TRUE [get_cells -hierarchical -filter {NAME =~ *_meta_reg*}]",
      ),
      "build.tcl": lines(
        verilog.map((file) => `read_verilog ${file}`),
        `read_xdc ${top}.xdc`,
        `synth_design -top ${top} -part ${board.device}`,
        "opt_design",
        "place_design",
        "route_design",
        "report_timing_summary -file timing.txt",
        'if {[get_property SLACK [get_timing_paths]] < 0} { error "Timing is missed: see timing.txt." }',
        `write_bitstream -force ${top}.bit`,
      ),
    };
  },
  synthesis: ({ top }) => `synth_xilinx -flatten -top ${top}`,
  steps: ({ top }) => [
    {
      command: "vivado -mode batch -nojournal -source build.tcl".split(" "),
      makes: ["timing.txt", `${top}.bit`],
    },
  ],
  standalone: true,
  sizes: {
    luts: { LUT1: 1, LUT2: 1, LUT3: 1, LUT4: 1, LUT5: 1, LUT6: 1, RAM32M: 4, RAM64M: 4 },
    rams: { RAMB18E1: 1, RAMB36E1: 2 },
  },
};
