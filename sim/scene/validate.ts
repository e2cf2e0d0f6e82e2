import { z } from "zod";
import { suggestion } from "../media/suggestion.js";
import type { SceneContext } from "./context.js";

const LONGEST_QUOTE = 60;
const TYPES: Record<string, string> = {
  int: "a whole number",
  number: "a number",
  string: "text in quotes",
  boolean: "true or false",
  array: "a list in [ ]",
  tuple: "a list in [ ]",
  record: "an object in { }",
  object: "an object in { }",
};

export function quote(value: unknown): string {
  const start = typeof value === "string" || Array.isArray(value) ? value.slice(0, LONGEST_QUOTE) : value;
  const text = typeof value === "number" ? String(value) : JSON.stringify(start);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
}

/** The message for a value that is missing or is not what `wanted` describes. */
export const mustBe = (wanted: string, input: unknown): string =>
  input === undefined ? `missing; add it as ${wanted}` : `must be ${wanted}, not ${quote(input)}`;

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "unrecognized_keys": {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      const [key] = issue.keys;
      return `unknown key ${quote(key)}${suggestion(key, known) ?? `; the keys here are ${known.join(", ")}`}`;
    }
    case "invalid_value": {
      const choices = issue.values.map(quote).join(", ");
      if (issue.values.length === 1) return mustBe(choices, issue.input);
      const near = typeof issue.input === "string" ? suggestion(issue.input, issue.values.map(String)) : "";
      return mustBe(`one of ${choices}`, issue.input) + (near ?? "");
    }
    case "invalid_type":
      return mustBe(TYPES[issue.expected] ?? issue.expected, issue.input);
    default:
      return undefined;
  }
}

/** The value as the schema reads it, or a refusal that names one fault. */
export function validate<T>(schema: z.ZodType<T>, value: unknown, context: SceneContext): T {
  const result = schema.safeParse(value, { error: explain });
  if (result.success) return result.data;
  // A misspelt key also makes the right one missing, and is the better thing to report.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  throw context.refusal(
    issue.path,
    issue.message,
    issue.code === "unrecognized_keys" ? issue.keys[0] : undefined,
  );
}
