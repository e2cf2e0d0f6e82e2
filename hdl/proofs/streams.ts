import { connect, DesignError, later, type Module, module, mux, type Value } from "../core/index.js";
import { pathsOf } from "../core/paths.js";
import { leaves, shapeOf, type Tree } from "../core/shape.js";
import { Signal } from "../core/signal.js";
import { assertStream, assumeStream } from "../lib/stream-rules.js";

export interface StreamProofOptions {
  /** Inputs that may change at any time. Other inputs with no stream or answer in them are settings, and change only in reset. */
  readonly free?: readonly string[];
  /** For a stream, the output of the block that resets its far end. */
  readonly resetBy?: Readonly<Record<string, string>>;
}

type Found = { valid: Signal; ready: Signal };

function streamsIn(tree: Tree<Signal>, name: string): [name: string, stream: Found][] {
  if (tree instanceof Signal) return [];
  const { tvalid, tready, ...payload } = tree as Record<string, Tree<Signal>>;
  if ("tvalid" in tree && "tready" in tree)
    return streamsIn({ ...payload, valid: tvalid, ready: tready }, name);
  const { valid, ready } = tree as Partial<Found>;
  const isStream = valid instanceof Signal && ready instanceof Signal && valid.flipped !== ready.flipped;
  const members = Object.entries<Tree<Signal>>(tree as Record<string, Tree<Signal>>);
  if (!isStream) return members.flatMap(([key, member]) => streamsIn(member, `${name}_${key}`));
  // What flows back beside `ready`, such as a bus's reply, is no part of the offer.
  const offer = members.filter(
    ([key, member]) => key === "ready" || leaves(member).every((leaf) => leaf.flipped === valid.flipped),
  );
  return [[name, Object.fromEntries(offer) as Found]];
}

/** Given sources that keep the stream rule, every stream that a block sends keeps it too. */
export const streamProof = (block: Module, { free = [], resetBy = {} }: StreamProofOptions = {}): Module =>
  module(`prove_${block.name}`, block.ports, (ports, m) => {
    const io = ports as Record<string, Tree<Signal>>;
    const inner = m.instance("block", block, later) as typeof io;
    const portOf = ({ net }: Signal) => block.netlist.ports.find(({ name }) => name === net.name)!;
    /** The domain that drives or samples a port of the block. */
    const domainOf = (signal: Signal) => {
      const port = portOf(signal);
      const { launches, samplers } = pathsOf(block.netlist);
      const [clock] = [...launches.get(port)!.keys(), ...samplers.get(port)!];
      return m.domain(clock?.name || undefined);
    };
    let sends = false;
    for (const [key, { direction }] of Object.entries(block.ports)) {
      const streams = streamsIn(io[key], key);
      const [outer, own] = [io[key], inner[key]] as Signal[];
      if (direction === "output") connect(outer, own);
      else if (streams.length > 0 || free.includes(key) || leaves(outer).some(({ flipped }) => flipped))
        connect(own, outer);
      else {
        leaves<Signal>(outer).forEach((setting, index) => {
          const domain = domainOf(setting);
          const name = `${setting.net.name}_held`;
          const held = m.within(domain, () => m.reg(name, shapeOf(setting)) as Signal);
          held.set(mux(domain.reset, setting, held));
          leaves<Signal>(own)[index].set(mux(domain.reset, setting, held));
        });
      }
      for (const [name, stream] of streams) {
        const isTiedOff = block.netlist.logic.drivers.get(portOf(stream.valid))?.value === 0n;
        if (isTiedOff) continue;
        const isSent = stream.valid.net.kind === "output";
        const domain = domainOf(stream.valid).resetBy(name in resetBy ? (io[resetBy[name]] as Value) : false);
        m.within(domain, () => (isSent ? assertStream : assumeStream)(m, name, stream));
        sends ||= isSent;
      }
    }
    if (!sends)
      throw new DesignError(
        `"${block.name}" sends no stream`,
        "A stream is a bundle with `valid` and a flipped `ready`.",
        block.netlist.site,
      );
  });
