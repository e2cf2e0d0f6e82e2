// What the harness and the testbench need of a simulator. Every engine gives the same results, clock for clock.
import type { Module } from "../../hdl/core/module.js";

/** Time is in whole picoseconds. A clock's rising edges are at `phase + n * period`, for n from 1. */
export interface ClockSetup {
  /** The top's clock port. */
  readonly port: string;
  readonly period: number;
  readonly phase?: number;
}

/**
 * Offers queued items on a valid/ready input, one an edge, with no help from JavaScript. Its data are 0 while it offers
 * nothing, and its ports cannot be `set`.
 */
export interface Feed {
  readonly clock: string;
  readonly valid: string;
  readonly ready: string;
  /** Inputs of up to 32 bits. An item is one word for each, then the number of idle clocks to leave after it. */
  readonly data: readonly string[];
}

/** Records ports as they are just before each rising edge of a clock, as a flip-flop would see them. */
export interface Tap {
  readonly clock: string;
  /** Record only while this port is 1. */
  readonly when?: string;
  /** A record is one word: these ports joined, the first in the highest bits; 32 bits at most. */
  readonly ports: readonly string[];
}

export interface Setup {
  readonly clocks: readonly ClockSetup[];
  readonly feeds?: readonly Feed[];
  readonly taps?: readonly Tap[];
  /** Write a VCD file here. */
  readonly trace?: string;
  /** Run the Verilog in this folder as it stands, in place of the design's own. External engines only. */
  readonly rtl?: string;
  /** Verilog files for the design's black boxes. External engines only. */
  readonly sources?: readonly string[];
}

/**
 * A running design. Inputs start at 0, resets included; the caller drives those like any other input. Between calls
 * the logic is settled, and time stands just after the last edge. Edges at the same instant happen together.
 * A failed assertion or assumption makes `run` or `step` throw, naming the check, the clock and the TypeScript line.
 */
export interface Simulation {
  /** For a tri-state port: what the outside drives while the design does not. */
  set(port: string, bits: bigint): void;
  /** The port's bits, never negative. For a tri-state port: the level on the pin. */
  get(port: string): bigint;
  /** Whether the design drives a tri-state port. */
  driving(port: string): boolean;
  /** Runs until `clock` has had `edges` more rising edges. */
  run(clock: string, edges: number): void;
  /** Runs to the next rising edge of any clock, and returns the clocks that rose. */
  step(): readonly string[];
  /** Queues items on `feeds[feed]`. */
  push(feed: number, words: Uint32Array): void;
  /** How many items of that feed the design has not taken yet. */
  queued(feed: number): number;
  /** How many edges so far found an item of that feed offered and not taken. */
  stalls(feed: number): number;
  /** The records of `taps[tap]` since the last call; good until the next `run` or `step`. */
  take(tap: number): Uint32Array;
  /** How often each cover has been hit, by `instance.path.name`. */
  covers(): ReadonlyMap<string, number>;
  close(): Promise<void>;
}

export type Engine = (top: Module, setup: Setup) => Promise<Simulation>;
