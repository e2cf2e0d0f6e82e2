// ffmpeg drops a YUV4MPEG file's unfinished last frame without a word, so this looks for one.
import { readStart } from "./text.js";

const MARK = "FRAME";
const LONGEST_HEADER = 1024;

/** By the header's `C` tag: the planes beside luma, and the pixels across and down that share a sample of one. */
const PLANES: Readonly<Record<string, readonly [count: number, across: number, down: number]>> = {
  mono: [0, 1, 1],
  411: [2, 4, 1],
  420: [2, 2, 2],
  422: [2, 2, 1],
  444: [2, 1, 1],
  "444alpha": [3, 1, 1],
};

function frameBytes(header: string): number {
  const [width, height] = [/ W(\d+)/, / H(\d+)/].map((tag) => Number(tag.exec(header)?.[1]));
  const [, sampling = "420", bits = "8"] = / C(mono|444alpha|411|42[02]|444)p?(\d+)?/.exec(header) ?? [];
  const [count, across, down] = PLANES[sampling];
  const samples = width * height + count * Math.ceil(width / across) * Math.ceil(height / down);
  return samples * Math.ceil(Number(bits) / 8);
}

/** Whether the file is YUV4MPEG, and begins another frame after its `frames` whole ones. */
export function isCutY4m(path: string, frames: number): boolean {
  const lineAt = (at: number): string =>
    readStart(path, LONGEST_HEADER, at).toString("latin1").split("\n")[0];
  const header = lineAt(0);
  if (!header.startsWith("YUV4MPEG2 ")) return false;
  const bytes = frameBytes(header);
  let at = header.length + 1;
  for (let frame = 0; frame < frames; frame++) at += lineAt(at).length + 1 + bytes;
  const rest = lineAt(at).slice(0, MARK.length);
  return rest !== "" && MARK.startsWith(rest);
}
