import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("init")
    .description("start a project with one module, one test and one scene")
    .argument("[dir]", "the project's folder; no file in it is replaced", ".")
    .action(async (folder: string) => (await import("../init.js")).runInit(folder));
}
