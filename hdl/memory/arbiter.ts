import {
  allOf,
  anyOf,
  array,
  bitsFor,
  type Builder,
  constant,
  input,
  module,
  mux,
  output,
  pick,
  type Signals,
  type Value,
} from "../core/index.js";
import { moves } from "../lib/stream.js";
import { memoryPort, type MemoryPort, type MemoryShape, shapeName, shapeOfPort } from "./port.js";

export interface ArbiterOptions extends MemoryShape {
  /** Clients that feed the screen. They take turns, and always come before the others. */
  readonly displays: number;
  /** Clients that get the rest of the time, the lowest-numbered first. */
  readonly others: number;
}

/** Read bursts that may await their replies at once. */
const IN_FLIGHT = 8;

/**
 * Shares one memory, a burst at a time. A display's request waits for at most the burst that already has the grant and
 * two from each other display.
 */
export function arbiter(options: ArbiterOptions) {
  const { displays, others } = options;
  const port = memoryPort(options);
  const ports = {
    display: input(array(displays, port)),
    other: input(array(others, port)),
    memory: output(port),
  };
  return module(`arbiter_${shapeName(options)}_${displays}_${others}`, ports, (io, m) => {
    const { request, write, reply } = io.memory;
    const clients = [...io.display, ...io.other];
    const state = m.machine("state", ["choosing", "asking", "writing"]);
    const granted = m.reg("granted", bitsFor(clients.length - 1));

    /** Who asked for each read in flight, oldest first. */
    const owners = m.memory("owners", { width: granted.width, depth: IN_FLIGHT });
    const newest = m.reg("newest", owners.addressWidth + 1, { reset: 0 });
    const oldest = m.reg("oldest", owners.addressWidth + 1, { reset: 0 });
    const full = m.named("full", newest.eq(oldest.xor(IN_FLIGHT)));

    /** The displays that have had their turn in this round. */
    const served = m.reg("served", array(displays > 1 ? displays : 0, 1), { reset: 0 });
    const urgent = m.named("urgent", anyOf(io.display.map((client) => client.request.valid)));
    const eligible = clients.map((client, index) =>
      allOf(client.request.valid, index < displays ? (served.at(index)?.not() ?? true) : urgent.not()),
    );
    const anyone = m.named("anyone", anyOf(eligible));
    const first = eligible.reduceRight<Value>(
      (rest, wants, index) => mux(wants, index, rest),
      constant(clients.length - 1, granted.width),
    );

    const chosen = (member: (client: (typeof clients)[number]) => Value): Value =>
      pick(granted, clients.map(member));
    request.valid.set(state.is("asking"));
    request.write.set(chosen((client) => client.request.write));
    request.address.set(chosen((client) => client.request.address));
    request.length.set(chosen((client) => client.request.length));
    write.valid.set(state.is("writing").and(chosen((client) => client.write.valid)));
    write.data.set(chosen((client) => client.write.data));
    write.last.set(chosen((client) => client.write.last));

    state.on({
      choosing: () => {
        granted.set(first);
        m.when(anyone.not(), () => served.forEach((turn) => turn.set(0))).elseWhen(full.not(), () =>
          state.go("asking"),
        );
      },
      asking: () => {
        served.forEach((turn, index) => m.when(granted.eq(index), () => turn.set(1)));
        m.when(request.ready.and(request.write), () => state.go("writing")).elseWhen(request.ready, () => {
          newest.set(newest.add(1));
          state.go("choosing");
        });
      },
      writing: () => m.when(moves(write).and(write.last), () => state.go("choosing")),
    });
    m.when(state.is("asking"), () => owners.write(newest.truncate(owners.addressWidth), granted));
    m.when(reply.valid.and(reply.last), () => oldest.set(oldest.add(1)));

    const owner = m.named("owner", owners.read(oldest.truncate(owners.addressWidth)));
    const answer = m.stage("answer", { data: reply.data, last: reply.last });
    clients.forEach((client, index) => {
      client.request.ready.set(allOf(request.valid, granted.eq(index), request.ready));
      client.write.ready.set(allOf(state.is("writing"), granted.eq(index), write.ready));
      m.registered(client.reply.valid, { reset: 0 }).set(reply.valid.and(owner.eq(index)));
      client.reply.data.set(answer.data);
      client.reply.last.set(answer.last);
    });
  });
}

type Port = Signals<MemoryPort>;

/** Joins clients to a memory through an arbiter. */
export function share(
  m: Builder,
  name: string,
  memory: Port,
  display: readonly Port[],
  other: readonly Port[],
): void {
  const shape = shapeOfPort(memory);
  m.instance(name, arbiter({ ...shape, displays: display.length, others: other.length }), {
    display: [...display],
    other: [...other],
    memory,
  });
}
