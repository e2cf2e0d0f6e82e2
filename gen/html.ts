const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

export class Html {
  constructor(readonly markup: string) {}
}

type Part = Html | string | number | false | undefined | readonly Part[];

function render(part: Part): string {
  if (part instanceof Html) return part.markup;
  if (typeof part === "object") return part.map(render).join("");
  return part === false || part === undefined
    ? ""
    : String(part).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** A template in which every value stays text, unless it came from another such template. */
export const html = (strings: TemplateStringsArray, ...parts: readonly Part[]): Html =>
  new Html(strings.reduce((markup, next, index) => markup + render(parts[index - 1]) + next));

export const pngFigure = (caption: string, png: Uint8Array): Html =>
  html`<figure>
    <img alt="${caption}" src="data:image/png;base64,${Buffer.from(png).toString("base64")}" />
    <figcaption>${caption}</figcaption>
  </figure>`;

const STYLE = `
:root { color-scheme: light dark; --good: light-dark(#1a7f37, #56d364); --bad: light-dark(#cf222e, #ff7b72); }
body { font: 15px/1.5 system-ui, sans-serif; margin: 2rem; }
th, td { text-align: left; padding: 0.1rem 1.5rem 0.1rem 0; vertical-align: top; }
.good { color: var(--good); } .bad { color: var(--bad); }
.pictures { display: flex; flex-wrap: wrap; gap: 1rem; }
figure { margin: 0; flex: 1 1 20rem; }
img { width: 100%; image-rendering: pixelated; outline: 1px solid #8886; }
`;

/** One file with nothing to fetch and no script. */
export const page = (title: string, body: Html, style = ""): string =>
  html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; img-src data:; style-src 'unsafe-inline'"
        />
        <title>${title}</title>
        ${new Html(`<style>${STYLE}${style}</style>`)}
      </head>
      <body>
        ${body}
      </body>
    </html>`.markup;
