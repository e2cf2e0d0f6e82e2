// Bus masters, written from the three specifications. Each fails the test when the slave breaks a rule.
import { expect } from "vitest";
import type { Pins } from "./models.js";

/** Addresses count words. */
export interface Master {
  /** Resolves with whether the slave answered without an error. */
  write(address: number, data: number, select: number): Promise<boolean>;
  read(address: number): Promise<number>;
}

type Sample = Record<string, number>;

/** A bundle's pins, as a flip-flop sees them. `rules` judges every edge. */
function bundle(bench: Pins, name: string, rules: (now: Sample, before: Sample) => void) {
  let last: Sample = {};
  bench.onEdge(() => {
    const now = bench.get(name) as unknown as Sample;
    rules(now, last);
    last = now;
  });
  return {
    drive: (pins: Sample) =>
      Object.entries(pins).forEach(([pin, value]) => bench.set(`${name}.${pin}`, value)),
    junk: (width: number) => Number(bench.random.bits(width)),
    async pause() {
      while (bench.random.chance(0.5)) await bench.tick();
    },
    async edgeWith(test: (pins: Sample) => unknown): Promise<Sample> {
      do await bench.tick();
      while (!test(last));
      return last;
    },
  };
}

export function wishboneMaster(bench: Pins, pipelined: boolean): Master {
  let outstanding = 0;
  const { drive, junk, pause, edgeWith } = bundle(bench, "wb", ({ cyc, stb, stall, ack, err }) => {
    expect(ack && err, "ACK and ERR never come together").toBeFalsy();
    if (!pipelined) return expect((ack || err) && !(cyc && stb), "an answer needs CYC and STB").toBeFalsy();
    outstanding = cyc ? outstanding + Number(stb && !stall) - ack - err : -ack - err;
    expect(outstanding, "each answer is for a request that was taken").toBeGreaterThanOrEqual(0);
  });
  const cycle = async (request: Sample): Promise<Sample> => {
    await pause();
    drive({ cyc: 1, stb: 1, ...request });
    let end = await edgeWith(({ stall, ack, err }) => (pipelined ? !stall : ack || err));
    drive({ stb: 0, we: junk(1), adr: junk(8), dat_w: junk(32), sel: junk(4) });
    if (!end.ack && !end.err) end = await edgeWith(({ ack, err }) => ack || err);
    drive({ cyc: junk(1) });
    return end;
  };
  return {
    write: async (adr, dat_w, sel) => !!(await cycle({ we: 1, adr, dat_w, sel })).ack,
    async read(adr) {
      const { ack, dat_r } = await cycle({ we: 0, adr, sel: junk(4) });
      expect(ack).toBe(1);
      return dat_r;
    },
  };
}

export function apbMaster(bench: Pins): Master {
  const { drive, junk, pause, edgeWith } = bundle(bench, "apb", ({ psel, penable, pready, pslverr }) =>
    expect(pslverr && !(psel && penable && pready), "PSLVERR comes only as a transfer ends").toBeFalsy(),
  );
  const transfer = async (request: Sample): Promise<Sample> => {
    await pause();
    drive({ psel: 1, penable: 0, ...request });
    await bench.tick();
    drive({ penable: 1 });
    const end = await edgeWith(({ pready }) => pready);
    // PENABLE is shared with the other slaves.
    drive({ psel: 0, penable: junk(1), pwrite: junk(1), paddr: junk(10), pwdata: junk(32) });
    return end;
  };
  return {
    write: async (address, pwdata, pstrb) =>
      !(await transfer({ pwrite: 1, paddr: 4 * address, pwdata, pstrb })).pslverr,
    async read(address) {
      const { pslverr, prdata } = await transfer({ pwrite: 0, paddr: 4 * address, pstrb: 0 });
      expect(pslverr).toBe(0);
      return prdata;
    },
  };
}

/** One read and one write may be under way at once. Its ready signals come and go at random. */
export function axiLiteMaster(bench: Pins): Master {
  const moved = { aw: 0, w: 0, b: 0, ar: 0, r: 0 };
  const { drive, junk, pause, edgeWith } = bundle(bench, "axi", (now, before) => {
    if (now.bvalid) expect(Math.min(moved.aw, moved.w), "B follows both AW and W").toBeGreaterThan(moved.b);
    if (now.rvalid) expect(moved.ar, "R follows AR").toBeGreaterThan(moved.r);
    if (before.bvalid && !before.bready)
      expect(now, "B holds").toMatchObject({ bvalid: 1, bresp: before.bresp });
    if (before.rvalid && !before.rready)
      expect(now, "R holds").toMatchObject({ rvalid: 1, rresp: before.rresp, rdata: before.rdata });
    for (const channel of ["aw", "w", "b", "ar", "r"] as const)
      moved[channel] += now[`${channel}valid`] & now[`${channel}ready`];
  });
  bench.onEdge(() => () => drive({ bready: junk(1), rready: junk(1) }));
  const offer = async (channel: string, payload: Sample): Promise<void> => {
    await pause();
    drive({ [`${channel}valid`]: 1, ...payload });
    await edgeWith((pins) => pins[`${channel}ready`]);
    drive({
      [`${channel}valid`]: 0,
      ...Object.fromEntries(Object.keys(payload).map((pin) => [pin, junk(4)])),
    });
  };
  return {
    async write(address, wdata, wstrb) {
      await Promise.all([offer("aw", { awaddr: 4 * address }), offer("w", { wdata, wstrb })]);
      const { bresp } = await edgeWith(({ bvalid, bready }) => bvalid && bready);
      expect([0, 2], "OKAY or SLVERR").toContain(bresp);
      return bresp === 0;
    },
    async read(address) {
      await offer("ar", { araddr: 4 * address });
      const { rresp, rdata } = await edgeWith(({ rvalid, rready }) => rvalid && rready);
      expect(rresp).toBe(0);
      return rdata;
    },
  };
}
