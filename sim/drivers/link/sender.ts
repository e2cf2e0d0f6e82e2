import { BUS_BYTES } from "../../../hdl/lib/bus.js";
import {
  linkMap,
  type LinkMap,
  PACE_BITS,
  PACE_UNIT,
  WORK_BITS,
} from "../../../hdl/systems/link/host-map.js";
import type { LinkOptions } from "../../../hdl/systems/link/options.js";
import { encode, HANDLER_WORD_BITS, KIND, PAIR, SEQUENCE_BITS } from "../../../hdl/systems/link/protocol.js";
import { FRACTION_BITS } from "../../../hdl/video/scaler/axis.js";
import { CheckFailure } from "../../engines/batched.js";
import { accessor } from "../accessor.js";
import type { Host } from "../host.js";
import { ControlChannel, type LinkAccess } from "./control.js";
import type { Packet, Span } from "./packets.js";

const NUMBERS = 2 ** SEQUENCE_BITS;
/** The items and the packets that go between two reads of the status. After a loss it is the least, and then doubles. */
const BATCH = { least: 1024, most: 2 ** 20, packets: NUMBERS / 4 };
/** Rounds in which nothing arrives before the link counts as dead. */
const MOST_FAILURES = 1000;

/** One host's end of the link. The panel takes packets only in sequence, so it sends again from the first that was lost. */
export class Sender {
  readonly control: ControlChannel;
  /** Packets sent, and how many of those were repeats. */
  sent = 0;
  repeated = 0;
  private readonly regs: LinkAccess;
  private readonly regions: LinkMap["regions"];
  /** What each register was last given, so that it is written only when it changes. */
  private readonly known = new Map<string, string>();
  private sequence = 0;
  private batchItems = BATCH.most;

  constructor(
    private readonly host: Host,
    options: LinkOptions,
  ) {
    const map = linkMap(options);
    this.regions = map.regions;
    this.regs = accessor(map.registers, host);
    this.control = new ControlChannel(host, this.regs);
  }

  /** Takes up the sequence where the panel has got to. */
  async connect(): Promise<void> {
    const status = await this.control.status("the panel to lock to the link", ({ locked }) => !!locked);
    this.sequence = status?.expected ?? 0;
  }

  /** `work`: what the panel can do for this host in a link clock. */
  pace(work: number): void {
    this.regs.pace.write({ rate: Math.max(1, Math.min(Math.floor(work * PACE_UNIT), 2 ** PACE_BITS - 1)) });
  }

  /** Fills one of the host's handlers. A handler packet takes it to the panel. */
  describe(handler: number, words: readonly number[]): void {
    const base = this.regions.handlers.base + BUS_BYTES * handler * 2 ** HANDLER_WORD_BITS;
    words.forEach((word, index) => this.host.write(base + BUS_BYTES * index, word));
  }

  /** Resolves once the panel has carried every packet out. */
  async send(packets: Iterable<Packet>): Promise<void> {
    const source = packets[Symbol.iterator]();
    const owed: Packet[] = [];
    for (let failures = 0, tried = 0; ;) {
      let [count, items] = [0, 0];
      for (; items < this.batchItems && count < BATCH.packets; count++) {
        const packet: Packet | undefined = owed.at(count) ?? source.next().value;
        if (!packet) break;
        owed[count] = packet;
        items += packet.items?.length ?? 0;
        await this.post(packet, (this.sequence + count) % NUMBERS);
      }
      if (count === 0) return;
      const arrived = await this.arrivals(count);
      this.sent += count;
      this.repeated += Math.min(tried, count);
      tried = Math.max(tried, count) - arrived;
      owed.splice(0, arrived);
      this.sequence = (this.sequence + arrived) % NUMBERS;
      this.batchItems = arrived < count ? BATCH.least : Math.min(2 * this.batchItems, BATCH.most);
      failures = arrived ? 0 : failures + 1;
      if (failures === MOST_FAILURES)
        throw new CheckFailure(`the link is dead: no packet has arrived in ${MOST_FAILURES} tries`);
    }
  }

  /** How many of the last `count` packets the panel took. */
  private async arrivals(count: number): Promise<number> {
    await this.host.until("the packets to leave", async () => !!(await this.regs.state.read()).idle);
    const status = await this.control.status("the panel to finish", ({ locked, busy }) => !!locked && !busy);
    if (!status) return count;
    const arrived = (status.expected - this.sequence + NUMBERS) % NUMBERS;
    if (arrived > count)
      throw new CheckFailure("the panel has lost its place in the sequence; it may have been reset");
    return arrived;
  }

  private async post({ kind, handler, sync, place, items, work }: Packet, sequence: number): Promise<void> {
    if (place) {
      const pair = (of: (span: Span) => number) => ({
        word: encode(PAIR, { x: of(place.x), y: of(place.y) }),
      });
      this.set(
        "offset",
        pair(({ offset }) => offset),
      );
      this.set(
        "size",
        pair(({ size }) => size - 1),
      );
      this.set(
        "source",
        pair(({ count }) => count - 1),
      );
      for (const axis of ["x", "y"] as const) {
        const { start } = place[axis];
        this.set(`${axis}_start`, {
          fraction: start % 2 ** FRACTION_BITS,
          whole: start >= 2 ** FRACTION_BITS,
        });
      }
    }
    this.set("work", { clocks: Math.min(work, 2 ** WORK_BITS - 1) });
    this.regs.send.write({ go: true, kind: KIND[kind], sync, handler, sequence });
    if (!items) return;
    const { base } = this.regions.body;
    await this.host.writeWords(base, items.subarray(0, -1), 0);
    this.host.write(base + BUS_BYTES, items.at(-1)!);
  }

  private set<K extends keyof LinkAccess>(name: K, fields: Parameters<LinkAccess[K]["write"]>[0]): void {
    const text = Object.values(fields).join();
    if (this.known.get(name) !== text) this.regs[name].write(fields);
    this.known.set(name, text);
  }
}
