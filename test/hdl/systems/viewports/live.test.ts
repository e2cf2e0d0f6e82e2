// What a host sees when it changes a display that is running.
import { expect, test } from "vitest";
import { viewportsMap } from "../../../../hdl/systems/viewports/map.js";
import { UNDERFLOW_COLOR } from "../../../../hdl/video/display.js";
import { accessor } from "../../../../sim/drivers/accessor.js";
import { commit } from "../../../../sim/drivers/display.js";
import { driverOf } from "../../../../sim/drivers/index.js";
import { FrameBuffer } from "../../../../sim/drivers/viewports/frame-buffer.js";
import { Monitor } from "../../../../sim/harness/monitor.js";
import { colourAt } from "../../../../sim/media/picture.js";
import { modelFrame, running } from "../../../sim/harness/fixtures.js";
import { take } from "../../../sim/media/fixtures.js";
import { desk, inksOf, thicket } from "./fixtures.js";

const { speckles, scene } = desk();
const FRAME = 59 * 29;
const planes = speckles();

const showing = (keys = {}) =>
  scene({
    planes,
    viewports: [
      { rect: [0, 0, 30, 20], planes: [0, 1, 2], ...inksOf(0) },
      { rect: [14, 6, 40, 20], planes: [3, 4, 5], scroll: [3, 1], ...inksOf(1) },
    ],
    hardware: { viewports: 2 },
    clocks: { memory: 21 },
    ...keys,
  });
const live = (shown, work, hardware?) =>
  running(
    shown,
    (tools) => work({ ...tools, regs: accessor(viewportsMap(tools.hardware).registers, tools.rig) }),
    {
      hardware,
    },
  );

test.each([true, false])(
  "changes made at any moment show together, from a frame's start (readback %s)",
  async (readback) => {
    const changes = [
      { frame: 1, viewport: 0, rect: [5, 3, 35, 17], planes: [7, 6, 5], scroll: [1, 2], raise: true },
      { frame: 1, viewport: 1, rect: [0, 0, 22, 11] },
    ];
    const shown = await showing({ changes, frames: 2 });
    const backgrounds = [shown.background, 0x654321];
    const frames = await Promise.all(
      backgrounds.map(
        async (background, n) => (await take(driverOf(shown).model({ ...shown, background })))[n],
      ),
    );
    const which = ({ frame }) => frames.findIndex(({ data }) => Buffer.compare(data, frame.data) === 0);
    await live(
      shown,
      async ({ rig, regs, hardware }) => {
        for (let step = 1; step <= 12; step++) {
          const captures = Array.from({ length: 4 }, () => rig.monitor.capture());
          await rig.run(Math.floor((step * FRAME) / 12.3));
          regs.display.background.write({ color: backgrounds[step % 2] });
          const next = step % 2 ? shown : { ...shown, changes: [] };
          await driverOf(shown).player(next, hardware).prepare(rig, 1);
          await rig.runUntil("four frames", () => captures[3].frame);
          expect(captures.map(which).join("")).toMatch(step % 2 ? /^0*1+$/ : /^1*0+$/);
        }
      },
      { readback },
    );
  },
);

test("drawing through the plane mask, while the screen runs, leaves the other planes whole", async () => {
  const before = await showing();
  const writes = [{ source: speckles(33, 17, 9), at: [3, 2], mask: 0b11000000 }];
  const after = await showing({ writes });
  await live(before, async ({ rig, regs, hardware, expectShown }) => {
    const capture = rig.monitor.capture();
    while (!capture.frame) {
      await new FrameBuffer(rig, hardware).draw(after.writes[0]);
      await regs.mask.planes.read();
    }
    await expectShown(before, capture.frame);
    regs.viewport_0.control.write({ enable: 1, plane_0: 6, plane_1: 7, plane_2: 0 });
    await commit(regs.display, rig);
    const [first, second] = after.viewports;
    await expectShown({ ...after, viewports: [{ ...first, planes: [6, 7, 0] }, second] });
    expect(await regs.display.counts.read()).toMatchObject({ underflows: 0 });
  });
});

test("the host reads every plane back, whatever the masks", async () =>
  live(await showing(), async ({ rig, regs, hardware }) => {
    const address = viewportsMap(hardware).regions.frame_buffer.base + 0x400 * 5 + 8;
    rig.write(address, 0x12345678);
    regs.mask.planes.write({ written: 0x0f });
    regs.mask.pixels.write({ written: 0b0110 });
    rig.write(address, 0xabcdefab);
    expect(await rig.read(address)).toBe(0x123d5f78);
  }));

test("of viewports with one rank, the highest number lies on top", async () => {
  const shown = await showing();
  await live(shown, async ({ rig, regs, expectShown }) => {
    regs.ranks_0.write({ of_0: 1, of_1: 1 });
    await commit(regs.display, rig);
    await expectShown(shown);
  });
});

test("pixels that memory is too slow for are magenta, flagged and counted, and the next frame is right", async () => {
  const viewports = thicket(16, 0);
  const [shown, greedy] = await Promise.all(
    [viewports.slice(0, 1), viewports].map((viewports) =>
      showing({ viewports, hardware: {}, clocks: { memory: 7 } }),
    ),
  );
  await live(shown, async ({ rig, regs, load, nextFrame, expectShown }) => {
    await load(greedy);
    const [right, seen] = [await modelFrame(greedy), await nextFrame()].map(({ data }) =>
      Array.from({ length: 40 * 20 }, (_, at) => colourAt(data, 3 * at)),
    );
    expect(new Set(seen.filter((colour, at) => colour !== right[at]))).toEqual(new Set([UNDERFLOW_COLOR]));
    for (let number = 1; number < 16; number++) regs[`viewport_${number}`].control.write({ enable: 0 });
    await commit(regs.display, rig);
    await expectShown(shown);
    const { underflows } = await regs.display.counts.read();
    expect([underflows > 0, (await regs.display.events.read()).underflow]).toEqual([true, 1]);
    await expectShown(shown);
    expect(await regs.display.counts.read()).toMatchObject({ underflows });
  });
});

test.each(["host", "pixel", "memory"])(
  "a reset of the %s clock in mid-frame does no lasting harm",
  async (domain) => {
    const shown = await showing();
    await live(shown, async ({ rig, load, expectShown }) => {
      for (const delay of [FRAME / 3, FRAME / 2, FRAME - 7]) {
        await rig.run(Math.floor(delay));
        rig.simulation.set(`${domain}_rst`, 1n);
        rig.simulation.run(`${domain}_clk`, 2);
        rig.simulation.set(`${domain}_rst`, 0n);
        if (domain !== "host") {
          rig.simulation.run("pixel_clk", domain === "memory" ? 2 * FRAME : 4);
          rig.simulation.take(0);
          rig.monitor = new Monitor(shown.mode);
        }
        if (domain === "memory") await load(shown);
        await expectShown(shown);
      }
    });
  },
);
