// A host's dealings with the panel over DDC.
import type { LinkMap } from "../../../hdl/systems/link/host-map.js";
import {
  decode,
  DEVICE,
  type Fault,
  FAULTS,
  OFFSET,
  STATUS,
  STATUS_CHECK,
} from "../../../hdl/systems/link/protocol.js";
import type { Accessor } from "../accessor.js";
import type { Host } from "../host.js";

export type LinkAccess = Accessor<LinkMap["registers"]>;
export type Status = Record<keyof typeof STATUS, number>;

const QUARTER_BIT_US = 2.5;
/** A sixteenth of a frame after vertical blank, so that an error in the lock cannot make it the frame before. */
const FRAME_BEGUN = 2 ** 12;

/** Every transfer is made inside `Host.until`, so a boot ROM, which cannot wait, makes none. */
export class ControlChannel {
  /** How many reads of the status have reported each fault. */
  readonly faults = Object.fromEntries(FAULTS.map((fault) => [fault, 0])) as Record<Fault, number>;

  constructor(
    private readonly host: Host,
    private readonly regs: LinkAccess,
  ) {}

  /** Sets DDC to 100 kHz, and the vertical counter running. */
  setRates(linkMHz: number, framesPerSecond: number): void {
    this.regs.ddc_clock.write({ quarter: Math.ceil(QUARTER_BIT_US * linkMHz) - 1 });
    const step = Math.round((2 ** 32 * framesPerSecond) / (1e6 * linkMHz));
    this.regs.vertical_rate.write({ step: Math.min(step, 2 ** 32 - 1) });
  }

  /** Four bytes, once the panel answers. */
  read(offset: number, device = DEVICE.panel): Promise<number> {
    return this.insist({ read: true, device, offset });
  }

  async write(offset: number, bytes: number): Promise<void> {
    await this.insist({ read: false, device: DEVICE.panel, offset }, bytes);
  }

  /** Resolves with the first sound status that passes `test`. */
  async status(what: string, test: (status: Status) => boolean = () => true): Promise<Status | undefined> {
    let passed: Status | undefined;
    await this.host.until(what, async () => {
      const word = await this.read(OFFSET.status);
      if (((word ^ (word >> 8) ^ (word >> 16) ^ (word >> 24)) & 255) !== STATUS_CHECK) return false;
      const status = decode(STATUS, word);
      FAULTS.forEach((fault, bit) => (this.faults[fault] += (status.faults >> bit) & 1));
      if (test(status)) passed = status;
      return !!passed;
    });
    return passed;
  }

  /** Gives every handler of the panel its ID, which also forgets its window. */
  async name(ids: readonly number[]): Promise<void> {
    for (let first = 0; first < ids.length; first += 4) {
      const four = ids.slice(first, first + 4);
      const bytes = four.reduce((word, id, at) => word + id * 256 ** (3 - at), 0);
      await this.host.until("the panel to take its IDs", async () => {
        await this.write(OFFSET.ids + first, bytes);
        return ((await this.read(OFFSET.ids + first)) ^ bytes) >>> (8 * (4 - four.length)) === 0;
      });
    }
  }

  /** Corrects this host's vertical counter by the panel's, and resolves soon after the next vertical blank begins. */
  async nextFrame(): Promise<void> {
    await this.read(OFFSET.vertical);
    const since = async (): Promise<number> =>
      ((await this.regs.vertical.read()).count - FRAME_BEGUN) & 0xffff;
    let latest = await since();
    await this.host.until("the panel's next frame", async () => {
      const earlier = latest;
      latest = await since();
      return latest < earlier;
    });
  }

  /** The last job that this host can finish in the next frame. 0 holds every host. */
  offer(job: number): Promise<void> {
    return this.write(OFFSET.job, job);
  }

  /** The smallest offer, as it stood when this frame's vertical blank began. */
  job(): Promise<number> {
    return this.read(OFFSET.job);
  }

  private async insist(
    transfer: { read: boolean; device: number; offset: number },
    bytes?: number,
  ): Promise<number> {
    const { host, regs } = this;
    let result = 0;
    await host.until("the panel to answer on DDC", async () => {
      if (bytes !== undefined) regs.ddc_data.write({ bytes });
      regs.ddc.write({ ...transfer, go: true });
      await host.until("a DDC transfer to end", async () => !(await regs.ddc_state.read()).busy);
      result = (await regs.ddc_result.read()).bytes;
      return !!(await regs.ddc_state.read()).acknowledged;
    });
    return result;
  }
}
