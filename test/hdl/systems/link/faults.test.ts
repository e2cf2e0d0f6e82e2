import { expect, test } from "vitest";
import { sabotage } from "../../../../sim/harness/link/faults.js";
import { linkStudio, onRig } from "./fixtures.js";

const { photo, link } = linkStudio();
const small = { bufferWords: 1024, lineWidth: 64 };

// Only the clipped window is sent while the cable is faulty, so a write anywhere else would stay to be seen.
test.each([
  ["flips", 30, true],
  ["flips", 30, false],
  ["cuts", 20, true],
  ["unplugs", 2, true],
])("after %s (%i, TMDS %s) the host hears of it, and the picture is exact", async (kind, count, tmds) => {
  const windows = [
    { source: photo(9, 7), rect: [0, 0, 40, 20], clip: [0, 3, 40, 20] },
    {
      source: photo(30, 24, 2),
      rect: [2, 1, 36, 18],
      clip: [8, 5, 22, 11],
      packets: "blocks",
      block: [8, 6],
    },
    { source: photo(3, 3), rect: [18, 8, 6, 5] },
  ];
  const swapped = { ...windows[1], source: photo(30, 24, 3) };
  const keys = { tiles: [2, 2], background: "#345", hardware: { tmds } };
  const scene = await link({
    ...keys,
    windows,
    frames: 2,
    changes: [{ frame: 1, window: 1, source: swapped.source }],
  });
  const work = async ({ rig, player, senders, built, expectShown }) => {
    await player.show(senders, 0);
    sabotage(rig, 0, { ...scene.faults, [kind]: count, apart: 100 }, built);
    await player.show(senders, 1);
    await expectShown(await link({ ...keys, windows: windows.with(1, swapped) }));
    expect(senders[0].control.faults.damaged).toBeGreaterThan(0);
    expect(senders[0].repeated).toBeGreaterThan(0);
  };
  await onRig(scene, work, small);
});

test("the picture stays while the cable is out, and a host then gives up with a message", async () =>
  onRig(
    await link({ windows: [{ source: photo(9, 7), rect: [3, 2, 30, 15] }] }),
    async ({ rig, player, senders, expectShown }) => {
      await player.show(senders, 0);
      rig.simulation.set("mishaps_unplugged", 1n);
      for (let frame = 0; frame < 4; frame++) await expectShown();
      await expect(senders[0].connect()).rejects.toThrow(/still waiting for the panel to answer on DDC/);
    },
    small,
  ));
