import { z } from "zod";
import type { Mode } from "../../hdl/video/mode.js";
import { MAX_CLOCK_MHZ } from "../../hdl/video/modes/index.js";
import type { Colour, Size } from "../media/picture.js";
import type { SceneContext } from "./context.js";
import { resolveMode } from "./mode.js";
import { validate } from "./validate.js";
import { colour, expecting, whole } from "./values.js";

export const MAX_FRAMES = 1_000_000;

export const clockRate = z
  .number(expecting(`a rate in MHz, above 0 and at most ${MAX_CLOCK_MHZ}`))
  .positive()
  .max(MAX_CLOCK_MHZ);
const clock = clockRate.optional();

const commonKeys = {
  $schema: z.string().optional().describe("The JSON Schema by which an editor completes this file."),
  mode: z
    .string(expecting('a name such as "640x480@60", a modeline or the path of an EDID file'))
    .min(1)
    .default("640x480@60")
    .describe("A name such as 640x480@60 or 720p60, an X11 modeline, or the path of an EDID file."),
  frames: whole(1, MAX_FRAMES).default(1).describe("How many frames to show."),
  background: colour.prefault("#000000").describe("What shows where nothing else does."),
  clocks: z
    .strictObject({ host: clock, memory: clock, decoder: clock })
    .default({})
    .describe("Clock rates in MHz. The pixel clock comes from the mode."),
};

/** What every system's scene has. */
export interface CommonScene<Name extends string = string> {
  readonly system: Name;
  /** For messages: the scene's path, or `scene` if it was built in code. */
  readonly file: string;
  readonly mode: Mode;
  readonly frames: number;
  readonly background: Colour;
  /** In MHz. The driver chooses those that are left out. */
  readonly clocks: { readonly host?: number; readonly memory?: number; readonly decoder?: number };
  /** Things to tell the user that are not errors, such as an EDID's fallback. */
  readonly notes: readonly string[];
}

export const screenOf = ({ mode }: CommonScene): Size => ({ width: mode.h.active, height: mode.v.active });

/** Frames a second. */
export function screenRate({ mode }: CommonScene): number {
  const [across, down] = [mode.h, mode.v].map(
    ({ active, front, sync, back }) => active + front + sync + back,
  );
  return (mode.clockMHz * 1e6) / (across * down);
}

/** A count under `hardware`: the one given, which must reach `needed`, or else at least `usual`. */
export function hardwareCount(
  key: string,
  given: number | undefined,
  { needed, usual }: { needed: number; usual: number },
  context: SceneContext,
): number {
  if (given !== undefined && given < needed)
    throw context.refusal(
      ["hardware", key],
      `is ${given} but the scene needs ${needed}; raise it or leave it out`,
    );
  return given ?? Math.max(needed, usual);
}

export interface SceneSystem<Resolved extends CommonScene> {
  readonly name: Resolved["system"];
  readonly schema: z.ZodType;
  read(value: unknown, context: SceneContext): Promise<Resolved>;
}

/** A system's scenes: the keys that it adds to the common ones, and how they become a resolved scene. */
export function sceneSystem<
  Name extends string,
  Keys extends z.ZodRawShape,
  Resolved extends CommonScene<Name>,
>(
  name: Name,
  keys: Keys,
  resolve: (
    own: z.output<z.ZodObject<Keys>>,
    common: CommonScene<Name>,
    context: SceneContext,
  ) => Promise<Resolved>,
): SceneSystem<Resolved> {
  const schema = z.strictObject({ system: z.literal(name), ...commonKeys, ...keys });
  async function read(value: unknown, context: SceneContext): Promise<Resolved> {
    // TypeScript cannot see through a spread of generic keys.
    const parsed = validate<unknown>(schema, value, context) as z.output<z.ZodObject<typeof commonKeys>> &
      z.output<z.ZodObject<Keys>>;
    const { frames, background, clocks } = parsed;
    const chosen = await context.at(["mode"], () => resolveMode(parsed.mode, context.folder));
    const notes = chosen.notes.map((note) => context.message(["mode"], note));
    const common = { system: name, file: context.file, mode: chosen.mode, frames, background, clocks, notes };
    return resolve(parsed, common, context);
  }
  return { name, schema, read };
}
