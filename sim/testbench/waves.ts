// Waveforms as text, to read in a snapshot or a diff.
import type { Simulation } from "../engines/engine.js";
import type { Pin } from "./pins.js";

export class Waves {
  private readonly columns: bigint[][] = [];

  constructor(private readonly pins: readonly Pin[]) {}

  /** Adds a column. */
  sample(simulation: Simulation): void {
    this.columns.push(this.pins.map(({ net }) => simulation.get(net.name)));
  }

  /** A row for each port and a column for each clock. Wider ports show their value where it changes. */
  toString(): string {
    const labels = this.columns.map((column, time) =>
      column.map((bits, row) => {
        const pin = this.pins[row];
        const isShown = pin.net.node.width > 1 && bits !== this.columns[time - 1]?.[row];
        return isShown ? `|${pin.decode(bits)}` : "";
      }),
    );
    const width = labels.flat().reduce((widest, label) => Math.max(widest, label.length), 2);
    const margin = this.pins.reduce((widest, { net }) => Math.max(widest, net.name.length), 0);
    const rows = this.pins.map(({ net }, row) => {
      const cells = this.columns.map((column, time) =>
        net.node.width > 1 ? labels[time][row].padEnd(width) : (column[row] ? "‾" : "_").repeat(width),
      );
      return `${net.name.padEnd(margin)} ${cells.join("")}`.trimEnd();
    });
    return rows.join("\n");
  }
}
