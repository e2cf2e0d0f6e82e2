import { type Command, Option } from "commander";
import { clockCount, parameterOption, seconds } from "../options.js";
import type { ProveFlags } from "../prove.js";

export function register(program: Command): void {
  program
    .command("prove")
    .description("prove a design's assertions and reach its covers")
    .argument("<design>", "a block that has a proof, or a .ts file")
    .option("-o, --output <dir>", "the folder for the VCD files of failures", "out/prove")
    .addOption(parameterOption())
    .addOption(
      new Option("--engine <name>", "auto is ABC, then z3 for what it leaves open")
        .choices(["auto", "abc", "z3"])
        .default("auto"),
    )
    .option("--depth <clocks>", "how far a bounded check, and z3's induction, look", clockCount, 20)
    .option("--bounded", "do only the bounded check, and pass on it")
    .option("--timeout <seconds>", "for each run of an engine", seconds, 60)
    .option("--streams", "also prove that the design's streams keep the stream rule")
    .option("--trace", "also write a VCD file for each cover")
    .action(async (name: string, flags: ProveFlags) => (await import("../prove.js")).runProve(name, flags));
}
