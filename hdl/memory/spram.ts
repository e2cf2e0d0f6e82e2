import { type Builder, DesignError, later, type Signals } from "../core/index.js";
import { blockRam } from "./block-ram.js";
import { type MemoryPort, shapeOfPort } from "./port.js";
import { joinMemory } from "./width-adapter.js";

const BLOCK_WORDS = 16_384;
const MOST_BYTES = 4 * 2 * BLOCK_WORDS;

/**
 * One, two or four SB_SPRAM256KA of an iCE40 UltraPlus. They are inferred, by `synth_ice40 -spram`, so every engine
 * can run them. The template uses no word that is read while writing, and has no contents at power-on.
 */
export function spram(width: number, words: number) {
  if ((width !== 16 && width !== 32) || (words * width) / 8 > MOST_BYTES) {
    throw new DesignError(
      `SPRAM cannot hold ${words} words of ${width} bits`,
      `It has ${MOST_BYTES / 2} words of 16 bits, or ${MOST_BYTES / 4} of 32.`,
    );
  }
  return blockRam(width, Math.max(words, BLOCK_WORDS));
}

/** Gives a client as much SPRAM as its addresses reach. */
export function attachSpram(m: Builder, name: string, port: Signals<MemoryPort>): void {
  const { width, addressWidth } = shapeOfPort(port);
  joinMemory(m, name, port, m.instance(name, spram(width, 2 ** addressWidth), later).port);
}
