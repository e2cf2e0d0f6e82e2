import type { Command } from "commander";
import type { BuildFlags } from "../build.js";
import { parameterOption, seconds } from "../options.js";

export function register(program: Command): void {
  program
    .command("build")
    .description("write a board's sources, constraints and script and, where the tools exist, its bitstream")
    .argument("<design>", "a system, a scene file or a .ts file")
    .requiredOption("--board <board>", "a board from `scanout list`, or a board file")
    .requiredOption("-o, --output <dir>", "the folder to write to")
    .addOption(parameterOption())
    .option("--sources-only", "run no tool")
    .option("--timeout <seconds>", "for each tool", seconds, 3600)
    .action(async (design: string, flags: BuildFlags) =>
      (await import("../build.js")).runBuild(design, flags),
    );
}
