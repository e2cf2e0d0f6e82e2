// Finds the designs in a tree of files, the modules in each, and the text that each module's meaning rests on.
import { posix } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import { MANIFEST } from "../design.js";

/** Text by relative path, with `/` between folders. */
export type Files = ReadonlyMap<string, string>;

export const isSource = (path: string): boolean => /\.s?v$/i.test(path);

/** A source or a header. */
export const isVerilog = (path: string): boolean => /\.s?vh?$/i.test(path);

/** A register map or a manifest, which no Verilog reads. */
export const isDescription = (path: string): boolean => /\.(svd|json)$/.test(path);

export interface ModuleText {
  readonly file: string;
  readonly line: number;
  /** With the comments and directives above it. */
  readonly text: string;
  /** The modules of the design that it places. */
  readonly children: readonly string[];
  /** What it takes from elsewhere, by file: macros, packages, includes and memory contents. */
  readonly context: Files;
}

const NAME = String.raw`\\\S+|[A-Za-z_][\w$]*`;
const TOKENS = /\/\/[^\n]*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|\\\S+/g;
const blank = (text: string): string => text.replace(/[^\n]/g, " ");

/** The same length, with comments and strings blanked. */
const codeOf = (text: string): string =>
  text.replace(TOKENS, (token) => (token[0] === "\\" ? token : blank(token)));

/** The last part of each string in a text that may name a file. */
export const filesNamedIn = (text: string): string[] =>
  (text.match(TOKENS) ?? []).flatMap((token) => (token[0] === '"' ? posix.basename(token.slice(1, -1)) : []));

function spansIn(text: string): { name: string; start: number; end: number }[] {
  const spans: ReturnType<typeof spansIn> = [];
  let open: { name: string; start: number } | undefined;
  const marks = new RegExp(
    String.raw`\\\S+|(?<![\w$])(?:(?:macro)?module\s+(?:(?:automatic|static)\s+)?(${NAME})|(endmodule))(?![\w$])`,
    "g",
  );
  for (const { 0: whole, 1: name, 2: closes, index } of codeOf(text).matchAll(marks)) {
    if (name) open ??= { name: name.replace(/^\\/, ""), start: index };
    if (!closes || !open) continue;
    spans.push({ ...open, end: index + whole.length });
    open = undefined;
  }
  // Yosys says what is wrong with a module that never ends.
  return open ? [...spans, { ...open, end: text.length }] : spans;
}

/** What a file can give to modules besides its own: all of a header, and otherwise its macros and what is between modules. */
function sharedPart(path: string, text: string): string {
  if (!isSource(path)) return text;
  const spans = spansIn(text);
  const inside = spans.some(({ start, end }) => /`(define|undef)\b/.test(codeOf(text.slice(start, end))));
  if (inside || spans.length === 0) return text;
  const between = [...spans, { start: text.length }].map(({ start }, at) =>
    text.slice(spans[at - 1]?.end ?? 0, start),
  );
  const bare = between.join("\n").replace(TOKENS, (token) => (token[0] === "/" ? "" : token));
  return bare
    .split("\n")
    .filter((line) => line.trim() !== "" && !/^\s*`default_nettype\b/.test(line))
    .join("\n");
}

function contextOf(file: string, text: string, shared: Files): Files {
  const context = new Map<string, string>();
  const waiting = [text];
  for (const reader of waiting) {
    const [words, named] = [new Set(codeOf(reader).match(/[\w$]+/g)), filesNamedIn(reader)];
    // Where a parameter or a macro names the file, it may be any.
    const readsAnyData = /\$readmem[bh]\s*\(\s*[^\s,]/.test(codeOf(reader));
    for (const [path, part] of shared) {
      if (context.has(path)) continue;
      const offered = isVerilog(path) ? codeOf(part) : "";
      const macros = [...offered.matchAll(/`(?:define|undef)\s+(\w+)/g)].map(([, name]) => name);
      const isGlobal =
        isSource(path) &&
        /\b(package|typedef|parameter|localparam|function|interface)\b|`include/.test(offered);
      if (
        path === file ||
        isGlobal ||
        (readsAnyData && !isVerilog(path) && !isDescription(path)) ||
        named.includes(posix.basename(path)) ||
        macros.some((name) => words.has(name))
      ) {
        context.set(path, part);
        waiting.push(part);
      }
    }
  }
  return context;
}

/**
 * The code that some tools read and others do not, each piece after what hides it. Include guards hide nothing, and
 * what is only for FORMAL is no hardware.
 */
export function conditionalCode(text: string): (readonly [condition: string, code: string])[] {
  const pieces: [string, string][] = [];
  const open: (string | undefined)[] = [];
  const marks =
    /(?:\/\/|\/\*)\s*(?:synthesis|synopsys|pragma)\s+translate_(off|on)\b|`(ifn?def|elsif)\s+(\w+)|`endif\b/g;
  const bare = text.replace(TOKENS, (token) =>
    token[0] === "/" && !/translate_o/.test(token) ? " " : token,
  );
  const found = [...bare.matchAll(marks)];
  found.forEach(({ 0: mark, 1: translate, 2: directive, 3: macro, index }, at) => {
    const code = bare.slice(index, found.at(at + 1)?.index);
    if (mark === "`endif" || translate === "on" || directive === "elsif") open.pop();
    const isGuard =
      directive === "ifndef" && new RegExp(`^\\s*\`define\\s+${macro}\\b`).test(code.slice(mark.length));
    if (directive) open.push(isGuard || macro === "FORMAL" ? undefined : `\`${directive} ${macro}`);
    if (translate === "off") open.push("translate_off");
    const condition = open.find(Boolean);
    if (condition) pieces.push([condition, code.replace(/\s+/g, " ")]);
  });
  return pieces;
}

export function modulesOf(files: Files, what: string): Map<string, ModuleText> {
  const found = new Map<string, Pick<ModuleText, "file" | "line" | "text">>();
  for (const [file, text] of files) {
    const spans = isVerilog(file) ? spansIn(text) : [];
    spans.forEach(({ name, end }, index) => {
      const earlier = found.get(name);
      if (earlier && earlier.file !== file)
        throw new InputError(
          `${what}: both ${earlier.file} and ${file} define the module ${name}; remove one`,
        );
      const start = index ? spans[index - 1].end + Number(text[spans[index - 1].end] === "\n") : 0;
      const own = text.slice(start, index === spans.length - 1 ? undefined : end).trimEnd();
      // `ifdef may choose among several of one name.
      found.set(name, {
        file,
        line: text.slice(0, start).split("\n").length,
        ...earlier,
        text: `${earlier?.text ?? ""}${own}\n`,
      });
    });
  }
  const shared = new Map(
    [...files].map(([path, text]) => [path, sharedPart(path, text)] as const).filter(([, part]) => part),
  );
  const placed = new RegExp(String.raw`(${NAME})(?=\s*#|\s+(?:${NAME})\s*[([])`, "g");
  return new Map(
    [...found].map(([name, module]) => {
      const context = contextOf(module.file, module.text, shared);
      const code = codeOf([module.text, ...context.values()].join("\n"));
      // A macro can place a module in any way, so there every mention counts.
      const mentions = code.match(/`define/.test(code) ? new RegExp(NAME, "g") : placed) ?? [];
      const children = new Set(mentions.map((word) => word.replace(/^\\/, "")));
      return [
        name,
        { ...module, context, children: [...children].filter((child) => child !== name && found.has(child)) },
      ];
    }),
  );
}

/**
 * The files of each design in two trees, by its folder. A folder with a manifest is a design. The rest is one more,
 * unless it defines a module twice: then each of its folders is.
 */
export function designsIn(trees: readonly Files[]): Map<string, Files[]> {
  const folderOf = (path: string): string => posix.dirname(path);
  const paths = trees.flatMap((tree) => [...tree.keys()]);
  const generated = paths.filter((path) => posix.basename(path) === MANIFEST).map(folderOf);
  const sourceFolders = new Set(paths.filter(isSource).map(folderOf));
  const roots = new Set(generated.filter((folder) => sourceFolders.has(folder)));
  const clashes = trees.some((tree) => {
    const loose = [...tree].filter(([path]) => isSource(path) && !roots.has(folderOf(path)));
    const names = loose.flatMap(([, text]) => [...new Set(spansIn(text).map(({ name }) => name))]);
    return new Set(names).size < names.length;
  });
  const designOf = (path: string): string => (clashes || roots.has(folderOf(path)) ? folderOf(path) : ".");
  const folders = [...new Set(paths.filter(isSource).map(designOf))].sort();
  /** Any design may include a header, or read data, from any folder. */
  const belongs = (path: string, folder: string): boolean =>
    isSource(path) || isDescription(path) ? designOf(path) === folder : true;
  return new Map(
    folders.map((folder) => [
      folder,
      trees.map((tree) => new Map([...tree].filter(([path]) => belongs(path, folder)))),
    ]),
  );
}
