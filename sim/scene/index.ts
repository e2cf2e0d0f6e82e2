import { existsSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../../hdl/core/errors.js";
import { findFile } from "../media/paths.js";
import { SceneContext } from "./context.js";
import { readJson } from "./json.js";
import { SCENE_SYSTEMS } from "./systems/index.js";
import { validate } from "./validate.js";

type SystemName = keyof typeof SCENE_SYSTEMS;

/** The scene of one system, with every default filled and its sources opened. */
export type SceneOf<Name extends SystemName> = Awaited<ReturnType<(typeof SCENE_SYSTEMS)[Name]["read"]>>;
export type Scene = SceneOf<SystemName>;

const systemKey = { system: z.enum(Object.keys(SCENE_SYSTEMS) as SystemName[]) };

function resolve(value: unknown, context: SceneContext): Promise<Scene> {
  const { system } = validate(z.object(systemKey), value, context);
  return SCENE_SYSTEMS[system].read(value, context);
}

/** Resolves a scene built in code. Its paths count from `folder`. */
export function parseScene<Name extends SystemName>(
  value: { readonly system: Name; readonly [key: string]: unknown },
  folder?: string,
): Promise<SceneOf<Name>>;
export function parseScene(value: unknown, folder?: string): Promise<Scene>;
export async function parseScene(value: unknown, folder = "."): Promise<Scene> {
  return resolve(value, new SceneContext("scene", folder));
}

export async function loadScene(path: string): Promise<Scene> {
  if (Object.hasOwn(SCENE_SYSTEMS, path) && !existsSync(path))
    throw new InputError(
      `${path} is a system, not a scene; name a JSON file that holds { "system": "${path}" }`,
    );
  if (/\.([cm]?[jt]s|s?v)$/i.test(path))
    throw new InputError(
      `${path} is code, not a scene; name a JSON file. To simulate a module, call simulate() in a test (docs/testbench.md)`,
    );
  const { value, context } = readJson(findFile(path));
  return resolve(value, context);
}
