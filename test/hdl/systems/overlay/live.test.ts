// What a host sees when it changes a display that is running.
import { expect, test } from "vitest";
import { overlayMap } from "../../../../hdl/systems/overlay/map.js";
import { UNDERFLOW_COLOR } from "../../../../hdl/video/display.js";
import { accessor } from "../../../../sim/drivers/accessor.js";
import { markedRows } from "../../../../sim/drivers/pixels.js";
import { Monitor } from "../../../../sim/harness/monitor.js";
import { colourAt } from "../../../../sim/media/picture.js";
import { modelFrame, running, smallMode, studio } from "../../../sim/harness/fixtures.js";
import { take } from "../../../sim/media/fixtures.js";

const { photo, indexed, scene } = studio();
const [first, second, desktop] = [photo(16, 10, 1), photo(16, 10, 2), indexed(40, 20, 16)];
const LINE = 59;
const FRAME = LINE * 29;

const showing = (video, keys = {}) =>
  scene({
    system: "overlay",
    mode: smallMode(40, 20),
    clocks: { memory: 21 },
    graphics: { source: desktop },
    video: { source: first, rect: [2, 1, 33, 17], filter: "linear", ...video },
    ...keys,
  });
const live = async (shown, work, hardware?) =>
  running(
    await shown,
    (tools) => work({ ...tools, regs: accessor(overlayMap(tools.hardware).registers, tools.rig) }),
    { hardware },
  );
const rowsOf = async (shown) => [...markedRows((await take(shown.video.source.frames(), 1))[0], "rgb")];
const which = (frame, choices) => choices.findIndex(({ data }) => Buffer.compare(data, frame.data) === 0);

test("a line interrupt on line 5 of a 525-line frame fires once, and so does vertical blank", () =>
  live(showing({}, { mode: "10 40 43 50 59 480 490 492 525" }), async ({ rig, regs }) => {
    const { display } = regs;
    display.watch.write({ line: 5 });
    display.commit.write({ pending: 1 });
    await rig.until("the commit", async () => !(await display.commit.read()).pending);
    display.events.write({ blank: 1, line: 1 });
    display.interrupts.write({ blank: 1, line: 1 });
    const start = rig.cycles;
    const fired = [];
    while (rig.cycles < start + 2.02 * 525 * LINE) {
      await rig.run(16);
      if (!rig.simulation.get("irq")) continue;
      const events = await display.events.read();
      fired.push([events.line ? "line" : "blank", Math.round((rig.cycles - start) / LINE / 5) * 5]);
      display.events.write(events);
      await display.events.read();
    }
    expect(fired).toEqual([
      ["line", 50],
      ["blank", 525],
      ["line", 575],
      ["blank", 1050],
    ]);
  }));

test.each([true, false])(
  "a layer switched on or scaled at any moment changes at a frame's start (readback %s)",
  async (readback) => {
    const scenes = await Promise.all(
      [{}, { rect: [9, 4, 12, 7] }, { rect: [50, 0, 5, 5] }].map((keys) => showing(keys)),
    );
    const frames = await Promise.all(scenes.map(modelFrame));
    await live(
      scenes[0],
      async ({ rig, load, nextFrame }) => {
        for (let step = 1; step <= 12; step++) {
          const captures = Array.from({ length: 6 }, () => rig.monitor.capture());
          await rig.run(Math.floor((step * FRAME) / 12.3));
          await load(scenes[step % 3]);
          await nextFrame();
          const seen = captures.map(({ frame }) => which(frame, frames)).join("");
          expect(seen).toMatch(new RegExp(`^${(step - 1) % 3}*${step % 3}+$`));
        }
      },
      { readback },
    );
  },
);

test("with two buffers no frame mixes two pictures, whenever they arrive", async () => {
  const scenes = await Promise.all([first, second].map((source) => showing({ source, input: "decoder" })));
  const [frames, rows] = await Promise.all([modelFrame, rowsOf].map((make) => Promise.all(scenes.map(make))));
  const seen = async (offset) => {
    let order = "";
    await live(scenes[0], async ({ rig, regs }) => {
      regs.intake.second.write({ offset });
      await regs.intake.second.read();
      for (let sent = 0; sent < 40; sent++)
        for (const row of rows[sent % 2]) rig.queuePixels("decoder", row, 5, 3 * sent);
      const captures = Array.from({ length: 30 }, () => rig.monitor.capture());
      await rig.run(31 * FRAME);
      order = captures.map(({ frame }) => "x01"[which(frame, frames) + 1]).join("");
    });
    return order;
  };
  expect(await seen(160)).toMatch(/^(0+1+|1+0+){3}[01]*$/);
  expect(await seen(0)).toMatch(/x/);
});

test("freeze holds the picture, and says that it dropped a frame", async () => {
  const [held, next] = await Promise.all(
    [first, second].map((source) => showing({ source, input: "decoder" })),
  );
  await live(held, async ({ rig, regs, expectShown }) => {
    for (const [freeze, shown] of [
      [1, held],
      [0, next],
    ]) {
      regs.intake.control.write({ freeze });
      regs.intake.state.write({ dropped: 1, stored: 1 });
      await regs.intake.state.read();
      await rig.stream("decoder", await rowsOf(next));
      await rig.run(4 * LINE);
      await expectShown(shown);
      expect(await regs.intake.state.read()).toMatchObject({ dropped: freeze, stored: 1 - freeze });
    }
  });
});

test("panning and the start address choose the part shown", async () => {
  const part = (x, y) => showing({ crop: [x, y, 8, 4], rect: [0, 0, 8, 4] });
  await live(showing({ rect: [0, 0, 16, 10] }), async ({ rig, regs, expectShown }) => {
    regs.video.size.write({ width: 8, height: 4 });
    for (const [pan, word, shown] of [
      [{ x: 3, y: 5 }, 0, part(3, 5)],
      [{ x: 1 }, 2 * 16 + 6, part(7, 2)],
    ]) {
      regs.video.pan.write(pan);
      regs.video.address.write({ word });
      regs.display.commit.write({ pending: 1 });
      await rig.until("the commit", async () => !(await regs.display.commit.read()).pending);
      await expectShown(await shown);
    }
  });
});

test("the host reads and writes both memories while they are on show", async () => {
  const shown = await showing({});
  await live(shown, async ({ rig, hardware, expectShown }) => {
    const { graphics_window, video_window } = overlayMap(hardware).regions;
    const capture = rig.monitor.capture();
    for (let word = 0; !capture.frame; word++) {
      const address = (word % 2 ? graphics_window : video_window).base + 0x1000 + 4 * word;
      rig.write(address, 0x89ab0000 + word);
      expect(await rig.read(address)).toBe(0x89ab0000 + word);
    }
    await expectShown(shown, capture.frame);
  });
});

test("a frame that memory is too slow for is magenta, flagged and counted, and the next is right", async () => {
  const shown = await showing({});
  await live(shown, async ({ rig, regs, load, nextFrame, expectShown }) => {
    regs.video.source.write({ width: 1000, height: 10 });
    regs.display.commit.write({ pending: 1 });
    await rig.until("the commit", async () => !(await regs.display.commit.read()).pending);
    expect(colourAt((await nextFrame()).data, 3 * (40 * 15 + 20))).toBe(UNDERFLOW_COLOR);
    await load(shown);
    const { underflows } = await regs.display.counts.read();
    expect([underflows > 0, (await regs.display.events.read()).underflow]).toEqual([true, 1]);
    await expectShown(shown);
    expect(await regs.display.counts.read()).toMatchObject({ underflows });
  });
});

test.each(["host", "decoder", "pixel", "memory"])(
  "a reset of the %s clock in mid-frame does no lasting harm",
  async (domain) => {
    const shown = await showing({ input: "decoder" });
    await live(shown, async ({ rig, load, expectShown }) => {
      for (const delay of [FRAME / 3, FRAME / 2, FRAME - 7]) {
        rig.queuePixels("decoder", (await rowsOf(shown))[0].subarray(0, 9));
        await rig.run(Math.floor(delay));
        const stopsScreen = domain === "pixel" || domain === "memory";
        rig.simulation.set(`${domain}_rst`, 1n);
        rig.simulation.run(`${domain}_clk`, 2);
        rig.simulation.set(`${domain}_rst`, 0n);
        if (stopsScreen) {
          // A reset this short leaves the cut frame's last syncs in the pipeline.
          rig.simulation.run("pixel_clk", domain === "memory" ? 2 * FRAME : 12);
          rig.simulation.take(0);
          rig.monitor = new Monitor(shown.mode);
        }
        if (domain === "memory") await load(shown);
        else await rig.stream("decoder", await rowsOf(shown));
        await rig.run(FRAME);
        await expectShown(shown);
      }
    });
  },
);
