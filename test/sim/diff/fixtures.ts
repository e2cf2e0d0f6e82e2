import { compare, type CompareOptions } from "../../../sim/diff/index.js";

/** The files of a design by name, or the text of its only one. */
export type Design = string | Record<string, string>;
export type Edit = readonly [from: string | RegExp, to: string];

const filesOf = (design: Design) => Object.entries(typeof design === "string" ? { "m.v": design } : design);

/** Makes each edit in every file where it applies. One that applies nowhere is the test's own mistake. */
export function edited(design: Design, ...edits: Edit[]): Record<string, string> {
  let files = filesOf(design);
  for (const [from, to] of edits) {
    const next = files.map(([name, text]): [string, string] => [name, text.replace(from, to)]);
    if (next.every(([, text], index) => text === files[index][1])) throw new Error(`${from} is nowhere`);
    files = next;
  }
  return Object.fromEntries(files);
}

export const compared = (before: Design, after: Design, options?: CompareOptions) =>
  compare(
    Object.entries({ before, after }).map(([label, design]) => ({ label, files: new Map(filesOf(design)) })),
    options,
  );

/** What `--prove` says of one module after some edits. */
export async function judged(design: Design, edits: Edit[], name = "m", timeout = 3) {
  const { modules } = await compared(design, edited(design, ...edits), { prove: true, timeout });
  return modules.find((module) => module.name === name)!;
}
