// A report as plain text in a few shapes, written out for a terminal, Markdown or HTML. The text never becomes markup.
import { type Html, html, page, pngFigure } from "../../gen/html.js";

export type Tone = "good" | "bad";

export type Block =
  | { readonly kind: "heading"; readonly level: 1 | 2 | 3; readonly text: string; readonly tone?: Tone }
  | { readonly kind: "text"; readonly text: string; readonly tone?: Tone }
  /** The first row is the heading. */
  | { readonly kind: "table"; readonly rows: readonly (readonly string[])[] }
  | { readonly kind: "diff"; readonly lines: readonly string[] }
  /** Only a page shows these. */
  | { readonly kind: "pictures"; readonly pngs: Readonly<Record<string, Uint8Array>> };

/** Characters that would steer a terminal, break a line or turn the text round are spelled out. */
export const visible = (text: string): string =>
  text.replace(
    /(?!\t)[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

const toneOf = (line: string): Tone | "dim" | undefined =>
  (({ "+": "good", "-": "bad", "@": "dim", "=": "dim" }) as const)[line[0]];

const ANSI = { good: 32, bad: 31, dim: 36, bold: 1 };

export function toTerminal(blocks: readonly Block[], coloured: boolean): string {
  const paint = (text: string, style?: keyof typeof ANSI): string =>
    coloured && style ? `\x1b[${ANSI[style]}m${text}\x1b[0m` : text;
  const lines = (block: Block): string[] => {
    if (block.kind === "pictures") return [];
    if (block.kind === "diff") return block.lines.map((line) => `  ${paint(visible(line), toneOf(line))}`);
    if (block.kind === "text") return [`  ${paint(visible(block.text), block.tone)}`];
    if (block.kind === "heading")
      return [...(block.level > 1 ? [""] : []), paint(paint(visible(block.text), block.tone), "bold")];
    const rows = block.rows.map((row) => row.map(visible));
    const widths = rows[0].map((_, column) =>
      rows.reduce((widest, row) => Math.max(widest, row[column].length), 0),
    );
    return rows.map((row, index) =>
      paint(
        `  ${row.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd(),
        index ? undefined : "dim",
      ),
    );
  };
  return `${blocks.flatMap(lines).join("\n")}\n`;
}

/** A pull request's comment holds 65,536 characters. */
const MARKDOWN = { linesOfOneDiff: 200, charactersOfAllDiffs: 40_000 };

/** An underscore within a word is no markup. The word joiner keeps a host from making mentions and links. */
const inline = (text: string): string =>
  visible(text)
    .replace(/[\\`*[\]<>&|~#!$]|(?<![A-Za-z\d])_|_(?![A-Za-z\d])|^[-+=]/g, "\\$&")
    .replace(/[@#]|:(?=\/\/|\w+:)|(?<=www)(?=\.)/gi, "$&&#8288;");

export function toMarkdown(blocks: readonly Block[]): string {
  let room = MARKDOWN.charactersOfAllDiffs;
  const lines = (block: Block): string[] => {
    if (block.kind === "pictures") return [];
    if (block.kind === "heading") return [`${"#".repeat(block.level + 1)} ${inline(block.text)}`];
    if (block.kind === "text") return [inline(block.text)];
    if (block.kind === "table") {
      const [head, ...body] = block.rows.map((row) => row.map(inline));
      return [head, head.map(() => "---"), ...body].map((row) => `| ${row.join(" | ")} |`);
    }
    const shown = block.lines
      .slice(0, MARKDOWN.linesOfOneDiff)
      .map(visible)
      .filter((line) => (room -= line.length + 1) > 0);
    const longestRun = (shown.join("\n").match(/`+/g) ?? []).reduce(
      (most, run) => Math.max(most, run.length),
      2,
    );
    const fence = "`".repeat(longestRun + 1);
    const rest = block.lines.length - shown.length;
    return [`${fence}diff`, ...shown, ...(rest ? [`... ${rest} more lines`] : []), fence];
  };
  return `${blocks
    .map((block) => lines(block).join("\n"))
    .filter(Boolean)
    .join("\n\n")}\n`;
}

const STYLE = `
h1, h2, h3, p, td { overflow-wrap: anywhere; }
h3 { margin-top: 2rem; }
table { border-collapse: collapse; margin: 0.75rem 0; font-variant-numeric: tabular-nums; }
th { border-bottom: 1px solid #8886; }
.diff { font: 13px/1.45 ui-monospace, monospace; border: 1px solid #8886; overflow-x: auto; }
.diff div { white-space: pre; padding: 0 0.5rem; min-width: max-content; }
.diff .good { background: #2da44e22; } .diff .bad { background: #cf222e22; } .diff .dim { background: #8882; }
`;

function markup(block: Block): Html {
  if (block.kind === "pictures")
    return html`<div class="pictures">
      ${Object.entries(block.pngs).map(([caption, png]) => pngFigure(caption, png))}
    </div>`;
  if (block.kind === "diff")
    return html`<div class="diff">
      ${block.lines.map((line) => html`<div class="${toneOf(line)}">${visible(line)}</div>`)}
    </div>`;
  if (block.kind === "table") {
    const cells = (row: readonly string[], index: number): Html[] =>
      row.map(visible).map((cell) => (index ? html`<td>${cell}</td>` : html`<th>${cell}</th>`));
    return html`<table>
      ${block.rows.map(
        (row, index) =>
          html`<tr>
            ${cells(row, index)}
          </tr>`,
      )}
    </table>`;
  }
  const tag = block.kind === "heading" ? `h${block.level}` : "p";
  return html`<${tag} class="${block.tone}">${visible(block.text)}</${tag}>`;
}

export const toHtml = (title: string, blocks: readonly Block[]): string =>
  page(visible(title), html`${blocks.map(markup)}`, STYLE);
