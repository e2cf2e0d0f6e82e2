import { expect, test } from "vitest";
import { linkMap } from "../../../../hdl/systems/link/host-map.js";
import { KIND } from "../../../../hdl/systems/link/protocol.js";
import { accessor } from "../../../../sim/drivers/accessor.js";
import { linkDriver } from "../../../../sim/drivers/link.js";
import { sabotage } from "../../../../sim/harness/link/faults.js";
import { exactTraffic, linkStudio, onRig } from "./fixtures.js";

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

test.each([3, 9])("a scene's faults strike commands too, on lanes %i bits out of line", async (skew) => {
  const windows = [{ source: photo(20, 12), rect: [3, 2, 30, 15], gamma: 1.8, compression: "qoi" }];
  const faults = { flips: 12, cuts: 6, unplugs: 1, apart: 30, skew, seed: skew };
  const { repeated } = await exactTraffic(await link({ windows, faults }), { hardware: small });
  expect(repeated).toBeGreaterThan(0);
});

test("a host that sends too fast hears of the overrun, and still gets its picture", async () =>
  onRig(
    await link({
      windows: [{ source: photo(60, 60), rect: [0, 0, 40, 20], packets: "blocks", block: [20, 20] }],
      clocks: { memory: 2, host: 2 },
    }),
    async ({ player, senders, expectShown }) => {
      senders[0].pace(100);
      await player.show(senders, 0);
      await expectShown();
      expect(senders[0].control.faults.overrun).toBeGreaterThan(0);
    },
    small,
  ));

test("a new driver gets its picture after a reset of either end in mid-packet", async () => {
  const scenes = await Promise.all(
    [1, 2, 3].map((id) =>
      link({ background: `#${id}00`, windows: [{ id, source: photo(30, 24, id), rect: [id, 2, 30, 15] }] }),
    ),
  );
  const work = async ({ rig, built, senders: [sender], expectShown }) => {
    for (const [at, domain] of ["host", "memory"].entries()) {
      await sender.connect();
      const items = new Uint32Array(400).fill(0x123456);
      const before = rig.words(0);
      const regs = accessor(linkMap(built).registers, rig.hosts[0]);
      regs.send.write({
        go: true,
        kind: KIND.clear,
        sequence: (await sender.control.status("the status")).expected,
      });
      await rig.hosts[0].writeWords(0x100, items, 0);
      rig.hosts[0].write(0x104, 0);
      while (rig.words(0) < before + 100) await rig.sleep(5);
      for (const level of [1n, 0n]) {
        rig.simulation.set(`${domain}_rst`, level);
        await rig.sleep(1);
      }
      sender.control.setRates(rig.clocks.hosts[0], 1);
      sender.pace(0.5);
      const player = linkDriver.player(scenes[at + 1], built);
      await player.prepare(rig.hosts[0], 0);
      await expectShown(scenes[at + 1]);
      await player.close();
    }
  };
  await onRig(scenes[0], work, small);
});
