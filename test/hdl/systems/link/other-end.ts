// A host in software, written from docs/link-protocol.md, on a panel's pins. It shares nothing with ours.
import { linkPanel } from "../../../../hdl/systems/link/index.js";
import { total } from "../../../../hdl/video/mode.js";
import { openSimulation } from "../../../../sim/engines/index.js";
import { Monitor, SCREEN_PINS } from "../../../../sim/harness/monitor.js";
import { colourAt } from "../../../../sim/media/picture.js";

export function crc24(words) {
  let crc = 0xb704ce;
  for (const word of words) {
    crc ^= word;
    for (let bit = 0; bit < 24; bit++) crc = ((crc << 1) & 0xffffff) ^ (crc >> 23 ? 0x864cfb : 0);
  }
  return crc;
}

export const pair = (x, y) => ((y & 0xfff) << 12) | (x & 0xfff);

/** One tile with a plain link. Pixels run at 1 MHz at most, and memory at 4: ten clocks in a quarter of an I2C bit. */
export async function withPanel(options, work) {
  const { mode } = options;
  const panel = linkPanel({ across: 1, down: 1, tmds: false, bufferWords: 1024, lineWidth: 16, ...options });
  const periods = { pixel: Math.round(1e6 / Math.min(mode.clockMHz, 1)), memory: 250_000, link: 310_003 };
  const simulation = await openSimulation("builtin", panel, {
    clocks: Object.entries(periods).map(([name, period]) => ({ port: `${name}_clk`, period })),
    feeds: [{ clock: "link_clk", valid: "link_de", ready: "link_de", data: ["link_data"] }],
    taps: [{ clock: "pixel_clk", ports: SCREEN_PINS.map((pin) => `screen_${pin}`) }],
  });
  const monitor = new Monitor(mode);
  const run = (clocks) => {
    simulation.run("memory_clk", clocks);
    monitor.sample(simulation.take(0));
  };

  /** Sets the lines for a quarter of a bit, and gives the level of SDA. */
  const lines = (scl, sda) => {
    const level = sda && simulation.get("ddc_pull_sda") === 0n ? 1 : 0;
    simulation.set("ddc_scl", BigInt(scl));
    simulation.set("ddc_sda", BigInt(level));
    run(10);
    return level;
  };
  let sda = 1;
  const bit = (next) => [lines(0, sda), lines(0, (sda = next)), lines(1, sda), lines(1, sda)][3];
  const edge = (to) => [bit(1 - to), lines(1, (sda = to)), lines(1, sda)];
  const byte = (value, last = 1) => {
    const seen = [7, 6, 5, 4, 3, 2, 1, 0].reduce((high, at) => 2 * high + bit((value >> at) & 1), 0);
    return { seen, acknowledged: !bit(last) };
  };
  const begin = (...bytes) => edge(0) && bytes.every((value) => byte(value).acknowledged);
  const write = (device, ...bytes) => [begin(2 * device, ...bytes), edge(1)][0];
  const read = (device, offset, count = 4) => {
    const answered = begin(2 * device, offset) && begin(2 * device + 1);
    const bytes = answered && Array.from({ length: count }, (_, at) => byte(255, +(at === count - 1)).seen);
    edge(1);
    return bytes;
  };
  const status = () => {
    const [high, low, flags] = read(0x2c, 0);
    const names = ["damaged", "overrun", "skipped", "refused", "parity", "underflow", "busy"];
    return { expected: 256 * high + low, flags: names.filter((_, at) => (flags >> at) & 1) };
  };

  const raw = (words) => {
    simulation.push(
      0,
      Uint32Array.from(words.flatMap((word, at) => [word, at === words.length - 1 ? 12 : 0])),
    );
    while (simulation.queued(0)) run(words.length + 16);
  };
  let sequence = 0;
  /** With the next sequence number and the CRC. */
  const seal = ([head, number, ...rest]) => {
    const words = [head, number | sequence, ...rest];
    return [...words, crc24(words)];
  };
  const send = (words) => {
    raw(seal(words));
    sequence++;
  };
  /** The faults that are reported until the panel is no longer busy. */
  const settle = () => {
    const faults = new Set();
    for (let tries = 0; tries < 100; tries++) {
      const { flags } = status();
      for (const flag of flags) faults.add(flag);
      if (!faults.delete("busy")) return [...faults];
    }
    throw new Error("the panel hangs");
  };
  /** Rows of colours, from a frame that was read from memory after now. */
  const picture = () => {
    const capture = monitor.capture(monitor.frames + 2);
    while (!capture.frame) run(total(mode.h));
    const { width, height, data } = capture.frame;
    return Array.from({ length: height }, (_, y) =>
      Array.from({ length: width }, (_, x) => colourAt(data, 3 * (y * width + x))),
    );
  };

  try {
    for (const level of [1n, 0n]) {
      for (const name of Object.keys(periods)) simulation.set(`${name}_rst`, level);
      if (level) simulation.run("pixel_clk", 8);
      simulation.take(0);
    }
    lines(1, 1);
    lines(1, 1);
    await work({ read, write, status, raw, seal, send, settle, picture, run });
  } finally {
    await simulation.close();
  }
}
