import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { InputError } from "../../hdl/core/errors.js";
import type { Picture } from "./picture.js";
import { isCutY4m } from "./y4m.js";

export const MAX_SOURCE_PIXELS = 100_000_000;

export function tooManyPixels(path: string, size: string): InputError {
  return new InputError(
    `${path} is ${size}, past the limit of ${MAX_SOURCE_PIXELS / 1e6} megapixels; shrink it`,
  );
}

const HEADER_END = "ENDHDR\n";
const KEPT_FAULTS = 20;
/** A line of the log that tells of a fault. Some files that are cut short draw only a warning. */
const FAULT = /\[(error|fatal|panic)\] |\[warning\] (packet corrupt|.*: corrupt )/i;

function ffmpegArguments(path: string): string[] {
  return [
    ...[
      "-nostdin",
      "-loglevel",
      "level+warning",
      "-hwaccel",
      "none",
      "-max_pixels",
      String(MAX_SOURCE_PIXELS),
    ],
    // With its own timestamps ignored, a clip of uneven rate has no frame doubled or dropped.
    ...["-r", "25"],
    // The prefix keeps a name such as `-x` or `concat:a` a name.
    ...["-protocol_whitelist", "file", "-i", `file:${resolve(path)}`],
    ...["-map", "0:V:0", "-sws_flags", "bicubic+bitexact+accurate_rnd+full_chroma_int"],
    // PAM states each frame's size, which a rotated clip's header does not.
    ...["-pix_fmt", "rgba", "-c:v", "pam", "-threads", "1", "-f", "image2pipe", "pipe:1"],
  ];
}

async function* splitFrames(stream: AsyncIterable<Buffer>): AsyncGenerator<Picture> {
  let header = "";
  let picture: Picture | undefined;
  let filled = 0;
  for await (const chunk of stream) {
    for (let at = 0; at < chunk.length;) {
      if (!picture) {
        header += String.fromCharCode(chunk[at++]);
        if (!header.endsWith(HEADER_END)) continue;
        const [width, height] = [/WIDTH (\d+)/, /HEIGHT (\d+)/].map((field) =>
          Number(field.exec(header)?.[1]),
        );
        picture = { width, height, data: new Uint8Array(width * height * 4) };
        [header, filled] = ["", 0];
      }
      const copied = chunk.copy(picture.data, filled, at);
      at += copied;
      filled += copied;
      if (filled < picture.data.length) continue;
      yield picture;
      picture = undefined;
    }
  }
}

function damaged(path: string, frames: number, reason: string): InputError {
  return new InputError(
    `${path} is damaged, and ends after ${frames} of its frames (${reason}); copy or encode it again, or show fewer "frames"`,
  );
}

function failure(path: string, faults: readonly string[], frames: number): InputError {
  const log = faults.join("\n");
  const size = /size (\d+x\d+) exceeds/.exec(log);
  if (size) return tooManyPixels(path, size[1]);
  const reason = log.includes("matches no streams")
    ? "it has no video stream"
    : faults[0]?.replace(`file:${resolve(path)}: `, "").replace(/^(\[.*?\] )+/, "");
  if (frames > 0) return damaged(path, frames, `ffmpeg: ${reason ?? "it stopped"}`);
  return new InputError(
    `${path} is not a picture or video that can be read (ffmpeg: ${reason ?? "no frame"}); use PNG, JPEG, GIF, WebP or a whole video file`,
  );
}

/**
 * Each frame of a clip once, and at least one. A damaged clip fails where it ends, whatever ffmpeg's exit status.
 * ffmpeg waits on the pipe, so memory does not grow with the clip.
 */
export async function* decodeVideo(path: string): AsyncGenerator<Picture> {
  const child = spawn("ffmpeg", ffmpegArguments(path), { stdio: ["ignore", "pipe", "pipe"] });
  const faults: string[] = [];
  createInterface(child.stderr).on("line", (line) => {
    if (FAULT.test(line) && faults.length < KEPT_FAULTS) faults.push(line);
  });
  const ended = new Promise<Error | number | null>((done) => child.on("error", done).on("close", done));
  // A pipe that has closed would keep each request as a listener.
  const handles = () => [
    child,
    ...([child.stdout, child.stderr] as Socket[]).filter((pipe) => !pipe.pending),
  ];
  try {
    let frames = 0;
    for await (const picture of splitFrames(child.stdout)) {
      frames++;
      // A reader that walks away must not keep Node alive. When Node exits, the broken pipe ends ffmpeg.
      for (const handle of handles()) handle.unref();
      try {
        yield picture;
      } finally {
        for (const handle of handles()) handle.ref();
      }
    }
    const status = await ended;
    if (status instanceof Error)
      throw new InputError(
        `${path} needs ffmpeg, which did not start (${status.message}); install it, with apt install ffmpeg or brew install ffmpeg`,
      );
    if (status !== 0 || frames === 0 || faults.length > 0) throw failure(path, faults, frames);
    if (isCutY4m(path, frames)) throw damaged(path, frames, "the next is cut short");
  } finally {
    child.kill("SIGKILL");
    await ended;
  }
}
