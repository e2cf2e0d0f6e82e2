// Masters that keep a display's pictures in a SoC's own memory.
import {
  allOf,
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
  type Signals,
  type Value,
} from "../core/index.js";
import { moves, stream } from "../lib/stream.js";
import { walkBurst } from "./burst.js";
import { BURST_WORDS, memoryPort, type MemoryPort, type MemoryShape, shapeName } from "./port.js";
import { shapeOfPort } from "./width-adapter.js";

export interface MasterOptions extends MemoryShape {
  /** The byte address of word 0: a multiple of a whole burst. */
  readonly base: number;
}

const BUS_BITS = 32;
const laneBits = (width: number): number => Math.log2(width / 8);

/** Checks the options, and returns their part of a module's name. */
function checkedName(options: MasterOptions): string {
  const { width, addressWidth, base } = options;
  if (![16, 32, 64, 128].includes(width))
    throw new DesignError(`a bus cannot be ${width} bits wide`, "Use 16, 32, 64 or 128 bits.");
  const [burstBytes, bytes] = [(BURST_WORDS * width) / 8, (2 ** addressWidth * width) / 8];
  if (!(base >= 0 && base % burstBytes === 0 && base + bytes <= 2 ** BUS_BITS)) {
    throw new DesignError(
      `a memory of ${bytes} bytes cannot have the base 0x${base.toString(16)}`,
      `Give a multiple of ${burstBytes} that keeps it all below 4 GiB.`,
    );
  }
  return `${shapeName(options)}_at_${base.toString(16)}`;
}

/** The bus's word address for one of the port's. */
const placed = (address: Value, { width, base }: MasterOptions): Value =>
  address.extend(BUS_BITS - laneBits(width)).add(base / (width / 8));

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
  const { width } = options;
  const ports = {
    port: input(memoryPort(options)),
    axi: output(axi4(width)),
    /** The bus has answered with an error since reset. */
    error: output(1),
  };
  return module(`axi_master_${name}`, ports, ({ port, axi, error }, m) => {
    const { request, write, reply } = port;
    const { aw, w, b, ar, r } = axi;
    const inFlight = m.reg("in_flight", 4, { reset: 0 });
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

    connect([w.valid, w.data, w.last], [writing.and(write.valid), write.data, write.last]);
    w.strb.set(2 ** (width / 8) - 1);
    write.ready.set(writing.and(w.ready));
    connect([b.ready, r.ready], [1, 1]);
    m.registered(reply.valid, { reset: 0 }).set(r.valid);
    m.registered(reply.data).set(r.data);
    m.registered(reply.last).set(r.last);

    const ends = m.named("ends", b.valid.or(r.valid.and(r.last)));
    m.when(taken.ne(ends), () => inFlight.set(inFlight.add(mux(ends, 15, 1))));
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

const [INCREMENTING, END_OF_BURST] = [0b010, 0b111];

/** Each burst is one cycle, and the bus is let go between them. A slave may ignore the burst tags. */
export function wishboneMaster(options: MasterOptions) {
  const name = checkedName(options);
  const ports = {
    port: input(memoryPort(options)),
    wishbone: output(wishboneBurst(options.width)),
    /** The bus has answered with an error since reset. */
    error: output(1),
  };
  return module(`wishbone_master_${name}`, ports, ({ port, wishbone: bus, error }, m) => {
    const { request, write, reply } = port;
    m.registered([bus.cyc, error], { reset: 0 });
    const step = m.named("step", bus.cyc.and(bus.ack.or(bus.err)));
    const burst = { address: placed(request.address, options), length: request.length };
    const last = walkBurst(m, m.registered(bus.adr), burst, { load: request.ready, step });
    request.ready.set(bus.cyc.not());
    m.registered(bus.we);
    m.when(request.ready, () => connect([bus.cyc, bus.we], [request.valid, request.write]));
    m.when(step.and(last), () => bus.cyc.set(0));
    m.when(bus.cyc.and(bus.err), () => error.set(1));

    connect([bus.stb, bus.sel, bus.bte, bus.dat_w], [bus.cyc, 2 ** bus.sel.width - 1, 0, write.data]);
    bus.cti.set(mux(last, END_OF_BURST, INCREMENTING));
    write.ready.set(step.and(bus.we));
    m.registered(reply.valid, { reset: 0 }).set(step.and(bus.we.not()));
    m.registered(reply.data).set(bus.dat_r);
    m.registered(reply.last).set(last);
  });
}

/** Runs a client from `base` on an AXI4 bus of its own width. Returns the sticky error flag. */
export function attachAxi(
  m: Builder,
  name: string,
  port: Signals<MemoryPort>,
  axi: Signals<ReturnType<typeof axi4>>,
  base = 0,
): Value<1> {
  return m.instance(name, axiMaster({ ...shapeOfPort(port), base }), { port, axi }).error;
}

/** Runs a client from `base` on a Wishbone bus of its own width. Returns the sticky error flag. */
export function attachWishbone(
  m: Builder,
  name: string,
  port: Signals<MemoryPort>,
  wishbone: Signals<ReturnType<typeof wishboneBurst>>,
  base = 0,
): Value<1> {
  return m.instance(name, wishboneMaster({ ...shapeOfPort(port), base }), { port, wishbone }).error;
}
