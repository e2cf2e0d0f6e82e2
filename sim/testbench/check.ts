// Checks a module against a TypeScript function.
import { AssertionError } from "node:assert";
import type { Module } from "../../hdl/core/module.js";
import type { Ports } from "../../hdl/core/shape.js";
import { eachGiven, mapPins, type Pin, pinsOf, show } from "./pins.js";
import type { Random } from "./random.js";
import { type BenchOptions, simulate, type Testbench } from "./testbench.js";
import type { At, Given, Got, Path, Payload, Shapes } from "./types.js";

export interface CheckOptions<P extends Ports> extends BenchOptions<P> {
  /** The edges between inputs and their outputs. The default, 0, compares before the next edge. */
  readonly latency?: number;
  /** The inputs for each clock, or how many random ones to try. The default is 1000. */
  readonly cases?: number | Iterable<Given<Shapes<P>>>;
}

/** A quarter of the values are at the ends of the signed or unsigned range. */
function randomValue(random: Random, pin: Pin): number | bigint {
  const { width } = pin.net.node;
  const half = 1n << BigInt(width - 1);
  const corners = [0n, 1n, half - 1n, half, 2n * half - 1n];
  return pin.decode(
    width > 1 && random.chance(0.25) ? corners[random.below(corners.length)] : random.bits(width),
  );
}

/**
 * Gives the design new inputs every clock, and compares the outputs that `model` returns for them. The model is
 * called once a clock and in order, so it may keep state. Inputs named in the option `inputs` are not made random.
 */
export async function checkAgainst<P extends Ports>(
  design: Module<P>,
  model: (inputs: Got<Shapes<P>>) => Given<Shapes<P>>,
  options: CheckOptions<NoInfer<P>> = {},
): Promise<void> {
  const { latency = 0, cases = 1000 } = options;
  const pins = pinsOf(design);
  const fixed = new Set<Pin>();
  eachGiven(pins, options.inputs, (pin) => fixed.add(pin));

  const test = async (bench: Testbench): Promise<void> => {
    const valueOf = (pin: Pin): unknown => bench.get(pin.net.name);
    const isInput = (pin: Pin): boolean => pin.net.kind !== "output";
    const draw = (pin: Pin): unknown =>
      isInput(pin) && !fixed.has(pin) ? randomValue(bench.random, pin) : undefined;
    const given =
      typeof cases === "number" ? Array.from({ length: cases }, () => mapPins(pins, draw)) : [...cases];
    const due: { inputs: unknown; outputs: unknown }[] = [];
    let compared = 0;
    for (let clock = 0; clock < given.length + latency; clock++) {
      if (clock < given.length) {
        bench.set((given[clock] ?? {}) as Given<Shapes<Ports>>);
        const inputs = mapPins(pins, (pin) => (isInput(pin) ? valueOf(pin) : undefined)) ?? {};
        due.push({ inputs, outputs: model(inputs as Got<Shapes<P>>) });
      }
      const oldest = clock >= latency ? due.shift() : undefined;
      eachGiven(pins, oldest?.outputs, (pin, value) => {
        const [actual, expected] = [valueOf(pin), pin.decode(pin.encode(value))];
        compared++;
        if (actual === expected) return;
        const place = `case ${clock - latency}, ${show(oldest!.inputs)}`;
        const message = `"${pin.net.name}" is ${show(actual)}, but the model gives ${expected} in ${place}`;
        throw new AssertionError({ message, actual, expected });
      });
      await bench.tick();
    }
    if (compared === 0) throw new Error("The model gave no output to compare.");
  };
  await simulate(design as Module, test, options as BenchOptions);
}

export interface StreamRunOptions<P extends Ports> extends BenchOptions<P> {
  /** The chance of a stall in each clock, at both ends. The default is 0.3. */
  readonly stall?: number;
}

/** The clocks for which a block that has given all that it should must stay quiet. */
const QUIET_CLOCKS = 64;

/**
 * Sends `items` into the stream `in` with random stalls, and compares all that comes from the stream `out` with what
 * `model` makes of them. Members that the model leaves out are not compared.
 */
export async function checkStream<P extends Ports>(
  design: Module<P>,
  items: readonly Given<Payload<At<P, "in">>>[],
  model: (items: Got<Payload<At<P, "in">>>[]) => readonly Given<Payload<At<P, "out">>>[],
  options: StreamRunOptions<NoInfer<P>> = {},
): Promise<void> {
  const { stall = 0.3 } = options;
  const expected = model([...items] as Got<Payload<At<P, "in">>>[]);
  const test = async (bench: Testbench<P>): Promise<void> => {
    const sent = bench.source("in" as Path<P>, { stall }).send(items as never[]);
    const sink = bench.sink("out" as Path<P>, { stall });
    for (const [index, wanted] of expected.entries()) {
      const [actual] = await sink.receive(1);
      if (matches(actual, wanted)) continue;
      const message = `item ${index} is ${show(actual)}, but the model gives ${show(wanted)}`;
      throw new AssertionError({ message, actual, expected: wanted });
    }
    await sent;
    sink.stall = 0;
    await Promise.all([...design.netlist.domains.keys()].map((clock) => bench.tick(QUIET_CLOCKS, clock)));
    if (sink.items.length > 0) throw new Error(`${show(sink.items[0])} came after the model's last item`);
  };
  await simulate(design, test, options);
}

function matches(actual: unknown, wanted: unknown): boolean {
  if (wanted === undefined || actual === undefined) return wanted === undefined;
  if (typeof wanted !== "object" || wanted === null)
    return BigInt(actual as number) === BigInt(wanted as number);
  return Object.entries(wanted).every(([key, value]) =>
    matches((actual as Record<string, unknown>)[key], value),
  );
}
