import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { wholeOf } from "../../../sim/media/picture.js";
import { openMedia } from "../../../sim/media/source.js";
import { decodeVideo } from "../../../sim/media/video.js";
import { clip, ffmpeg, noise, scratch, take } from "./fixtures.js";

const { folder, put } = scratch();
const FRAME = 5 * 3 * 4;
const rgba = noise(3 * FRAME);
const frames = [0, 1, 2].map((n) => [...rgba.subarray(n * FRAME, (n + 1) * FRAME)]);
const short = clip(5, 3, rgba);
const long = put("long.nut", clip(64, 64, new Uint8Array(64 * 64 * 4 * 200)));

async function play(path: string, count: number) {
  const file = await openMedia(path);
  return (await take(file.source(wholeOf(file)).frames(), count)).map(({ data }) => [...data]);
}
const readersOf = (path: string) =>
  execFileSync("ps", ["-A", "-ww", "-o", "args"], { encoding: "utf8" })
    .split("\n")
    .filter((line) => line.includes(`file:${path}`));

afterEach(() => vi.unstubAllEnvs());

test("a clip of odd size plays frame by frame, then holds, whatever its name", async () => {
  const path = put(`-i concat:a|b $(touch x) 'é"%03d;.mp4`, short);
  expect(await play(path, 5)).toEqual([...frames, frames[2], frames[2]]);
});

test("each reader starts again, and sees the crop", async () => {
  const file = await openMedia(put("short.nut", short));
  const source = file.source({ x: 4, y: 2, width: 1, height: 1 });
  expect(source).toMatchObject({ width: 1, height: 1, moving: true });
  for (const pictures of await Promise.all([take(source.frames(), 3), take(source.frames(), 3)]))
    expect(pictures.map(({ data }) => [...data])).toEqual(frames.map((frame) => frame.slice(-4)));
});

test("uneven timestamps neither double nor drop a frame", async () => {
  const uneven = clip(5, 3, rgba, ["-vf", "setpts=N*N*7", "-vsync", "passthrough"]);
  expect(await play(put("uneven.nut", uneven), 3)).toEqual(frames);
});

test("a rotated MP4 has its upright size", async () => {
  const [plain, turned] = [join(folder, "plain.mp4"), join(folder, "turned.mp4")];
  ffmpeg(["-f", "lavfi", "-i", "color=red:32x16:d=0.2", "-c:v", "mpeg4", plain]);
  const bytes = readFileSync(plain);
  const matrix = bytes.indexOf("tkhd") + 44;
  [0, 1, 0, -1, 0].forEach((value, i) => bytes.writeInt32BE(value << 16, matrix + 4 * i));
  put("turned.mp4", bytes);
  expect(await openMedia(turned)).toMatchObject({ width: 16, height: 32, moving: true });
});

test("ffmpeg waits for its reader, and ends when the reader stops", async () => {
  const file = await openMedia(long);
  expect(readersOf(long)).toEqual([]);
  const pictures = file.source(wholeOf(file)).frames();
  await pictures.next();
  expect(readersOf(long)).toHaveLength(1);
  await pictures.return(undefined as never);
  expect(readersOf(long)).toEqual([]);
});

test("a reader that walks away keeps neither Node nor ffmpeg alive", async () => {
  const script = `import { decodeVideo } from "./sim/media/video.ts"; await decodeVideo(process.argv[1]).next();`;
  const args = ["--import", "tsx", "--input-type=module", "-e", script, long];
  expect(spawnSync(process.execPath, args, { timeout: 60_000 }).status).toBe(0);
  await expect.poll(() => readersOf(long), { timeout: 30_000 }).toEqual([]);
});

test("refusals name the file and the cause", async () => {
  await expect(openMedia(put("junk.mp4", noise(4000)))).rejects.toThrow(
    /junk\.mp4 is not a picture or video/,
  );
  const sound = ffmpeg(["-f", "lavfi", "-i", "sine=d=0.01", "-f", "wav", "-"]);
  await expect(openMedia(put("sound.wav", sound))).rejects.toThrow(/no video stream/);
  const huge = "YUV4MPEG2 W10002 H10000 F25:1 Ip C420\nFRAME\n0000";
  await expect(openMedia(put("huge.y4m", huge))).rejects.toThrow(
    /10002x10000, past the limit of 100 megapixels/,
  );
});

test.each([
  ["mkv", "ffv1"],
  ["mov", "mjpeg"],
])("a cut %s plays as far as it goes, and then fails instead of holding", async (suffix, codec) => {
  const whole = join(folder, `whole.${suffix}`);
  ffmpeg(["-f", "lavfi", "-i", "testsrc=64x48:d=1.2", "-c:v", codec, "-movflags", "faststart", whole]);
  const bytes = readFileSync(whole);
  const cut = put(`cut.${suffix}`, bytes.subarray(0, 0.85 * bytes.length));
  expect(await play(cut, 5)).toEqual((await play(whole, 31)).slice(0, 5));
  await expect(play(cut, 30)).rejects.toThrow(
    /cut\.\w+ is damaged, and ends after \d+ of its frames \(ffmpeg: \w/,
  );
});

test.each(["yuv420p", "yuv411p", "yuv422p10le", "yuva444p", "gray", "gray16le"])(
  "a .y4m in %s holds its last frame only if that is whole",
  async (format) => {
    const input = ["-f", "lavfi", "-i", "testsrc=6x3:d=0.12"];
    const bytes = ffmpeg([...input, "-pix_fmt", format, "-strict", "-1", "-f", "yuv4mpegpipe", "-"]);
    const count = async (length: number) => {
      const pictures = [];
      for await (const picture of decodeVideo(put(`${format}.y4m`, bytes.subarray(0, length))))
        pictures.push(picture);
      return pictures.length;
    };
    expect(await count(bytes.length)).toBe(3);
    const cut = format === "gray" ? bytes.lastIndexOf("FRAME") + 2 : bytes.length - 1;
    await expect(count(cut)).rejects.toThrow(/\.y4m is damaged, and ends after 2 of its frames/);
  },
);

test("a missing ffmpeg says how to get it", async () => {
  vi.stubEnv("PATH", folder);
  await expect(openMedia(long)).rejects.toThrow(/needs ffmpeg.*apt install ffmpeg/);
});
