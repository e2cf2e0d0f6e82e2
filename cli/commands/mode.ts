import type { Command } from "commander";
import { total, type Axis } from "../../hdl/video/mode.js";

const row = (cells: readonly (string | number)[]): string =>
  cells.map((cell, i) => (i === 0 ? String(cell).padEnd(10) : String(cell).padStart(9))).join("");

const axisRow = (name: string, axis: Axis): string =>
  row([name, axis.active, axis.front, axis.sync, axis.back, total(axis), axis.positive ? "+" : "-"]);

export function register(program: Command): void {
  program
    .command("mode")
    .description("print the timing of a video mode")
    .argument("<mode...>", "a name (640x480@60, 720p60), an X11 modeline, or the path of an EDID file")
    .option("--json", "print JSON")
    // A modeline that is not in quotes has flags, such as -vsync, that look like options.
    .allowUnknownOption()
    .action(async (words: string[], options: { json?: boolean }) => {
      const { describeMode } = await import("../../hdl/video/modes/index.js");
      const { resolveMode } = await import("../../sim/scene/mode.js");
      const { mode, notes } = resolveMode(words.join(" "));
      for (const note of notes) console.error(`scanout: ${note}`);
      const table = [
        `${describeMode(mode)}, pixel clock ${mode.clockMHz} MHz`,
        row(["", "active", "front", "sync", "back", "total", "polarity"]),
        axisRow("horizontal", mode.h),
        axisRow("vertical", mode.v),
      ];
      console.log(options.json ? JSON.stringify(mode, null, 2) : table.join("\n"));
    });
}
