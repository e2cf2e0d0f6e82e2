import { CheckFailure } from "../engines/batched.js";

/** What a device needs of a testbench. */
export interface Bench {
  get(path: never): unknown;
  set(values: never): void;
  driving(port: never): boolean;
  onEdge(hook: () => (() => void) | void, clock?: string): () => void;
}

/** A bench's ports by names that are known only at run time. */
export const portsOf = (bench: Bench) => ({
  get: <T>(path: string): T => bench.get(path as never) as T,
  set: (port: string, value: unknown): void => bench.set({ [port]: value } as never),
  driving: (port: string): boolean => bench.driving(port as never),
});

/** Something on a design's pins that has rules. */
export abstract class Device {
  /** Clocks so far. */
  protected now = 0;

  protected constructor(private readonly label: string) {}

  protected require(holds: boolean | number, rule: string): void {
    if (Number(holds) === 0) throw new CheckFailure(`${this.label}: ${rule}, at clock ${this.now}`);
  }
}

/** A device that holds words. */
export abstract class MemoryDevice extends Device {
  /** By the device's own word address. */
  readonly words = new Map<number, number>();

  protected read(address: number): number {
    return this.words.get(address) ?? this.noise(16);
  }

  /** What a bus carries when nothing valid is on it. It changes every clock, so that no test can pass on it. */
  protected noise(width: number): number {
    return Math.imul(this.now + 1, 0x9e3779b1) >>> (32 - width);
  }
}

/** Checks that a stream's offer stands until it is taken. */
export class Offer {
  private waiting?: string;

  stands({ valid, ready, ...payload }: { readonly valid: number; readonly ready: number }): boolean {
    const offered = valid ? Object.values<number | bigint>(payload).join() : undefined;
    const stands = this.waiting === undefined || offered === this.waiting;
    this.waiting = ready ? undefined : offered;
    return stands;
  }
}

/** Puts a device on a bundle: it sees the bundle at each edge, and its answer drives the inputs among them. */
export function plug<Pins, D extends { clock(pins: Pins): object }>(
  bench: Bench,
  port: string,
  device: D,
  clock?: string,
): D {
  const ports = portsOf(bench);
  bench.onEdge(() => {
    const answer = device.clock(ports.get<Pins>(port));
    return () => ports.set(port, answer);
  }, clock);
  return device;
}

/** The controls of a memory chip, with what the design drives on its data bus, if anything. */
export type ChipPins<Controls extends string> = Readonly<Record<Controls, number>> & {
  readonly data?: number;
};

/**
 * Puts a memory chip on the ports `NAME` and `NAME_data`. It sees the pins as each clock begins, and answers with the
 * level that the data bus has as that clock ends.
 */
export function solder<Pins, D extends { clock(pins: Pins): number }>(
  bench: Bench,
  name: string,
  chip: D,
  clock?: string,
): D {
  const ports = portsOf(bench);
  const bus = `${name}_data`;
  const update = (): void => {
    const data = ports.driving(bus) ? ports.get(bus) : undefined;
    ports.set(bus, chip.clock({ ...ports.get<Pins>(name), data }));
  };
  bench.onEdge(() => update, clock);
  return chip;
}
