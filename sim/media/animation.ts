import { firstErrors, runTool } from "../../gen/tools.js";
import { InputError } from "../../hdl/core/errors.js";

interface Encoding {
  /** The most frames a second that viewers play truly. */
  readonly mostRate: number;
  readonly options: readonly string[];
}

const ENCODINGS = {
  // A palette for each frame, so that no frame waits in memory for the others.
  gif: {
    mostRate: 50,
    options: ["-lavfi", "split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1"],
  },
  apng: { mostRate: 60, options: ["-plays", "0"] },
  // Most players take only 4:2:0, which needs even sizes.
  mp4: { mostRate: 120, options: ["-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2", "-pix_fmt", "yuv420p"] },
} satisfies Record<string, Encoding>;

export type AnimationFormat = keyof typeof ENCODINGS;

/** Joins the numbered PNGs of `folder`, named as by `printf(pattern)`, into the file `name` there. No frame is left out. */
export async function animate(
  folder: string,
  pattern: string,
  name: string,
  { format, rate }: { format: AnimationFormat; rate: number },
): Promise<void> {
  const { mostRate, options } = ENCODINGS[format];
  const input = ["-framerate", Math.min(rate, mostRate).toFixed(3), "-i", pattern];
  const result = await runTool("ffmpeg", ["-loglevel", "error", ...input, ...options, name], { cwd: folder });
  if (!result.ok)
    throw new InputError(`ffmpeg could not write ${name} (${firstErrors(result, 1)}); try another format`);
}
