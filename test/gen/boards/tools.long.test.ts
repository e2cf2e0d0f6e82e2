// As near to a board as simulation gets: the synthesised netlist, and a bitstream turned back into Verilog.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { findTool } from "../../../gen/tools.js";
import { blackBox, module } from "../../../hdl/core/index.js";
import { parseMode } from "../../../hdl/video/modes/index.js";
import { systemOnBoard } from "../../../sim/boards/build.js";
import { loadBoard } from "../../../sim/boards/file.js";
import { scanout } from "../../cli/run.js";
import { scratch } from "../../sim/media/fixtures.js";
import { expectTestCard, SMALL_MODE } from "./pins.js";

const { folder, put } = scratch();
const small = ["--param", `mode=${SMALL_MODE}`];
const run = (cwd, tool, ...args) => execFileSync(tool, args, { cwd, encoding: "utf8", maxBuffer: 1 << 28 });

function build(name, board, ...flags) {
  const out = join(folder, name);
  expect(scanout("build", "overlay", "--board", board, "-o", out, ...flags)).toMatchObject({
    status: 0,
    stderr: "",
  });
  return { out, report: JSON.parse(readFileSync(join(out, "report.json"), "utf8")) };
}

/** Runs Verilog of iCE40 cells in place of a top. The PLL passes its input on, so the oscillator is the pixel clock. */
async function expectCardFrom(verilog, { top, card }, engine) {
  const library = readFileSync(
    join(dirname(realpathSync(findTool("yosys"))), "../share/yosys/ice40/cells_sim.v"),
    "utf8",
  );
  const pll = `module plain_pll #(parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0)
    (input PACKAGEPIN, RESETB, BYPASS, output PLLOUTGLOBAL, LOCK);
    assign {PLLOUTGLOBAL, LOCK} = {PACKAGEPIN, RESETB}; endmodule`;
  const text = [
    "`define NO_ICE40_DEFAULT_ASSIGNMENTS",
    // Verilator has no floating inputs, and the netlist leaves none.
    library.replace(" || CLOCK_ENABLE === 1'bz", ""),
    pll,
    verilog.replace("SB_PLL40_PAD", "plain_pll"),
  ];
  const rtl = dirname(put(`${top.name}/gates.v`, text.join("\n")));
  const standIn = module(
    top.name,
    top.ports,
    (io, m) => void m.instance("gates", blackBox("gates", top.ports), io),
  );
  await expectTestCard(standIn, card, { engine, clock: "oscillator", rtl });
}

test("the iCEBreaker build ends in a bitstream, and its netlist shows the model's frames", async () => {
  const { out, report } = build("icebreaker", "icebreaker");
  expect(statSync(join(out, "overlay_icebreaker.bin")).size).toBeGreaterThan(100_000);
  expect(report).toMatchObject({
    clocks: { pixel: { requiredMHz: expect.closeTo(25.125, 2), achievedMHz: expect.any(Number) } },
    cells: { SB_SPRAM256KA: 4, SB_PLL40_PAD: 1 },
  });
  run(
    out,
    "yosys",
    "-q",
    "-p",
    "read_json netlist.json; splitnets; opt_clean -purge; write_verilog -noattr gates.v",
  );
  const placed = await systemOnBoard("overlay", loadBoard("icebreaker"), {}, true);
  await expectCardFrom(readFileSync(join(out, "gates.v"), "utf8"), placed, "verilator");
});

test("build.sh alone makes a bitstream with no PLL which, unpacked, shows the model's frames", async () => {
  const pins = {
    red: "A1 A2 A5 A6",
    green: "A7 A9 A10 A11",
    blue: "A15 A16 B1 B2",
    hsync: "B3",
    vsync: "B4",
    de: "B5",
    clock: "B6",
  };
  const keys = {
    clock: { pin: "J3", MHz: 25 },
    memory: { kind: "block-ram", words: 256 },
    video: { kind: "rgb", pins },
  };
  const board = put("plain.json", JSON.stringify({ extends: "olimex-hx8k", ...keys }));
  const { out } = build("plain", board, ...small, "--sources-only");
  mkdirSync(join(out, "elsewhere"));
  run(join(out, "elsewhere"), "../build.sh");
  run(out, "iceunpack", "overlay_plain.bin", "unpacked.asc");
  // icebox_vlog reads no options in a pin file.
  const pinFile = readFileSync(join(out, "overlay_plain.pcf"), "utf8").replaceAll(" -pullup yes", "");
  const flags = ["-s", "-c", "-n", "overlay_plain", "-d", "ct256", "-p", put("plain.pcf", pinFile)];
  const verilog = run(out, "icebox_vlog", ...flags, "unpacked.asc");
  await expectCardFrom(
    verilog,
    await systemOnBoard("overlay", loadBoard(board), { mode: parseMode(SMALL_MODE) }, false),
    "icarus",
  );
});

test.each([
  ["ulx3s", { EHXPLLL: 1, ODDRX1F: 5 }],
  ["tang-nano-9k", { rPLL: 1, CLKDIV: 1, ODDR: 4, ELVDS_OBUF: 4 }],
  ["arty-a7", { MMCME2_BASE: 1 }],
])("%s goes through Yosys for its family", (board, cells) => {
  const lean = ["filter=nearest", "videoWords=1024"].flatMap((pair) => ["--param", pair]);
  expect(build(board, board, ...small, ...lean).report.cells).toMatchObject(cells);
});

test("a design that is too large, or too slow, is refused and leaves nothing", () => {
  const design = put(
    "slow.ts",
    `import { connect, module, output } from "scanout";
    export default module("slow", { screen: output({ hsync: 1, vsync: 1, de: 1, red: 8, green: 8, blue: 8 }) }, (io, m) => {
      const count = m.reg("count", 200, { reset: 0 });
      count.set(count.add(1));
      connect(io.screen, { hsync: count.msb(), vsync: 0, de: 0, red: 0, green: 0, blue: 0 });
    });`,
  );
  const attempt = (board) =>
    scanout("build", design, "--board", board, "-o", join(folder, "slow"), "--param", "mode=720p60");
  expect(attempt("icebreaker")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/misses timing: the pixel clock needs 73\.5\d MHz[^]*carry chain/),
  });
  expect(
    attempt(put("tiny.json", '{ "extends": "icebreaker", "capacity": { "luts": 100, "rams": 0 } }')),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/does not fit: it needs \d+ LUTs, and up5k has 100/),
  });
  expect(() => statSync(join(folder, "slow"))).toThrow();
});
