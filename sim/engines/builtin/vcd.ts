// Writes every named signal of a design as a Value Change Dump.
import { closeSync, openSync, writeFileSync } from "node:fs";
import { type Net, netsOf } from "../../../hdl/core/netlist.js";
import { clockPortsOf, type Scope } from "../plan.js";
import { writingTrace } from "../trace.js";
import { readBits } from "./compile.js";

export interface Traced {
  readonly scope: Scope;
  readonly net: Net;
}

export const tracedIn = (scopes: readonly Scope[]): Traced[] =>
  scopes.flatMap((scope) =>
    [...clockPortsOf(scope.module), ...netsOf(scope.module)].flatMap((net) =>
      net.pin ? [] : { scope, net },
    ),
  );

function identifier(number: number): string {
  const rest = Math.floor(number / 94);
  return String.fromCharCode(33 + (number % 94)) + (rest ? identifier(rest - 1) : "");
}

export class VcdWriter {
  private readonly file: number;
  private readonly signals: { code: string; index: number; width: number; last: Uint32Array }[];
  private text = "$timescale 1ps $end\n";
  private time = -1;

  /** `indices` are the places of the signals in `memory`. */
  constructor(
    private readonly path: string,
    top: Scope,
    traced: readonly Traced[],
    indices: readonly number[],
    private readonly memory: Uint32Array,
  ) {
    const declared = new Map<Scope, string>();
    this.signals = traced.map(({ scope, net }, number) => {
      const [code, { width }] = [identifier(number), net.node];
      const name = width > 1 ? `${net.name} [${width - 1}:0]` : net.name;
      const line = `$var ${net.register ? "reg" : "wire"} ${width} ${code} ${name} $end\n`;
      declared.set(scope, (declared.get(scope) ?? "") + line);
      return { code, index: indices[number], width, last: new Uint32Array(Math.ceil(width / 32)) };
    });
    const declare = (name: string, scope: Scope): void => {
      this.text += `$scope module ${name} $end\n${declared.get(scope) ?? ""}`;
      for (const [instance, child] of scope.children) declare(instance.name, child);
      this.text += "$upscope $end\n";
    };
    declare(top.module.name, top);
    this.text += "$enddefinitions $end\n";
    this.file = writingTrace(path, () => openSync(path, "w"));
  }

  /** Writes what has changed in memory since the last call. */
  sample(time: number): void {
    const { memory } = this;
    let changes = "";
    for (const { code, index, width, last } of this.signals) {
      let changed = this.time < 0;
      for (let limb = 0; limb < last.length; limb++) {
        changed ||= last[limb] !== memory[index + limb];
        last[limb] = memory[index + limb];
      }
      if (!changed) continue;
      const bits = (width <= 32 ? last[0] : readBits(memory, index, width)).toString(2);
      changes += width === 1 ? `${bits}${code}\n` : `b${bits} ${code}\n`;
    }
    if (this.time < 0) changes = `$dumpvars\n${changes}$end\n`;
    this.text += time > this.time ? `#${time}\n${changes}` : changes;
    this.time = time;
    if (this.text.length > 1 << 18) this.flush();
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.file);
    }
  }

  private flush(): void {
    const { text } = this;
    this.text = "";
    writingTrace(this.path, () => writeFileSync(this.file, text));
  }
}
