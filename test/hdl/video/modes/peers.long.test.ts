import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cvt } from "../../../../hdl/video/modes/cvt.js";
import { edidFromHex, NAMED_MODES, parseEdid, parseMode } from "../../../../hdl/video/modes/index.js";
import { modeOfCtaCode } from "../../../../hdl/video/modes/named.js";

function run(command: string, ...args: (string | number)[]) {
  const { stdout, error } = spawnSync(command, args.map(String), { encoding: "utf8" });
  if (error) throw error;
  return stdout;
}

/** The progressive timings that edid-decode prints in full, with borders as porch. */
function timingsIn(text: string) {
  const axis = String.raw`\s+.front +(\d+) .sync +(\d+) .back +(\d+)(?: .pol (.))?(?: .border (\d+))?`;
  const toAxis = (active, [front, sync, back, polarity, border = 0]) => ({
    active: +active,
    front: +front + +border,
    sync: +sync,
    back: +back + +border,
    positive: polarity === "P",
  });
  return [...text.matchAll(new RegExp(String.raw`(\d+)x(\d+) .* ([\d.]+) MHz.*${axis}${axis}`, "g"))].map(
    (m) => ({
      clockMHz: +m[3],
      h: toAxis(m[1], m.slice(4, 9)),
      v: toAxis(m[2], m.slice(9)),
    }),
  );
}

test("the DMT modes are all of edid-decode's progressive ones", () => {
  const ids = run("edid-decode", "--list-dmts").match(/(?<=^DMT )0x../gm);
  const theirs = ids.flatMap((id) => timingsIn(run("edid-decode", "--dmt", id)));
  const ours = NAMED_MODES.filter(({ standard }) => standard === "DMT").map(({ name }) => parseMode(name));
  expect(ours).toHaveLength(87);
  expect(ours).toEqual(theirs);
});

test("the CTA modes agree with edid-decode", () => {
  const codes = [...Array(128).keys()].filter(modeOfCtaCode);
  const theirs = codes.map((code) => timingsIn(run("edid-decode", "--vic", code))[0]);
  expect(codes.map(modeOfCtaCode)).toEqual(theirs);
  for (const { name, standard } of NAMED_MODES)
    if (standard === "CTA") expect(theirs).toContainEqual(parseMode(name));
});

test("CVT agrees with cvt, but keeps a width that is not a multiple of 8", () => {
  const sizes =
    "320x240 400x300 480x272 640x400 720x400 800x480 854x480 1000x1000 1024x600 1152x864 1201x777 1280x768 1280x1024 1440x1080 1600x900 1920x1080 1920x1200 2560x1080 3440x1440 4096x4096";
  for (const [width, height] of sizes.split(" ").map((size) => size.split("x").map(Number))) {
    for (const [hz, reduced] of [[50], [59.94], [60], [75], [85], [144], [60, true], [120, true]]) {
      const theirs = parseMode(run("cvt", ...(reduced ? ["-r"] : []), width, height, hz));
      const h = { ...theirs.h, active: width, front: theirs.h.front + theirs.h.active - width };
      expect
        .soft(cvt(width, height, hz, reduced ?? false), `${width}x${height}@${hz}`)
        .toEqual({ ...theirs, h });
    }
  }
});

const folder = "../shared/data/edid";

test.each(readdirSync(folder).filter((name) => name.endsWith(".bin")))(
  "%s agrees with edid-decode",
  (name) => {
    const bytes = new Uint8Array(readFileSync(`${folder}/${name}`));
    const report = run("edid-decode", `${folder}/${name}`);
    const { mode, notes } = parseEdid(bytes);
    expect(mode).toEqual(timingsIn(report)[0]);
    expect(notes).toEqual(/DTD +1: +\d+x\d+i/.test(report) ? [expect.stringContaining("interlaced")] : []);
    expect(parseEdid(edidFromHex(report))).toEqual({ mode, notes });
  },
);
