// Whole designs on the iCE40 boards, through `scanout build`. Systems can be named as arguments.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { scanout } from "../cli/run.js";

const TARGETS = [
  { system: "overlay", board: "icebreaker", MHz: 40, cells: 4000 },
  { system: "overlay", board: "olimex-hx8k", MHz: 74.25 },
  { system: "compositor", board: "olimex-hx8k", MHz: 25.175 },
  { system: "viewports", board: "olimex-hx8k", MHz: 25.175 },
  { system: "link", board: "olimex-hx8k", MHz: 25.175 },
  { system: "drawing", board: "olimex-hx8k", MHz: 33 },
];

const wanted = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "scanout-bench-"));
for (const { system, board, MHz, cells } of TARGETS) {
  if (wanted.length > 0 && !wanted.includes(system)) continue;
  const { status, stderr } = scanout("build", system, "--board", board, "-o", folder);
  if (status !== 0) {
    console.log(`${system} on ${board}: missed\n${stderr}`);
    continue;
  }
  const { clocks, utilization } = JSON.parse(readFileSync(join(folder, "report.json"), "utf8"));
  const { ICESTORM_LC: logic, ICESTORM_RAM: rams } = utilization;
  const isMet = clocks.pixel.achievedMHz >= MHz && logic.used <= (cells ?? logic.available);
  const memory = clocks.memory ? `, memory ${clocks.memory.achievedMHz.toFixed(1)} MHz` : "";
  console.log(
    `${system} on ${board}: ${logic.used} cells (at most ${cells ?? logic.available}), ${rams.used} RAMs, ` +
      `pixel ${clocks.pixel.achievedMHz.toFixed(1)} MHz (at least ${MHz})${memory}: ${isMet ? "met" : "missed"}`,
  );
  if (clocks.pixel.achievedMHz < MHz) console.log(clocks.pixel.criticalPath);
}
rmSync(folder, { recursive: true });
