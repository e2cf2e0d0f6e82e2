// The link's worked example at 3200x2400: its traffic, and the memory that co-simulating it takes.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cosimulate } from "../../sim/harness/cosimulate.js";
import { workedExample } from "../hdl/systems/link/worked.js";

const folder = mkdtempSync(join(tmpdir(), "scanout-bench-"));
const put = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));
const { scene, share } = await workedExample({ put }, 4);
const { link, mismatches, clocksMHz } = await cosimulate(scene, { engine: "builtin" });
rmSync(folder, { recursive: true });

const { maxRSS, userCPUTime } = process.resourceUsage();
// The first frame also clears the panel. Each pair after it has three pictures, and lasts 1/30 s.
const pair = link.milliseconds[2] + link.milliseconds[3];
const verdict = (isMet) => (isMet ? "met" : "missed");
console.log(
  `link at 3200x2400, four frames, ${mismatches.length} wrong, in ${(userCPUTime / 1e6).toFixed(0)} CPU seconds\n` +
    `  ${link.words} words in ${link.packets} packets: 1/${(1 / share(link)).toFixed(2)} of whole screens, under 1/7.5: ${verdict(share(link) < 1 / 7.5)}\n` +
    `  two frames sent in ${pair.toFixed(1)} ms, with the link at ${clocksMHz.host} MHz and memory at ${clocksMHz.memory}, under 33.3: ${verdict(pair < 33.3)}\n` +
    `  ${(maxRSS / 2 ** 20).toFixed(2)} GB at most, under 2: ${verdict(maxRSS < 2 ** 21)}`,
);
