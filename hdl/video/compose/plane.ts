// The joint between a display and what it shows.
import type { Builder, Io, Ports, Signal, Signals, Value } from "../../core/index.js";
import type { HostBus, Region } from "../../lib/bus.js";
import type { ForFields, Registers } from "../../lib/register-map.js";
import type { MemoryPort, MemoryShape } from "../../memory/port.js";
import type { beam } from "../raster.js";

/** The bytes that a plane's registers may take. The last word is for its level. */
export const PLANE_BYTES = 0x70;

/** What a display gives to one of its parts. The current domain is "memory". */
export interface Site<R extends Registers = Registers> {
  /** Start each name with this. */
  readonly name: string;
  /** The part's registers on the memory clock, and on the pixel clock. */
  readonly live: ForFields<R, Signal>;
  readonly placed: ForFields<R, Signal>;
  /** A pulse on the memory clock at each vertical blank, once the new settings are in force. */
  readonly frame: Value;
  readonly beam: Signals<ReturnType<typeof beam>>;
}

export interface PlaneSite<R extends Registers, P extends Ports> extends Site<R> {
  readonly ports: Io<P>;
  /** A host bus for each of its regions. */
  readonly buses: Readonly<Record<string, Signals<HostBus>>>;
  /** Delays a value on the pixel clock until the plane's turn. Call it once, where the plane's pipeline is narrowest. */
  wait(value: Value): Value;
}

/** The memory ports of a part: the one that feeds the screen, and one that takes the time left. */
export interface Clients {
  readonly reads?: Signals<MemoryPort>;
  readonly writes?: Signals<MemoryPort>;
}

export interface PlanePixels extends Clients {
  readonly shown: Value;
  /** 0xRRGGBB. */
  readonly color: Value;
  /** If the plane is translucent: from 0, unseen, to 255. */
  readonly alpha?: Value;
  /** The pixel did not come in time. */
  readonly starved?: Value;
}

/** Anything that has a colour for each position of the beam. */
export interface Plane<R extends Registers = Registers, P extends Ports = Ports> {
  readonly registers: R;
  /** Ports that it adds to the display's. */
  readonly ports: P;
  /** Its parts of the host's address space. */
  readonly regions?: Readonly<Record<string, Omit<Region, "base">>>;
  readonly memory?: MemoryShape;
  readonly translucent: boolean;
  /** The clocks from `beam` to its pixels, `wait` aside. */
  readonly latency: number;
  build(m: Builder, site: PlaneSite<R, P>): PlanePixels;
}
