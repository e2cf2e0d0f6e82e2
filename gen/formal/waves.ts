// A run of a few steps as a Value Change Dump.

export interface Wave {
  /** Scopes, then the name. */
  readonly path: readonly string[];
  readonly width: number;
  /** Binary digits for each step. */
  readonly values: readonly string[];
  /** A clock: where its value is 1 it has a rising edge at the end of the step. */
  readonly pulses?: boolean;
}

/** A step lasts 10 ns. */
export function toVcd(waves: readonly Wave[]): string {
  const lines = ["$timescale 1ns $end"];
  const plain = (name: string): string => name.replace(/[^\w.[\]]/g, "_");
  const declare = (members: readonly (readonly [number, Wave])[], depth: number): void => {
    for (const [code, { path, width }] of members) {
      const range = width > 1 ? ` [${width - 1}:0]` : "";
      if (path.length === depth + 1)
        lines.push(`$var wire ${width} s${code} ${plain(path[depth])}${range} $end`);
    }
    const deeper = members.filter(([, { path }]) => path.length > depth + 1);
    for (const scope of new Set(deeper.map(([, { path }]) => path[depth]))) {
      lines.push(`$scope module ${plain(scope)} $end`);
      declare(
        deeper.filter(([, { path }]) => path[depth] === scope),
        depth + 1,
      );
      lines.push("$upscope $end");
    }
  };
  declare([...waves.entries()], 0);
  lines.push("$enddefinitions $end");

  const shown: string[] = [];
  const halves = 2 * (waves[0]?.values.length ?? 0);
  for (let half = 0; half <= halves; half++) {
    lines.push(`#${5 * half}`);
    waves.forEach(({ width, values, pulses }, code) => {
      const value = pulses ? (half % 2 ? "0" : (values[half / 2 - 1] ?? "0")) : values.at(half >> 1);
      if (value === undefined || value === shown[code]) return;
      shown[code] = value;
      lines.push(width > 1 ? `b${value} s${code}` : `${value}s${code}`);
    });
  }
  return `${lines.join("\n")}\n#${5 * halves + 5}\n`;
}
