import { type Command, InvalidArgumentError } from "commander";
import type { LoadFlags } from "../load.js";

const wholeNumber = (least: number, most: number) => (text: string) => {
  const value = Number(text);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
};

export function register(program: Command): void {
  program
    .command("load")
    .description("send a scene to a running board over its serial port")
    .argument("<scene>", "a scene file")
    .requiredOption("--port <device>", "the serial device, such as /dev/ttyUSB1 or COM3")
    .option("--build <dir>", "the folder that the design was made in (default: ask the board)")
    .option("--baud <rate>", "default: the build's, or 1000000", wholeNumber(300, 12_000_000))
    .option("--timeout <seconds>", "give up after this long without progress", wholeNumber(1, 3600), 5)
    .action(async (file: string, flags: LoadFlags) => (await import("../load.js")).runLoad(file, flags));
}
