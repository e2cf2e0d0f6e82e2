import type { Command } from "commander";
import type { LoadFlags } from "../load.js";
import { seconds, wholeNumber } from "../options.js";

export function register(program: Command): void {
  program
    .command("load")
    .description("send a scene to a running board over its serial port")
    .argument("<scene>", "a scene file")
    .requiredOption("--port <device>", "the serial device, such as /dev/ttyUSB1 or COM3")
    .option("--build <dir>", "the folder that the design was made in (default: ask the board)")
    .option("--baud <rate>", "default: the build's, or 1000000", wholeNumber(300, 12_000_000))
    .option("--timeout <seconds>", "give up after this long without progress", seconds, 5)
    .action(async (file: string, flags: LoadFlags) => (await import("../load.js")).runLoad(file, flags));
}
