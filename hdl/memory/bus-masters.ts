// Masters that keep a display's pictures in a SoC's own memory.
import {
  allOf,
  bitsFor,
  type Builder,
  cat,
  connect,
  constant,
  DesignError,
  flip,
  input,
  module,
  mux,
  output,
  pick,
  type Signals,
  type Value,
} from "../core/index.js";
import { fifo } from "../lib/fifo.js";
import { moves, stream } from "../lib/stream.js";
import { walkBurst } from "./burst.js";
import {
  BURST_WORDS,
  memoryPort,
  type MemoryPort,
  type MemoryShape,
  shapeName,
  shapeOfPort,
} from "./port.js";

export interface MasterOptions extends MemoryShape {
  /** The byte address of word 0: a multiple of a whole burst. */
  readonly base: number;
  /** The data bus: by default as wide as a word. On a wider one each word uses its own byte lanes. */
  readonly busWidth?: number;
}

const BUS_BITS = 32;
const laneBits = (width: number): number => Math.log2(width / 8);

/** Checks the options, and returns their part of a module's name. */
function checkedName(options: MasterOptions): string {
  const { width, addressWidth, base, busWidth = width } = options;
  if (![width, busWidth].every((bits) => [16, 32, 64, 128].includes(bits)) || busWidth < width) {
    throw new DesignError(
      `a bus of ${busWidth} bits cannot carry words of ${width}`,
      "Use 16, 32, 64 or 128 bits, and a bus at least as wide as a word.",
    );
  }
  const [burstBytes, bytes] = [(BURST_WORDS * width) / 8, (2 ** addressWidth * width) / 8];
  if (!(base >= 0 && base % burstBytes === 0 && base + bytes <= 2 ** BUS_BITS)) {
    throw new DesignError(
      `a memory of ${bytes} bytes cannot have the base 0x${base.toString(16)}`,
      `Give a multiple of ${burstBytes} that keeps it all below 4 GiB.`,
    );
  }
  return `${shapeName(options)}_on_${busWidth}_at_${base.toString(16)}`;
}

/** The port's address from the base, still in the port's words. */
const placed = (address: Value, { width, base }: MasterOptions): Value =>
  address.extend(BUS_BITS - laneBits(width)).add(base / (width / 8));

/** The byte enables of the word at place `lane` of a bus word. */
function enables(lane: Value | undefined, width: number): Value {
  const word = constant(2 ** (width / 8) - 1, width / 8);
  if (!lane) return word;
  return cat(
    Array.from({ length: 2 ** lane.width }, (_, place) => lane.eq(place).repeat(width / 8)).reverse(),
  );
}

const wordOf = (data: Value, lane: Value | undefined, width: number): Value =>
  lane ? pick(lane, data.split(width)) : data;

const AXI_IN_FLIGHT = 8;

/** Follows the place, in a wider bus's word, of the word being written and of the word being read. */
function followLanes(
  m: Builder,
  { request }: Signals<MemoryPort>,
  { w, r }: Signals<ReturnType<typeof axi4>>,
  bits: number,
) {
  const start = request.address.truncate(bits);
  const write = m.reg("write_lane", bits);
  m.when(moves(request), () => write.set(start)).elseWhen(moves(w), () => write.set(write.add(1)));
  const starts = m.instance("read_starts", fifo(bits, AXI_IN_FLIGHT), {
    in: { valid: moves(request).and(request.write.not()), ready: m.wire("room", 1), data: start },
  }).out;
  starts.ready.set(r.valid.and(r.last));
  const beat = m.reg("read_beat", bits, { reset: 0 });
  m.when(r.valid, () => beat.set(mux(r.last, 0, beat.add(1))));
  return { write, read: m.named("read_lane", starts.data.add(beat)) };
}

const axiAddress = stream({ addr: BUS_BITS, len: 8, size: 3, burst: 2, cache: 4, prot: 3 });

/** AXI4 without IDs, as its master sees it. */
export const axi4 = (width: number) => ({
  aw: axiAddress,
  w: stream({ data: width, strb: width / 8, last: 1 }),
  b: flip(stream({ resp: 2 })),
  ar: axiAddress,
  r: flip(stream({ data: width, resp: 2, last: 1 })),
});

/** Up to 8 bursts are in flight. AXI does not order reads against writes, so each kind waits for the other to end. */
export function axiMaster(options: MasterOptions) {
  const name = checkedName(options);
  const { width, busWidth = width } = options;
  const ports = {
    port: input(memoryPort(options)),
    axi: output(axi4(busWidth)),
    /** The bus has answered with an error since reset. */
    error: output(1),
  };
  return module(`axi_master_${name}`, ports, ({ port, axi, error }, m) => {
    const { request, write, reply } = port;
    const { aw, w, b, ar, r } = axi;
    const inFlight = m.reg("in_flight", bitsFor(AXI_IN_FLIGHT), { reset: 0 });
    const wasWrite = m.stage("was_write", request.write, { enable: moves(request), reset: 0 });
    const writing = m.reg("writing", 1, { reset: 0 });
    m.registered([aw.valid, ar.valid, error], { reset: 0 });
    const inOrder = inFlight.eq(0).or(request.write.eq(wasWrite));
    request.ready.set(allOf(aw.valid.not(), ar.valid.not(), writing.not(), inFlight.msb().not(), inOrder));

    const taken = m.named("taken", moves(request));
    const burst = m.stage(
      "burst",
      { address: placed(request.address, options), length: request.length },
      { enable: taken },
    );
    for (const channel of [aw, ar]) {
      channel.addr.set(cat(burst.address, constant(0, laneBits(width))));
      channel.len.set(burst.length.extend(8));
      // Incrementing, bufferable and modifiable, so that an interconnect may pack words for a wider bus.
      connect([channel.size, channel.burst, channel.cache, channel.prot], [laneBits(width), 1, 3, 0]);
      m.when(channel.ready, () => channel.valid.set(0));
    }
    m.when(moves(w).and(w.last), () => writing.set(0));
    m.when(taken, () =>
      connect([aw.valid, writing, ar.valid], [request.write, request.write, request.write.not()]),
    );

    const lanes = busWidth > width ? followLanes(m, port, axi, Math.log2(busWidth / width)) : undefined;
    w.valid.set(writing.and(write.valid));
    w.data.set(write.data.repeat(busWidth / width));
    w.strb.set(enables(lanes?.write, width));
    w.last.set(write.last);
    write.ready.set(writing.and(w.ready));
    connect([b.ready, r.ready], [1, 1]);
    m.registered(reply.valid, { reset: 0 }).set(r.valid);
    m.registered(reply.data).set(wordOf(r.data, lanes?.read, width));
    m.registered(reply.last).set(r.last);

    const ends = m.named("ends", b.valid.or(r.valid.and(r.last)));
    m.when(taken.ne(ends), () => inFlight.set(inFlight.add(mux(ends, 2 ** inFlight.width - 1, 1))));
    m.when(b.valid.and(b.resp.msb()).or(r.valid.and(r.resp.msb())), () => error.set(1));
  });
}

/** Wishbone B4 classic with burst tags, as its master sees it. `adr` counts words. */
export const wishboneBurst = (width: number) =>
  ({
    cyc: 1,
    stb: 1,
    we: 1,
    adr: BUS_BITS - laneBits(width),
    sel: width / 8,
    cti: 3,
    bte: 2,
    dat_w: width,
    dat_r: flip(width),
    ack: flip(1),
    err: flip(1),
  }) as const;

const [CLASSIC, INCREMENTING, END_OF_BURST] = [0b000, 0b010, 0b111];

/** Each burst is one cycle, and the bus is let go between them. A slave may ignore the burst tags. */
export function wishboneMaster(options: MasterOptions) {
  const name = checkedName(options);
  const { width, busWidth = width } = options;
  const ports = {
    port: input(memoryPort(options)),
    wishbone: output(wishboneBurst(busWidth)),
    /** The bus has answered with an error since reset. */
    error: output(1),
  };
  return module(`wishbone_master_${name}`, ports, ({ port, wishbone: bus, error }, m) => {
    const { request, write, reply } = port;
    m.registered([bus.cyc, error], { reset: 0 });
    const step = m.named("step", bus.cyc.and(bus.ack.or(bus.err)));
    const burst = { address: placed(request.address, options), length: request.length };
    const address = m.reg("address", burst.address.width);
    const last = walkBurst(m, address, burst, { load: request.ready, step });
    const placeBits = Math.log2(busWidth / width);
    const lane = placeBits > 0 ? address.truncate(placeBits) : undefined;
    request.ready.set(bus.cyc.not());
    m.registered(bus.we);
    m.when(request.ready, () => connect([bus.cyc, bus.we], [request.valid, request.write]));
    m.when(step.and(last), () => bus.cyc.set(0));
    m.when(bus.cyc.and(bus.err), () => error.set(1));

    bus.stb.set(bus.cyc);
    bus.adr.set(address.slice(address.width - 1, placeBits));
    bus.sel.set(enables(lane, width));
    bus.dat_w.set(write.data.repeat(busWidth / width));
    // Wishbone has no burst of part words.
    bus.cti.set(lane ? CLASSIC : mux(last, END_OF_BURST, INCREMENTING));
    bus.bte.set(0);
    write.ready.set(step.and(bus.we));
    m.registered(reply.valid, { reset: 0 }).set(step.and(bus.we.not()));
    m.registered(reply.data).set(wordOf(bus.dat_r, lane, width));
    m.registered(reply.last).set(last);
  });
}

/** Runs a client from `base` on an AXI4 bus at least as wide as it. Returns the sticky error flag. */
export function attachAxi(
  m: Builder,
  name: string,
  port: Signals<MemoryPort>,
  axi: Signals<ReturnType<typeof axi4>>,
  base = 0,
): Value<1> {
  return m.instance(name, axiMaster({ ...shapeOfPort(port), base, busWidth: axi.w.data.width }), {
    port,
    axi,
  }).error;
}

/** Runs a client from `base` on a Wishbone bus at least as wide as it. Returns the sticky error flag. */
export function attachWishbone(
  m: Builder,
  name: string,
  port: Signals<MemoryPort>,
  wishbone: Signals<ReturnType<typeof wishboneBurst>>,
  base = 0,
): Value<1> {
  return m.instance(name, wishboneMaster({ ...shapeOfPort(port), base, busWidth: wishbone.dat_w.width }), {
    port,
    wishbone,
  }).error;
}
