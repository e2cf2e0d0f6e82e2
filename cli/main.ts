import { readdirSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { InputError } from "../hdl/core/errors.js";

const BAD_INPUT = 2;

const program = new Command("scanout")
  .description("Display controllers described in TypeScript and compiled to Verilog")
  .exitOverride();

// Each command imports its machinery inside its action, so that start-up pays for one command only.
const folder = new URL("commands/", import.meta.url);
const commands = await Promise.all(
  readdirSync(folder)
    .filter((file) => file.endsWith(".ts"))
    .sort()
    .map((file) => import(new URL(file, folder).href) as Promise<{ register(program: Command): void }>),
);
for (const command of commands) command.register(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else if (error instanceof InputError || (error instanceof Error && "syscall" in error)) {
    console.error(`scanout: ${error.message}`);
    process.exitCode = BAD_INPUT;
  } else {
    throw error;
  }
}
