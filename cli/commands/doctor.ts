import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("doctor")
    .description("say which tools are installed, and how to get the rest")
    .option("--json", "print JSON")
    .action(async (flags: { json?: boolean }) => (await import("../doctor.js")).runDoctor(flags));
}
