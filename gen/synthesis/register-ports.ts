// Works on the synthesized netlist, so the cells that are timed are the very ones that were counted.
import type { Bit, Cell, Gates } from "./yosys.js";

/** The user pins of an HX8K in the ct256 package, less a margin for the placer. */
const PINS = 200;

/** The pin that clocks `pin`, if the cell has one. Each side of a block RAM has its own. */
function clockPin({ type, connections }: Cell, pin: string): string | undefined {
  const side = /^R/.test(pin) ? "R" : "W";
  const candidates = type.startsWith("SB_RAM") ? [`${side}CLK`, `${side}CLKN`] : ["C", "CLOCK", "CLK"];
  return type.startsWith("SB_") ? candidates.find((name) => name in connections) : undefined;
}

/** Follows nets through logic, one way, to the first clocked cell. */
function clockFinder(
  { cells }: Gates,
  through: "input" | "output",
): (bits: readonly Bit[]) => Bit | undefined {
  const ends = new Map<Bit, [Cell, string][]>();
  for (const cell of Object.values(cells))
    for (const [pin, bits] of Object.entries(cell.connections))
      for (const bit of cell.port_directions[pin] === through ? bits : []) {
        if (!ends.has(bit)) ends.set(bit, []);
        if (typeof bit === "number") ends.get(bit)!.push([cell, pin]);
      }
  return (bits) => {
    const reached = new Set(bits);
    for (const bit of reached)
      for (const [cell, pin] of ends.get(bit) ?? []) {
        const clock = clockPin(cell, pin);
        if (clock && typeof cell.connections[clock][0] === "number") return cell.connections[clock][0];
        for (const [other, beyond] of Object.entries(cell.connections))
          if (cell.port_directions[other] !== through) beyond.forEach((next) => reached.add(next));
      }
    return undefined;
  };
}

/** Nets that must stay as they are: clocks, and the pads of I/O cells. */
function specialNets({ cells }: Gates): { clocks: Set<Bit>; pads: Set<Bit> } {
  const pins = Object.values(cells).flatMap((cell) =>
    Object.entries(cell.connections).map(([pin, [bit]]) => ({
      pin,
      bit,
      isClock: clockPin(cell, pin) === pin,
    })),
  );
  const nets = (chosen: typeof pins): Set<Bit> =>
    new Set(chosen.map(({ bit }) => bit).filter((bit) => typeof bit === "number"));
  return {
    clocks: nets(pins.filter(({ isClock }) => isClock)),
    pads: nets(pins.filter(({ pin }) => pin === "PACKAGE_PIN")),
  };
}

/**
 * A copy with a flip-flop on every port, clocked as the logic behind that port is. When the pins run out, inputs
 * shift in from one another and outputs end at their flip-flops; nextpnr removes neither.
 */
export function registerPorts(bare: Gates): Gates {
  const gates: Gates = { ...bare, ports: {}, cells: { ...bare.cells }, netnames: { ...bare.netnames } };
  const { clocks, pads } = specialNets(bare);
  const find = { input: clockFinder(bare, "input"), output: clockFinder(bare, "output") };
  let highest = Object.values(bare.netnames)
    .flatMap(({ bits }) => bits)
    .reduce<number>((most, bit) => (typeof bit === "number" ? Math.max(most, bit) : most), 1);
  let pins = 0;
  const newNet = (name: string, direction?: string): Bit => {
    gates.netnames[name] = { bits: [++highest] };
    if (direction) gates.ports[name] = { direction, bits: [highest] };
    if (direction) pins++;
    return highest;
  };
  const usualClock = [...clocks].at(0) ?? newNet("clock$SB_IO", "input");

  const ports = Object.entries(bare.ports).filter(([name, port]) => {
    const stays = port.direction === "inout" || port.bits.some((bit) => clocks.has(bit) || pads.has(bit));
    if (stays) gates.ports[name] = port;
    if (stays) pins += port.bits.length;
    return !stays;
  });
  const lastInput = new Map<Bit, Bit>();
  for (const [name, { direction, bits }] of ports) {
    const isInput = direction === "input";
    const clock = find[isInput ? "input" : "output"](bits) ?? usualClock;
    bits.forEach((bit, index) => {
      if (typeof bit !== "number") return;
      const label = `${name}[${index}]`;
      const pinless = pins >= PINS - clocks.size;
      const chained = isInput && pinless ? lastInput.get(clock) : undefined;
      const outer = chained ?? newNet(`${label}$pin`, pinless && !isInput ? undefined : direction);
      const [D, Q] = isInput ? [outer, bit] : [bit, outer];
      if (isInput) lastInput.set(clock, bit);
      gates.cells[`${label}_SB_PORT`] = {
        type: "SB_DFF",
        port_directions: { C: "input", D: "input", Q: "output" },
        connections: { C: [clock], D: [D], Q: [Q] },
      };
    });
  }
  return gates;
}
