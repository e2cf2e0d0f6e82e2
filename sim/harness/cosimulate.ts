import { driverOf } from "../drivers/index.js";
import type { Frame } from "../media/picture.js";
import type { Scene } from "../scene/index.js";
import { compareFrames, type Mismatch } from "./compare.js";
import { type Figures, play, type PlayOptions } from "./play.js";

export interface Comparison {
  readonly index: number;
  readonly expected: Frame;
  readonly actual: Frame;
  readonly mismatch?: Mismatch;
}

export interface Verdict extends Figures {
  /** One for each frame that differs. */
  readonly mismatches: readonly Mismatch[];
}

/** Plays a scene and compares every pixel with the reference model's. Wrong timing, or a hang, throws a `CheckFailure`. */
export async function cosimulate(
  scene: Scene,
  options: PlayOptions,
  onFrame?: (comparison: Comparison) => Promise<void> | void,
): Promise<Verdict> {
  const driver = driverOf(scene);
  const models = [driver.model(scene), ...(driver.alternatives?.(scene) ?? [])];
  const mismatches: Mismatch[] = [];
  try {
    const figures = await play(scene, options, async (actual, index) => {
      const right = await Promise.all(models.map(async (model) => (await model.next()).value as Frame));
      const expected = right.find(({ data }) => Buffer.compare(data, actual.data) === 0) ?? right[0];
      const mismatch = compareFrames(index, expected, actual);
      if (mismatch) mismatches.push(mismatch);
      await onFrame?.({ index, expected, actual, mismatch });
    });
    return { ...figures, mismatches };
  } finally {
    await Promise.all(models.map((model) => model.return(undefined)));
  }
}
