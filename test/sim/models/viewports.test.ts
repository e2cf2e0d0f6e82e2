import { expect, test } from "vitest";
import { viewportsModel } from "../../../sim/models/viewports.js";
import { parseScene } from "../../../sim/scene/index.js";
import { scratch } from "../media/fixtures.js";
import { coloursOf, greyPng, tinyMode } from "./fixtures.js";

const { folder, put } = scratch();
put("count.png", greyPng(4, [...Array(12).keys()]));
put("ones.png", greyPng(2, [255, 255]));

/** Each frame of a 4x3 screen, as rows of hex digits: `e` is an edge and `f` the background. */
async function frames(viewports: object[], keys = {}) {
  const common = { mode: tinyMode(4, 3), background: "#00000f", planes: "count.png" };
  const scene = await parseScene({ system: "viewports", ...common, viewports, ...keys }, folder);
  return (await coloursOf(viewportsModel(scene))).map((frame) =>
    frame
      .map((c) => c.toString(16))
      .join("")
      .match(/.{4}/g)
      ?.join(" "),
  );
}
const colors = [...Array(16).keys()].map((n) => `#00000${n.toString(16)}`);
const all = { planes: [0, 1, 2, 3], colors };
const edged = { ...all, edge: "#00000e" };

test.each([
  ["no viewport", [], "ffff ffff ffff"],
  ["no edge", [all], "0123 4567 89ab"],
  ["an edge", [edged], "eeee e56e eeee"],
  ["the first plane is bit 0", [{ planes: [2, 0], colors }], "0202 1313 0202"],
  ["missing colours are black", [{ ...all, colors: colors.slice(0, 3) }], "0120 0000 0000"],
  ["scroll wraps both ways", [{ ...all, scroll: [-1, 7] }], "7456 b89a 3012"],
  [
    "1 and 2 wide are all edge",
    [
      { ...edged, rect: [0, 0, 1, 3] },
      { ...edged, rect: [2, -1, 2, 9] },
    ],
    "efee efee efee",
  ],
  ["a side off the screen has no edge", [{ ...edged, rect: [-1, -1, 4, 4] }], "01ef 45ef eeef"],
  ["a covered edge is hidden", [edged, { ...all, rect: [2, 1, 9, 9] }], "eeee e567 eeab"],
])("%s", async (_, viewports, picture) => expect(await frames(viewports)).toEqual([picture]));

test("a masked write leaves the other planes whole", async () => {
  const writes = [{ source: "ones.png", at: [1, 1], mask: 8 }];
  expect(await frames([all], { writes })).toEqual(["0123 4de7 89ab"]);
});

test("a frame buffer of another size wraps at its own", async () => {
  put("small.png", greyPng(3, [0, 1, 2, 3, 4, 5]));
  put(
    "large.png",
    greyPng(
      5,
      [...Array(20).keys()].map((n) => n % 13),
    ),
  );
  const scrolled = [{ ...all, scroll: [2, 1] }];
  expect(await frames(scrolled, { buffer: [3, 2], planes: "small.png" })).toEqual(["5345 2012 5345"]);
  expect(await frames(scrolled, { buffer: [5, 4], planes: "large.png" })).toEqual(["7895 c01a 4562"]);
  await expect(frames([], { buffer: [5, 4] })).rejects.toThrow(/is 4x3, not exactly 5x4; .* change "buffer"/);
});

test("changes move, raise and swap planes", async () => {
  const changes = [
    { frame: 1, viewport: 0, raise: true, rect: [1, 0, 2, 1], scroll: [-1, 0] },
    { frame: 2, viewport: 1, planes: [3] },
  ];
  expect(
    await frames([all, { planes: [2], colors: ["#00000c", "#00000d"] }], { changes, frames: 3 }),
  ).toEqual(["cccc dddd cccc", "c01c dddd cccc", "c01c cccc dddd"]);
});
