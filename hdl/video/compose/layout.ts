// Where the parts of a composed display lie in the host's address space, and which memories it has.
import { bitsFor, DesignError } from "../../core/index.js";
import { BUS_BYTES, type Region } from "../../lib/bus.js";
import { onlyIf } from "../../lib/optional.js";
import { type Group, group, register, shadowed } from "../../lib/register-map.js";
import { windowBytes } from "../../memory/host-window.js";
import { type MemoryShape, shapeName } from "../../memory/port.js";
import { DISPLAY_BYTES, type DisplayOptions } from "../display-registers.js";
import { displayMap, type DisplayMap, HOST_ADDRESS_WIDTH } from "../display.js";
import { LAYER_BYTES, type LayerRegisters } from "../layer-registers.js";
import { VGA } from "../mode.js";
import { COORDINATE_BITS } from "../raster.js";
import { type Plane, PLANE_BYTES } from "./plane.js";
import type { Selector } from "./select.js";

export const MAX_PLANES = 8;
/** Each plane's regions begin at a multiple of this, and each memory's window at a multiple of the second. */
const [REGION_GAP, WINDOW_GAP] = [0x1_0000, 0x100_0000];

export type Planes = Readonly<Record<string, Plane>>;

export interface ComposeOptions<P extends Planes = Planes> extends Partial<
  Omit<DisplayOptions, "externalTiming">
> {
  /** By name, from the bottom up. */
  readonly planes: P;
  /** Each plane has a level register, so the host can change their order. */
  readonly restack?: boolean;
  readonly select?: Selector;
  /** Each plane has a port `NAME_memory`. Otherwise they share the port `memory`. */
  readonly ownMemories?: boolean;
  /** Host writes are gathered into bursts, for two block RAMs a memory. True by default. */
  readonly bursts?: boolean;
}

const stackRegister = (level: number, count: number) =>
  register(PLANE_BYTES - BUS_BYTES, {
    level: shadowed(
      [bitsFor(count - 1) - 1, 0],
      "Its place in the stack, from 0 at the bottom. Give each its own.",
      {
        reset: level,
        readOn: "pixel",
      },
    ),
  });

export type ComposedRegisters<P extends Planes> = {
  readonly [K in keyof P]: Group<P[K]["registers"] & { stack: ReturnType<typeof stackRegister> }>;
} & { readonly select: Group<LayerRegisters> };

export interface ComposedMemory {
  readonly port: string;
  readonly shape: MemoryShape;
  /** The names of the planes that use it, and perhaps "select". */
  readonly users: readonly string[];
  /** Its region's name. */
  readonly window: string;
}

export function memoriesOf({ planes, select, ownMemories }: ComposeOptions): ComposedMemory[] {
  const shapes = Object.entries({ ...planes, select: select?.layer }).flatMap(([name, part]) =>
    part?.memory ? [{ name, shape: part.memory }] : [],
  );
  if (ownMemories)
    return shapes.map(({ name, shape }) => ({
      port: `${name}_memory`,
      window: `${name}_window`,
      shape,
      users: [name],
    }));
  const odd = shapes.find(({ shape }) => shapeName(shape) !== shapeName(shapes[0].shape));
  if (odd) {
    throw new DesignError(
      `"${shapes[0].name}" and "${odd.name}" share a memory, but give it different shapes`,
      "Give both the same `memory`, or set `ownMemories`.",
    );
  }
  const users = shapes.map(({ name }) => name);
  return shapes.slice(0, 1).map(({ shape }) => ({ port: "memory", window: "window", shape, users }));
}

function regionsOf(name: string, options: ComposeOptions): Record<string, Region> {
  const regions: Record<string, Region> = {};
  let end = 1;
  const place = (key: string, bytes: number, doc: string, gap = bytes): void => {
    const unit = Math.max(bytes, gap);
    regions[key] = { base: Math.ceil(end / unit) * unit, bytes, doc };
    end = regions[key].base + bytes;
  };
  Object.entries(options.planes).forEach(([plane, { regions: own = {} }], index) => {
    end = Math.max(end, (index + 1) * REGION_GAP);
    for (const [key, { bytes, doc }] of Object.entries(own)) place(`${plane}_${key}`, bytes, doc);
  });
  for (const { window, shape, users } of memoriesOf(options))
    place(window, windowBytes(shape), `The memory of ${users.join(", ")}.`, WINDOW_GAP);
  const reach = BUS_BYTES * 2 ** HOST_ADDRESS_WIDTH;
  if (end > reach) {
    throw new DesignError(
      `the memories of "${name}" take ${Math.ceil(end / 2 ** 20)} MB of addresses, and the host bus has ${reach / 2 ** 20}`,
      "Use smaller memories, or share one.",
    );
  }
  return regions;
}

/** What the host sees of `composeDisplay(name, options)`. */
export function composedMap<P extends Planes>(
  name: string,
  options: ComposeOptions<P>,
): DisplayMap<ComposedRegisters<P>> {
  const { mode = VGA, fixedMode = false, readback = true, coordinateBits = COORDINATE_BITS } = options;
  const planes = Object.entries(options.planes);
  if (
    planes.length < 1 ||
    planes.length > MAX_PLANES ||
    planes.some(([key]) => ["display", "select"].includes(key))
  ) {
    throw new DesignError(
      `"${name}" cannot have the planes ${JSON.stringify(Object.keys(options.planes))}`,
      `Give 1 to ${MAX_PLANES}, none named "display" or "select".`,
    );
  }
  const groups = planes.map(([key, { registers }], level) => {
    const stack = onlyIf(!!options.restack, { stack: stackRegister(level, planes.length) });
    return [key, group(DISPLAY_BYTES + LAYER_BYTES + level * PLANE_BYTES, { ...registers, ...stack })];
  });
  const select = options.select && group(DISPLAY_BYTES, options.select.registers);
  const registers = { select, ...Object.fromEntries(groups) } as ComposedRegisters<P>;
  return displayMap(name, { mode, fixedMode, readback, coordinateBits }, registers, regionsOf(name, options));
}
