import { z } from "zod";
import { SCENE_SYSTEMS } from "./systems/index.js";

/** The text of docs/scene.schema.json. Draft 7 is the one that editors know best. */
export function sceneJsonSchema(): string {
  const scene = z.union(Object.values(SCENE_SYSTEMS).map(({ schema }) => schema));
  const schema = z.toJSONSchema(scene, { io: "input", target: "draft-7" });
  const editorHints = { allowComments: true, allowTrailingCommas: true };
  return `${JSON.stringify({ title: "Scanout scene", ...editorHints, ...schema }, null, 2)}\n`;
}
