import { type Command, Option } from "commander";
import { onceOrWatching, watchOption } from "../options.js";
import type { SimulateFlags } from "../simulate.js";

const ENGINES = ["builtin", "verilator", "icarus"];

export function register(program: Command): void {
  const command = (name: string, description: string, engine: Option): Command =>
    program
      .command(name)
      .description(description)
      .argument("<scene>", "a scene file")
      .requiredOption("-o, --output <dir>", "the folder for the frames and the report")
      .addOption(engine)
      .option("--design <file>", "play the scene on a display of your own, from a .ts file")
      .option("--trace", "write the waveforms to trace.vcd")
      .addOption(
        new Option("--animation [format]", "join the frames into one file, with ffmpeg")
          .choices(["gif", "apng", "mp4"])
          .preset("gif"),
      )
      .addOption(watchOption());

  command(
    "sim",
    "simulate a scene and write its frames",
    new Option("--engine <name>", "the simulator").choices([...ENGINES, "model"]).default("builtin"),
  ).action((scene: string, flags: SimulateFlags) =>
    onceOrWatching(flags, async () => (await import("../simulate.js")).runSim(scene, flags)),
  );
  command(
    "cosim",
    "simulate a scene and check every pixel against the reference model",
    new Option("--engine <name>", "the simulator; by default Verilator, if it is installed").choices(ENGINES),
  )
    .option("--rtl <dir>", "run the Verilog in this folder as it stands")
    .action((scene: string, flags: Parameters<typeof import("../simulate.js").runCosim>[1]) =>
      onceOrWatching(flags, async () => (await import("../simulate.js")).runCosim(scene, flags)),
    );
}
