// Standard buses onto the host bus. Each takes one access at a time, and only whole words: a write that selects some
// bytes is answered with an error, one that selects none succeeds, and neither changes anything.
import {
  allOf,
  anyOf,
  type Builder,
  cat,
  constant,
  flip,
  input,
  module,
  mux,
  output,
  type Signal,
  type Signals,
  type Value,
} from "../../core/index.js";
import { hostBus, type HostBus } from "../bus.js";
import { moves } from "../stream.js";

interface Request {
  readonly valid: Value;
  readonly write: Value;
  readonly select: Value;
  /** Gets what a read gives. */
  readonly result: Signal;
}

/** Drives the handshake of one access. The caller clears `busy` once its master has had the answer. */
function access(m: Builder, host: Signals<HostBus>, { valid, write, select, result }: Request) {
  const busy = m.reg("busy", 1, { reset: 0 });
  const start = m.named("start", valid.and(busy.not()));
  const dropped = m.named("dropped", write.and(select.all().not()));
  /** The write selects some bytes, but not all. */
  const refused = m.stage("refused", dropped.and(select.any()), { enable: start, reset: 0 });
  m.registered(host.valid, { reset: 0 });
  m.registered(host.write, { reset: 0 });
  m.when(start, () => {
    busy.set(1);
    host.valid.set(dropped.not());
    host.write.set(write);
  }).elseWhen(host.ready, () => host.valid.set(0));
  m.when(host.reply.valid, () => m.registered(result, { init: 0 }).set(host.reply.data));
  const ends = anyOf(start.and(dropped), moves(host).and(host.write), busy.and(host.reply.valid));
  return { busy, start, refused, done: m.stage("done", ends, { reset: 0 }) };
}

const wordOf = (byteAddress: Value): Value => byteAddress.slice(byteAddress.width - 1, 2);

/** `adr` counts words. A classic master leaves `stall` unconnected. */
const wishbonePins = (addressWidth: number) =>
  ({
    cyc: 1,
    stb: 1,
    we: 1,
    adr: addressWidth,
    sel: 4,
    dat_w: 32,
    dat_r: flip(32),
    ack: flip(1),
    err: flip(1),
    stall: flip(1),
  }) as const;

/** A Wishbone B4 slave for classic and pipelined masters. An access that the master abandons still takes place. */
export const wishboneBridge = (addressWidth: number) =>
  module(
    `wishbone_bridge_${addressWidth}`,
    { wb: input(wishbonePins(addressWidth)), host: output(hostBus(addressWidth)) },
    ({ wb, host }, m) => {
      const asking = m.named("asking", wb.cyc.and(wb.stb));
      const request = { valid: asking, write: wb.we, select: wb.sel, result: wb.dat_r };
      const { busy, start, refused, done } = access(m, host, request);
      m.when(busy.not(), () => {
        m.registered(host.address).set(wb.adr);
        m.registered(host.data).set(wb.dat_w);
      });
      /** The master has not let go since this access began. */
      const awaited = m.reg("awaited", 1, { reset: 0 });
      awaited.set(start.or(awaited.and(asking)));
      m.when(done, () => busy.set(0));
      const answering = m.named("answering", allOf(done, awaited, asking));
      wb.ack.set(answering.and(refused.not()));
      wb.err.set(answering.and(refused));
      wb.stall.set(answering.not());
    },
  );

/** Addresses count bytes. */
const axiLitePins = (addressWidth: number) =>
  ({
    awvalid: 1,
    awready: flip(1),
    awaddr: addressWidth + 2,
    wvalid: 1,
    wready: flip(1),
    wdata: 32,
    wstrb: 4,
    bvalid: flip(1),
    bready: 1,
    bresp: flip(2),
    arvalid: 1,
    arready: flip(1),
    araddr: addressWidth + 2,
    rvalid: flip(1),
    rready: 1,
    rdata: flip(32),
    rresp: flip(2),
  }) as const;

/** An AXI4-Lite slave. When a read and a write both wait, they take turns. */
export const axiLiteBridge = (addressWidth: number) =>
  module(
    `axi_lite_bridge_${addressWidth}`,
    { axi: input(axiLitePins(addressWidth)), host: output(hostBus(addressWidth)) },
    ({ axi, host }, m) => {
      const write = m.named("write", allOf(axi.awvalid, axi.wvalid, axi.arvalid.and(host.write).not()));
      const request = { valid: write.or(axi.arvalid), write, select: axi.wstrb, result: axi.rdata };
      const { busy, refused, done } = access(m, host, request);
      // The master holds its request until it is done, so it needs no copy here.
      host.address.set(mux(host.write, wordOf(axi.awaddr), wordOf(axi.araddr)));
      host.data.set(axi.wdata);
      axi.awready.set(done.and(host.write));
      axi.wready.set(axi.awready);
      axi.arready.set(done.and(host.write.not()));
      m.registered(axi.bvalid, { reset: 0 }).set(axi.awready.or(axi.bvalid.and(axi.bready.not())));
      m.registered(axi.rvalid, { reset: 0 }).set(axi.arready.or(axi.rvalid.and(axi.rready.not())));
      axi.bresp.set(cat(refused, constant(0, 1)));
      axi.rresp.set(0);
      m.when(axi.bvalid.and(axi.bready).or(axi.rvalid.and(axi.rready)), () => busy.set(0));
    },
  );

/** `paddr` counts bytes. For an APB3 master, tie `pstrb` high. */
const apbPins = (addressWidth: number) =>
  ({
    psel: 1,
    penable: 1,
    pwrite: 1,
    paddr: addressWidth + 2,
    pwdata: 32,
    pstrb: 4,
    pready: flip(1),
    prdata: flip(32),
    pslverr: flip(1),
  }) as const;

/** An APB4 slave. */
export const apbBridge = (addressWidth: number) =>
  module(
    `apb_bridge_${addressWidth}`,
    { apb: input(apbPins(addressWidth)), host: output(hostBus(addressWidth)) },
    ({ apb, host }, m) => {
      const setup = apb.psel.and(apb.penable.not());
      const request = { valid: setup, write: apb.pwrite, select: apb.pstrb, result: apb.prdata };
      const { busy, refused, done } = access(m, host, request);
      host.address.set(wordOf(apb.paddr));
      host.data.set(apb.pwdata);
      apb.pready.set(done);
      apb.pslverr.set(done.and(refused));
      m.when(done, () => busy.set(0));
    },
  );
