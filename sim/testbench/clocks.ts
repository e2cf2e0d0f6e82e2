// The clocks of a testbench: their names, their periods, and which of them a port belongs to.
import { InputError } from "../../hdl/core/errors.js";
import type { Net, Netlist } from "../../hdl/core/netlist.js";
import { pathsOf } from "../../hdl/core/paths.js";

/** Nanoseconds. */
export type ClockTiming = number | { readonly period: number; readonly phase?: number };

export interface BenchClock {
  /** Its domain's name; `clk` for the default domain. */
  readonly name: string;
  /** A design with no clock is stepped by one that goes nowhere. */
  readonly port?: string;
  readonly reset?: string;
  /** Picoseconds. */
  readonly period: number;
  readonly phase: number;
  /** Its rising edges so far. */
  edges: number;
}

/** 10 ns for the first clock, and for the rest periods between 7 and 14 ns that drift against it and each other. */
const defaultPeriod = (index: number): number => (index ? 7 + ((index * 4.327 + 2.382) % 7) : 10);

export function clocksOf(top: Netlist, timings: Readonly<Record<string, ClockTiming>>): BenchClock[] {
  const named: Pick<BenchClock, "name" | "port" | "reset">[] = [...top.domains].map(
    ([name, { clock, reset }]) => ({
      name: name || "clk",
      port: clock.node.net!.name,
      reset: reset.net!.name,
    }),
  );
  for (const name of Object.keys(timings)) {
    if (named.some((clock) => clock.name === name || clock.port === name)) continue;
    if (!top.ports.some((port) => port.name === name)) throw unknownClock(name, named);
    named.push({ name, port: name });
  }
  if (named.length === 0) named.push({ name: "clk" });
  return named.map((clock, index) => {
    const timing = timings[clock.name] ?? timings[clock.port ?? ""] ?? defaultPeriod(index);
    const { period, phase = 0 } = typeof timing === "number" ? { period: timing } : timing;
    return { ...clock, period: Math.round(period * 1000), phase: Math.round(phase * 1000), edges: 0 };
  });
}

const unknownClock = (name: string, clocks: readonly { name: string }[]): InputError =>
  new InputError(`There is no clock "${name}" among: ${clocks.map((clock) => clock.name).join(", ")}.`);

/** With no name: the default domain's clock, or else the first. */
export function clockNamed(clocks: readonly BenchClock[], name?: string): BenchClock {
  const found = clocks.find(
    (clock) => clock.name === (name || "clk") || (name !== undefined && clock.port === name),
  );
  if (!found && name) throw unknownClock(name, clocks);
  return found ?? clocks[0];
}

/** The one clock whose registers drive or sample `ports`. */
export function clockOfPorts(top: Netlist, clocks: readonly BenchClock[], ports: readonly Net[]): BenchClock {
  if (clocks.length === 1) return clocks[0];
  const { launches, samplers } = pathsOf(top);
  const touching = ports.flatMap((port) => [
    ...(launches.get(port)?.keys() ?? []),
    ...(samplers.get(port) ?? []),
  ]);
  const found = clocks.filter(({ port }) => touching.some(({ node }) => node.net?.name === port));
  if (found.length === 1) return found[0];
  throw new InputError(
    `Cannot tell which clock "${ports[0].name}" belongs to. Name it with the option \`clock\`.`,
  );
}
