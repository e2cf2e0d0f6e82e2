// A word of the panel's memory: a flag, and either 10 bits a channel or 6 shared high bits and 8 low bits a channel.
import { cat, mux, type Value } from "../../core/index.js";

/** From three 14-bit levels, blue first. For monochrome they are equal. */
export function memoryWord(mono: Value, levels: readonly Value[]): Value {
  const colour = cat(levels.map((level) => level.slice(13, 4)).reverse());
  const grey = cat(levels[0].slice(13, 8), levels[0].truncate(8).repeat(3));
  return cat(mono, mux(mono, grey, colour));
}

export const isMono = (word: Value): Value => word.bit(30);

/** A channel, from 0 for blue, as it is in each kind of word. */
export const channelOf = (word: Value, channel: number): { colour: Value; grey: Value } => ({
  colour: word.slice(10 * channel + 9, 10 * channel),
  grey: cat(word.slice(29, 24), word.split(8)[channel]),
});
