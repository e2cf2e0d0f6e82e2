import { expect, test } from "vitest";
import { linkMap } from "../../../../hdl/systems/link/host-map.js";
import { OFFSET } from "../../../../hdl/systems/link/protocol.js";
import { accessor } from "../../../../sim/drivers/accessor.js";
import { pixelPackets } from "../../../../sim/drivers/link/packets.js";
import { colourAt } from "../../../../sim/media/picture.js";
import { screenRate } from "../../../../sim/scene/common.js";
import { exactTraffic, linkStudio, onRig, slowMode } from "./fixtures.js";

const { photo, link } = linkStudio();
const CLOCKS = [1.9, 1.13, 0.71, 1.57];
const small = { bufferWords: 1024, lineWidth: 64, tmds: false, gamma: false, qoi: false, filter: "nearest" };

test("each of four hosts draws across all four tiles", async () => {
  const windows = CLOCKS.map((_, host) => ({
    host,
    source: photo(17, 9, host),
    rect: [3 + 4 * host, 1 + 2 * host, 21, 11],
  }));
  const changes = [{ frame: 1, window: 0, raise: true }];
  const scene = await link({ tiles: [2, 2], hosts: CLOCKS, windows, frames: 2, changes });
  await exactTraffic(scene, { hardware: { ...small, tmds: true } });
});

test("hosts of different speeds show one job on every tile in every frame, and the master's 0 holds them", async () => {
  const tiles = CLOCKS.map((_, host) => [8 * (host % 2), 4 * (host >> 1), 8, 4]);
  const windows = tiles.map((rect, host) => ({ host, rect, source: photo(1, 1) }));
  const scene = await link({
    mode: slowMode(16, 8, "", 0.08),
    tiles: [2, 2],
    hosts: CLOCKS,
    clocks: { memory: 2 },
    windows,
  });
  /** The jobs that each can do in a frame. The slowest changes after the hold. */
  const speed = (host, frame) => (frame < 6 ? [5, 3, 2, 7] : [5, 3, 9, 7])[host];
  const holds = (host, frame) => host === 0 && frame >= 4 && frame < 7;
  const FRAMES = 10;

  await onRig(
    scene,
    async ({ rig, player, senders, built }) => {
      await player.show(senders, 0);
      const host = async (sender, number) => {
        await sender.control.nextFrame();
        for (let frame = 0, done = 0; frame < FRAMES; frame++) {
          done = Math.max(done, await sender.control.job());
          await sender.control.offer(holds(number, frame) ? 0 : done + speed(number, frame));
          const [packet] = pixelPackets(
            number,
            scene.windows[number],
            { width: 1, height: 1, data: Uint32Array.of(done) },
            built,
          );
          await sender.send([{ ...packet, sync: true }]);
        }
      };
      const shown = [];
      const watch = async () => {
        for (let frame = rig.comingFrame + 1; shown.length < FRAMES; frame++) {
          const { data } = await rig.capture(frame);
          const colours = Array.from({ length: 16 * 8 }, (_, at) => colourAt(data, 3 * at));
          shown.push([...new Set(colours)]);
        }
      };
      await Promise.all([...senders.map(host), watch()]);
      expect(shown).toEqual([1, 3, 5, 7, 9, 9, 9, 9, 12, 15].map((job) => [job]));
    },
    small,
  );
});

test.each([8, 200])("a host locks to the vertical counter of a panel of %i lines", async (height) => {
  const scene = await link({
    mode: slowMode(8, height, "", (27 * (height + 9)) / 20_000),
    clocks: { memory: 2, host: 1.7 },
  });
  await onRig(
    scene,
    async ({ rig, senders: [{ control }], built }) => {
      const regs = accessor(linkMap(built).registers, rig.hosts[0]);
      // Its idea of the frame rate is 2% out.
      control.setRates(1.7, 1.02 * screenRate(scene));
      const lag = async () => {
        const { count } = await regs.vertical.read();
        const turns = count / 65_536 - rig.now / 2 / 20_000;
        return Math.abs(turns - Math.round(turns));
      };
      await rig.sleep(150_000);
      expect(await lag()).toBeGreaterThan(0.14);
      for (let look = 0; look < 5; look++) {
        await control.read(OFFSET.vertical);
        expect(await lag()).toBeLessThan(1 / (height + 9) + 0.002);
        await rig.sleep(7300);
      }
    },
    small,
  );
});

test("DDC keeps to the times of 100 kHz I2C", async () =>
  onRig(
    await link({ clocks: { memory: 9, host: 8.3 } }),
    async ({ rig, senders: [{ control }] }) => {
      const least = {};
      const last = { scl: 0, sda: 0, rise: -Infinity };
      let before = { scl: 1, sda: 1 };
      const note = (name, time) => (least[name] = Math.min(least[name] ?? Infinity, time));
      rig.meddlers.push(() => {
        const [scl, sda] = ["scl", "sda"].map((pin) => Number(rig.simulation.get(`cable_${pin}`)));
        const now = rig.now / 9;
        if (scl !== before.scl) {
          note(scl ? "low" : "high", now - last.scl);
          if (last.sda > last.scl) note(scl ? "data set-up" : "start hold", now - last.sda);
          if (scl) [last.rise] = [now, note("period", now - last.rise)];
          last.scl = now;
        }
        if (sda !== before.sda) {
          if (scl && last.scl) note(sda ? "stop set-up" : "start set-up", now - Math.max(last.scl, last.sda));
          last.sda = now;
        }
        before = { scl, sda };
        return 1;
      });
      await rig.sleep(10);
      await control.offer(0x12345678);
      expect(await control.read(0, 0x50)).toBe(0x00ffffff);
      const limits = {
        low: 4.7,
        high: 4,
        period: 10,
        "data set-up": 0.25,
        "start hold": 4,
        "start set-up": 4.7,
        "stop set-up": 4,
      };
      for (const [name, limit] of Object.entries(limits))
        expect(least[name], name).toBeGreaterThanOrEqual(limit);
      expect(least.period).toBeLessThan(11);
    },
    small,
  ));
