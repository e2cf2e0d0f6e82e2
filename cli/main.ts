import { readdirSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { InputError } from "../hdl/core/errors.js";
import { endProgress } from "./progress.js";

const CHECK_FAILED = 1;
const BAD_INPUT = 2;

/** A message may quote a user's file, whose control codes a terminal would obey. */
function complain({ message }: Error): void {
  const shown = (code: string): string => `\\x${code.charCodeAt(0).toString(16).padStart(2, "0")}`;
  console.error(`scanout: ${message.replace(/[^\P{Cc}\n\t]/gu, shown)}`);
}

// A reader such as `head` may close the pipe before we have finished.
process.stdout.on("error", () => process.exit());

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
  endProgress();
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else if (error instanceof InputError || (error instanceof Error && "syscall" in error)) {
    complain(error);
    process.exitCode = BAD_INPUT;
  } else if (error instanceof Error && error.name === "CheckFailure") {
    complain(error);
    process.exitCode = CHECK_FAILED;
  } else {
    throw error;
  }
}
