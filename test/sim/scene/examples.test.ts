import { expect, test } from "vitest";
import { loadScene } from "../../../sim/scene/index.js";

test.each(["compositor", "compositor-moving", "compositor-round", "viewports", "link"])(
  "examples/%s.json loads",
  async (name) => {
    expect((await loadScene(`examples/${name}.json`)).system).toBe(name.split("-")[0]);
  },
);
