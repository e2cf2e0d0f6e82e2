import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("list")
    .description("list the systems, blocks, boards and modes")
    .action(async () => {
      const [{ CATALOG }, { boardNames, stockBoard }, { describeMode, NAMED_MODES }] = await Promise.all([
        import("../../gen/catalog/index.js"),
        import("../../gen/boards/board.js"),
        import("../../hdl/video/modes/index.js"),
      ]);
      const line = (kind: string, name: string, text: string): void =>
        console.log(`${kind.padEnd(7)}${name.padEnd(17)} ${text}`);
      for (const [kind, entries] of Object.entries(CATALOG)) {
        for (const [name, { summary, defaults }] of Object.entries(entries)) {
          const parameters = Object.entries(defaults).map(
            ([key, value]) => `${key}=${key === "mode" ? "640x480@60" : String(value)}`,
          );
          line(kind, name, parameters.length ? `${summary} (${parameters.join(" ")})` : summary);
        }
      }
      for (const name of boardNames()) line("board", name, stockBoard(name)!.summary);
      for (const { name, standard, mode } of NAMED_MODES)
        line("mode", name, `${describeMode(mode)}, ${mode.clockMHz} MHz (${standard})`);
    });
}
