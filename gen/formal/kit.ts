// The proofs of the kit's blocks, each with the small sizes that it is swept over.
import type { Module } from "../../hdl/core/module.js";
import { arbiterProof } from "../../hdl/proofs/arbiter.js";
import { asyncQueueProof, queueProof } from "../../hdl/proofs/queues.js";
import { streamProof, type StreamProofOptions } from "../../hdl/proofs/streams.js";
import { fixedTimingProof, timingProof } from "../../hdl/proofs/timing.js";
import type { Axis, Mode } from "../../hdl/video/mode.js";
import { designOf } from "../catalog/index.js";

interface KitProof {
  /** Catalogue parameters. The first set is the quickest. */
  readonly sweep: readonly object[];
  /** Wraps the block, which was built with these parameters, in its checkers. */
  wrap(block: Module, parameters: object): Module | Module[];
}

const proof = <Block extends Module, Parameters extends object>(
  wrap: (block: Block, parameters: Parameters) => Module | Module[],
  ...sweep: Parameters[]
): KitProof => ({ wrap, sweep });

type BlockOf<Checker extends (block: never, ...rest: never[]) => Module> = Parameters<Checker>[0];

const streams = (sweep: object[], options?: StreamProofOptions): KitProof =>
  proof((block) => streamProof(block, options), ...sweep);

const axis = ([active, front, sync, back]: number[], positive: boolean): Axis => ({
  active,
  front,
  sync,
  back,
  positive,
});
const tiny = (h: number[], v: number[], positive: boolean): { mode: Mode } => ({
  mode: { clockMHz: 1, h: axis(h, positive), v: axis(v, !positive) },
});

const memory = { width: 1, addressWidth: 5 };

export const KIT_PROOFS: Readonly<Record<string, KitProof>> = {
  fifo: proof(
    (block: BlockOf<typeof queueProof>, { depth }) => queueProof(block, depth),
    ...[2, 3, 4, 5].map((depth) => ({ width: depth === 3 ? 2 : 1, depth })),
  ),
  "async-fifo": proof(
    (block: BlockOf<typeof asyncQueueProof>, { depth }) =>
      asyncQueueProof(block, depth + 1, { resets: depth === 2 }),
    { width: 1, depth: 2 },
    { width: 1, depth: 4 },
  ),
  "skid-buffer": proof(
    (block: BlockOf<typeof queueProof>) => queueProof(block, 2),
    { width: 1 },
    { width: 8 },
  ),
  arbiter: proof(
    arbiterProof,
    { ...memory, displays: 1, others: 1 },
    { ...memory, displays: 2, others: 1 },
    { ...memory, displays: 3, others: 2 },
  ),
  "timing-fixed": proof(
    (block: BlockOf<typeof fixedTimingProof>, { mode }) => fixedTimingProof(block, mode),
    tiny([4, 1, 2, 1], [3, 2, 1, 2], false),
    tiny([1, 1, 1, 1], [1, 1, 1, 1], true),
    tiny([32, 4, 5, 3], [24, 1, 2, 3], true),
  ),
  timing: proof(
    (block: BlockOf<typeof timingProof>) => [
      timingProof(block, { v: axis([2, 1, 1, 1], true) }),
      timingProof(block, { h: axis([1, 1, 1, 1], false) }),
    ],
    { bits: 3 },
  ),
  crop: streams([
    { width: 1, sizeBits: 4 },
    { width: 24, sizeBits: 11 },
  ]),
  "yuv-to-rgb": streams([{}]),
  "scaler-nearest": streams([
    { format: "indexed", lineWidth: 2 },
    { format: "rgb565", lineWidth: 4 },
  ]),
  "scaler-linear": streams([{ format: "rgb565", lineWidth: 2 }]),
  fetch: streams([{ width: 16, addressWidth: 5, sizeBits: 4 }], {
    free: ["restart"],
    resetBy: { out: "restarting" },
  }),
  store: streams([{ ...memory, sizeBits: 4 }], { free: ["accept"] }),
  "qoi-decoder": streams([{}]),
  line: streams([{ bits: 4 }]),
  circle: streams([{ bits: 4 }]),
  "frame-rate-control": streams([{}]),
  "axi-video-input": streams([{}]),
  "width-adapter": streams([{ addressWidth: 5 }]),
  "axi-master": streams([{}]),
};

/** A block in its checkers: at each size of its sweep, or at the first with `given` laid over it. */
export function kitProofs(
  name: string,
  given: object = {},
  alter = (block: Module): Module => block,
): Module[] {
  const { sweep, wrap } = KIT_PROOFS[name];
  const sizes = Object.keys(given).length > 0 ? [{ ...sweep[0], ...given }] : sweep;
  return sizes.flatMap((size) => {
    const { top, parameters = {} } = designOf(name, size);
    return wrap(alter(top), parameters);
  });
}
