// The far side of a memory port, as awkward as the port's rules allow. It fails a client that breaks them.
import { deepStrictEqual, equal, ok } from "node:assert/strict";
import type { Port, Ports } from "../../../hdl/core/index.js";
import type { MemoryPort } from "../../../hdl/memory/port.js";
import type { Testbench } from "../../../sim/testbench/index.js";

export interface Request {
  readonly write: number;
  readonly address: number;
  readonly length: number;
}

export interface StrictMemory {
  /** Every request taken, in order. */
  readonly requests: Request[];
  /** The chance of holding back each request, write and reply in a clock. */
  stall: number;
  /** Clocks before a burst may begin. */
  latency: number;
  /** Resets the design and the memory together. */
  reset(): Promise<void>;
}

/** Serves the design's port `memory` from `words`. */
export function serveMemory<P extends Ports>(
  design: Testbench<P>,
  words: number[],
  stall = 0,
  latency = 0,
): StrictMemory {
  const bench = design as unknown as Testbench<{ memory: Port<MemoryPort, "output"> }>;
  const random = bench.random.split();
  let bursts: (Request & { done: number; due: number })[] = [];
  let offered: object | undefined;
  let resetting = false;
  const memory: StrictMemory = {
    requests: [],
    stall,
    latency,
    async reset() {
      resetting = true;
      await bench.reset();
      resetting = false;
    },
  };
  const finishWord = (): void => {
    if (bursts[0].done++ === bursts[0].length) bursts.shift();
  };

  bench.onEdge(() => {
    const { request, write } = bench.get("memory");
    const { valid, ready, ...burst } = request;
    if (resetting) [bursts, offered] = [[], undefined];
    else {
      if (offered) deepStrictEqual({ valid, ...burst }, offered, "a request changed while on offer");
      offered = valid && !ready ? { valid, ...burst } : undefined;
      if (bursts.at(0)?.write) ok(write.valid, "a write's words have a gap");
      if (write.ready) {
        equal(write.last, Number(bursts[0].done === bursts[0].length), "`last` is on the wrong word");
        words[bursts[0].address + bursts[0].done] = write.data;
        finishWord();
      }
      if (valid && ready) {
        ok((burst.address % 16) + burst.length < 16, "a burst crosses a multiple of 16");
        memory.requests.push(burst);
        bursts.push({ ...burst, done: 0, due: bench.edges() + memory.latency });
      }
    }
    const head = bursts.at(0);
    const goes = head !== undefined && head.due <= bench.edges() && !random.chance(memory.stall);
    const reads = goes && !head.write;
    const reply = reads
      ? { valid: 1, data: words[head.address + head.done] ?? 0, last: head.done === head.length }
      : { valid: 0, data: random.below(256), last: random.below(2) };
    if (reads) finishWord();
    return () =>
      bench.set("memory", {
        request: { ready: !random.chance(memory.stall) },
        write: { ready: goes && !reads },
        reply,
      });
  });
  return memory;
}
