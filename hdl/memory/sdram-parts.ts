import { DesignError } from "../core/index.js";
import { clocksFor } from "./burst.js";

/** A 16-bit SDR SDRAM. Times are the data sheet's, in nanoseconds. */
export interface SdramPart {
  readonly name: string;
  readonly bankBits: number;
  /** 11 or more. */
  readonly rowBits: number;
  /** 5 to 10. */
  readonly columnBits: number;
  /** The fastest clock at each CAS latency. */
  readonly mostMHz: { readonly 2: number; readonly 3: number };
  readonly tRCD: number;
  readonly tRP: number;
  readonly tRAS: number;
  readonly tRC: number;
  readonly tRRD: number;
  readonly tWR: number;
  readonly tRFC: number;
  /** The average time from one refresh to the next. */
  readonly tREFI: number;
  /** The wait after power-on. */
  readonly tPowerUp: number;
}

/** 32 MiB, grade -75. Its times also suit the faster grades, and the W9825G6KH-6. */
export const MT48LC16M16: SdramPart = {
  name: "mt48lc16m16",
  bankBits: 2,
  rowBits: 13,
  columnBits: 9,
  mostMHz: { 2: 100, 3: 133.34 },
  tRCD: 20,
  tRP: 20,
  tRAS: 44,
  tRC: 66,
  tRRD: 15,
  tWR: 15,
  tRFC: 66,
  tREFI: 7812.5,
  tPowerUp: 200_000,
};

export interface SdramOptions {
  readonly clockMHz: number;
  readonly part?: SdramPart;
  /** Takes read data a clock earlier or later than a part clocked in phase with the controller gives it. */
  readonly readShift?: -1 | 0 | 1;
}

/** Two whole bursts and a refresh must fit between one refresh and the next. */
const LEAST_REFRESH_CLOCKS = 75;

/** A part's times in clocks. */
export function sdramTiming(part: SdramPart, clockMHz: number) {
  const clocks = (ns: number): number => clocksFor(ns, clockMHz);
  const leastMHz = Math.ceil((1000 * LEAST_REFRESH_CLOCKS) / part.tREFI);
  if (!(clockMHz >= leastMHz && clockMHz <= part.mostMHz[3])) {
    throw new DesignError(
      `the SDRAM ${part.name} cannot run at ${clockMHz} MHz`,
      `Give a clock of ${leastMHz} to ${part.mostMHz[3]} MHz.`,
    );
  }
  const interval = Math.floor((part.tREFI * clockMHz) / 1000);
  // Even after one word, the precharge that follows a clock later must respect tRAS.
  const opening = Math.max(clocks(part.tRCD), clocks(part.tRAS) - 1, clocks(part.tRRD));
  // Automatic precharge after a write begins a clock and half of tWR later, if that is longer than tWR.
  const recovery = Math.max(clocks(part.tWR), 1 + clocks(part.tWR / 2));
  return {
    latency: clockMHz <= part.mostMHz[2] ? 2 : 3,
    /** From an activate to its first column. */
    opening,
    /** From a burst's last column to its bank being idle. */
    closing: Math.max(recovery + clocks(part.tRP), clocks(part.tRC) - opening),
    refresh: clocks(part.tRFC),
    interval,
    /** In refresh intervals. */
    powerUp: Math.ceil(clocks(part.tPowerUp) / interval),
  };
}
