import type { Command } from "commander";
import { onceOrWatching, parameterOption, watchOption } from "../options.js";

interface GenFlags {
  readonly output: string;
  readonly param?: string[];
  readonly watch?: boolean;
}

async function runGen(name: string, flags: GenFlags): Promise<void> {
  const [{ resolveDesign }, { writeDesign }, { Output }] = await Promise.all([
    import("../design.js"),
    import("../../gen/design.js"),
    import("../../gen/output.js"),
  ]);
  const design = await resolveDesign(name, flags.param);
  const files = await Output.into(flags.output, (output) => writeDesign(output, design));
  console.log(`${design.top.name}: ${files.size} files in ${flags.output}`);
}

export function register(program: Command): void {
  program
    .command("gen")
    .description("write a design's Verilog, register maps and manifest")
    .argument("<design>", "a system, a block, a scene file or a .ts file")
    .requiredOption("-o, --output <dir>", "the folder to write to")
    .addOption(parameterOption())
    .addOption(watchOption())
    .action((name: string, flags: GenFlags) => onceOrWatching(flags, () => runGen(name, flags)));
}
