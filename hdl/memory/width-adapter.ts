import {
  allOf,
  type Builder,
  cat,
  connect,
  constant,
  DesignError,
  input,
  module,
  mux,
  output,
  type Signals,
} from "../core/index.js";
import { fifo } from "../lib/fifo.js";
import { moves } from "../lib/stream.js";
import { BURST_BITS, memoryPort, type MemoryPort, type MemoryShape, shapeName, shapeOfPort } from "./port.js";

/** A narrow burst holds at most `2 ** PIECE_BITS` wide words. */
const PIECE_BITS = BURST_BITS - 1;
const PIECES_IN_FLIGHT = 4;

/** Runs a client on a memory of half its width, low half first. A burst becomes one piece or two. */
export function widthAdapter(wide: MemoryShape) {
  const half = wide.width / 2;
  const ports = {
    port: input(memoryPort(wide)),
    memory: output(memoryPort({ width: half, addressWidth: wide.addressWidth + 1 })),
  };
  return module(`width_adapter_${shapeName(wide)}`, ports, ({ port, memory }, m) => {
    const asking = m.reg("asking", 1, { reset: 0 });
    const writing = m.reg("writing", 1, { reset: 0 });
    const address = m.reg("address", wide.addressWidth);
    /** The low address bits of the burst's last word. */
    const ending = m.reg("ending", BURST_BITS);
    const isFinal = m.named("is_final", address.bit(PIECE_BITS).eq(ending.msb()));
    const pieceEnd = mux(isFinal, ending.truncate(PIECE_BITS), 2 ** PIECE_BITS - 1);
    const { request } = memory;
    /** For each piece that is being read, whether it ends its burst. */
    const finals = m.instance("finals", fifo(1, PIECES_IN_FLIGHT), {
      in: { valid: moves(request).and(request.write.not()), ready: m.wire("room", 1), data: isFinal },
    });
    finals.out.ready.set(memory.reply.valid.and(memory.reply.last));

    port.request.ready.set(allOf(asking.not(), writing.not()));
    request.valid.set(asking.and(finals.in.ready));
    request.address.set(cat(address, constant(0, 1)));
    request.length.set(cat(pieceEnd.sub(address.truncate(PIECE_BITS)), constant(1, 1)));
    m.registered(request.write);
    /** Where the word being written lies in its piece, in halves. */
    const place = m.reg("place", BURST_BITS);
    m.when(port.request.ready, () => {
      asking.set(port.request.valid);
      writing.set(port.request.valid.and(port.request.write));
      request.write.set(port.request.write);
      address.set(port.request.address);
      ending.set(port.request.address.truncate(BURST_BITS).add(port.request.length));
      place.set(cat(port.request.address.truncate(PIECE_BITS), constant(0, 1)));
    }).otherwise(() => {
      m.when(moves(request), () => {
        asking.set(isFinal.not());
        address.set(cat(address.slice(address.width - 1, BURST_BITS), constant(2 ** PIECE_BITS, BURST_BITS)));
      });
      m.when(moves(memory.write), () => place.set(place.add(1)));
      m.when(moves(port.write).and(port.write.last), () => writing.set(0));
    });

    const [low, high] = port.write.data.split(half);
    memory.write.valid.set(writing.and(port.write.valid));
    memory.write.data.set(mux(place.bit(0), high, low));
    memory.write.last.set(place.all().or(place.bit(0).and(port.write.last)));
    port.write.ready.set(allOf(writing, place.bit(0), memory.write.ready));

    const second = m.reg("second", 1, { reset: 0 });
    m.when(memory.reply.valid, () => second.set(second.not()));
    const first = m.stage("first", memory.reply.data, { enable: memory.reply.valid });
    port.reply.valid.set(memory.reply.valid.and(second));
    port.reply.data.set(cat(memory.reply.data, first));
    port.reply.last.set(memory.reply.last.and(finals.out.data));
  });
}

/** Joins a client to the low addresses of a memory as wide as it, or half as wide. */
export function joinMemory(
  m: Builder,
  name: string,
  client: Signals<MemoryPort>,
  memory: Signals<MemoryPort>,
): void {
  const [needs, has] = [shapeOfPort(client), shapeOfPort(memory)];
  const bits = ({ width, addressWidth }: MemoryShape): number => width * 2 ** addressWidth;
  if (bits(needs) > bits(has) || ![has.width, 2 * has.width].includes(needs.width)) {
    throw new DesignError(
      `"${name}" has ${2 ** has.addressWidth} words of ${has.width} bits, and its client needs ${2 ** needs.addressWidth} of ${needs.width}`,
      `Build the client for at most ${bits(has) / 8} bytes, in words of ${has.width} or ${2 * has.width} bits.`,
    );
  }
  const port =
    needs.width === has.width
      ? client
      : m.instance(`${name}_halves`, widthAdapter(needs), { port: client }).memory;
  const address = port.request.address.extend(has.addressWidth);
  connect(memory, { ...port, request: { ...port.request, address } });
}
