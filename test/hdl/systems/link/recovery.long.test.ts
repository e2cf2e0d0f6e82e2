import { expect, test } from "vitest";
import { linkMap } from "../../../../hdl/systems/link/host-map.js";
import { KIND } from "../../../../hdl/systems/link/protocol.js";
import { accessor } from "../../../../sim/drivers/accessor.js";
import { linkDriver } from "../../../../sim/drivers/link/index.js";
import { exactTraffic, linkStudio, onRig } from "./fixtures.js";

const { photo, link } = linkStudio();
const small = { bufferWords: 1024, lineWidth: 64 };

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
