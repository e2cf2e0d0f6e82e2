import { type Command, Option } from "commander";
import type { DiffFlags } from "../diff.js";
import { clockCount, seconds } from "../options.js";

export function register(program: Command): void {
  program
    .command("diff")
    .description("review an RTL change: what moved, whether it matters, what it costs")
    .argument("[old]", "a folder of Verilog or a git revision", "HEAD")
    .argument("[new]", "the same; by default the working tree")
    .option("--path <dir>", "the part of a repository to compare; by default gen/rtl, or else all")
    .option("--prove", "prove each changed module equivalent, or find a difference")
    .option("--depth <clocks>", "how far the search for a difference is exhaustive", clockCount, 64)
    .option("--timeout <seconds>", "for each run of a solver", seconds, 30)
    .option(
      "--reset <port=level>",
      "a reset whose name does not say so; may be repeated",
      (text, all: string[] = []) => [...all, text],
    )
    .option("--cost", "LUTs, flip-flops, RAMs and MHz, before and after")
    .option("--scene <file>", "play a scene on both, and compare the frames")
    .addOption(
      new Option("--engine <name>", "for --scene; by default Verilator if it is installed").choices([
        "verilator",
        "icarus",
      ]),
    )
    .addOption(new Option("--json", "print JSON").conflicts(["markdown", "html"]))
    .addOption(new Option("--markdown", "print Markdown, for a pull request").conflicts("html"))
    .option("--html", "print one self-contained page")
    .option("-o, --output <dir>", "also write every format, the VCD files and the frames here")
    .action(async (before: string, after: string | undefined, flags: DiffFlags) =>
      (await import("../diff.js")).runDiff(before, after, flags),
    );
}
