// Finds the doc comment above a declaration in the TypeScript source, so that authors write it once.
import { readFileSync } from "node:fs";
import type { Site } from "../../hdl/core/errors.js";
import type { Declaration } from "../../hdl/core/netlist.js";
import { decodeText } from "../decode-text.js";
import { fill } from "./text.js";

export class DocComments {
  private readonly sources = new Map<string, string[]>();
  private readonly used = new Set<Site | string>();

  /** Each comment is given once a module: to the first member of a bundle, or the first turn of a loop. */
  startModule(module: Declaration): string[] {
    this.used.clear();
    return this.find(module, true);
  }

  above(declaration: Declaration): string[] {
    return this.find(declaration, false);
  }

  private find({ site, doc }: Declaration, isModule: boolean): string[] {
    if (this.used.has(site)) return [];
    this.used.add(site);
    const text = doc ?? this.fromSource(site, isModule);
    return text ? commentLines(text) : [];
  }

  private fromSource(site: Site, isModule: boolean): string | undefined {
    const frame = site.frames().next().value;
    if (!frame) return undefined;
    const lines = this.linesOf(frame.file);
    const endsComment = (index: number): boolean => lines[index]?.trimEnd().endsWith("*/") ?? false;
    let line = frame.line - 1;
    if (line >= lines.length) return undefined;
    if (/=>?$/.test(lines[line - 1]?.trimEnd() ?? "")) line--;
    // A module is usually made somewhere inside a function, and it is the function that has the comment.
    if (isModule && !endsComment(line - 1)) while (line > 0 && !/^\w/.test(lines[line])) line--;
    if (!endsComment(line - 1) || (!isModule && /^\w/.test(lines[line]))) return undefined;

    let start = line - 1;
    while (start > 0 && !lines[start].includes("/*")) start--;
    const key = `${frame.file}:${start}`;
    if (!lines[start].trimStart().startsWith("/**") || this.used.has(key)) return undefined;
    this.used.add(key);
    return lines
      .slice(start, line)
      .map((text) => text.replace(/\s*\*\/\s*$/, "").replace(/^\s*(\/\*\*|\*) ?/, ""))
      .join("\n");
  }

  private linesOf(file: string): string[] {
    if (!this.sources.has(file)) {
      let text = "";
      try {
        text = decodeText(readFileSync(file.replace(/^\/(?=[A-Za-z]:)/, "")));
      } catch {
        // A design made in a REPL or a bundle has no source to take comments from.
      }
      this.sources.set(file, text.split("\n"));
    }
    return this.sources.get(file)!;
  }
}

/** Any text as `//` lines that no tool takes for code or for a directive. */
function commentLines(text: string): string[] {
  return text
    .trim()
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .flatMap((line) => fill(line.replace(/[\p{Cc}\p{Bidi_Control}]/gu, " ").trimEnd(), 117, false))
    .map((line) =>
      line.replace(/^(\s*)(verilator|synopsys|synthesis|pragma|cadence|ambit|altera)/i, "$1- $2"),
    )
    .map((line) => `// ${line}`.replace(/[\s\\]+$/, ""));
}
