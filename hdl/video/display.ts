// What every display has round its layers: the host's address space, registers, timing, interrupts and output pins.
import {
  allOf,
  type Builder,
  connect,
  DesignError,
  input,
  type Io,
  mux,
  type Operand,
  output,
  type Signal,
  type Signals,
  type Value,
} from "../core/index.js";
import { busCrossing, busDecoder, heldUp, hostBus, type HostBus, type Region } from "../lib/bus.js";
import { synchronize } from "../lib/crossing.js";
import { history } from "../lib/history.js";
import { onlyIf } from "../lib/optional.js";
import { registerBank } from "../lib/register-bank.js";
import { type AddressMap, type ForFields, type Group, group, type Registers } from "../lib/register-map.js";
import { type DisplayOptions, displayRegisters, type DisplayRegisters } from "./display-registers.js";
import { type beam, lateSyncs, screen, type Syncs } from "./raster.js";
import { scanControl } from "./scan.js";

/** Every display's host bus has this many address bits, whatever it holds: 256 MB in 32-bit words. */
export const HOST_ADDRESS_WIDTH = 26;
export const REGISTER_BYTES = 0x400;
export const UNDERFLOW_COLOR = 0xff00ff;

/** The ports that `displayShell` drives. */
export const displayPorts = () => ({
  host: input(hostBus(HOST_ADDRESS_WIDTH)),
  irq: output(1),
  screen: output(screen),
});

type WithDisplay<R> = R & { readonly display: Group<DisplayRegisters> };

export interface DisplayMap<R extends Registers = Registers, K extends string = string> extends AddressMap<
  WithDisplay<R>
> {
  readonly regions: Readonly<Record<K | "registers", Region>>;
  readonly options: DisplayOptions;
}

/** The display's own registers come first; `registers` go from 0x40, and `regions` from 0x400. */
export function displayMap<R extends Registers, K extends string>(
  name: string,
  options: DisplayOptions,
  registers: R,
  regions: Readonly<Record<K, Region>>,
): DisplayMap<R, K> {
  return {
    name,
    options,
    registers: { display: group(0, displayRegisters(options)), ...registers },
    regions: { registers: { base: 0, bytes: REGISTER_BYTES, doc: "The registers." }, ...regions },
  };
}

export interface DisplayShell<R, K extends string> {
  /** The registers on the memory clock, and on the pixel clock. */
  readonly live: ForFields<WithDisplay<R>, Signal>;
  readonly placed: ForFields<WithDisplay<R>, Signal>;
  /** A host bus for each region, on the memory clock. */
  readonly buses: Readonly<Record<K, Signals<HostBus>>>;
  /** A pulse on the memory clock at each vertical blank, once the new settings are in force. */
  readonly frame: Value;
  readonly beam: Signals<ReturnType<typeof beam>>;
  /** In step with `beam`. */
  readonly syncs: Syncs;
  /**
   * Sends out a colour that comes `latency` clocks after `beam`, or after `syncs` that a pipeline has carried along.
   * `starved` comes with it. Call it once.
   */
  show(color: Value, starved: Operand, latency: number, syncs?: Syncs): void;
}

export interface ShellOptions {
  /**
   * Puts vertical blank off by so many clocks, for `beam` and for commits. A pipeline longer than five clocks needs that,
   * or its last pixels would meet the next frame's settings.
   */
  readonly lag?: number;
  /** Holds accesses to the registers up, so that they do not overtake writes on their way to memory. */
  readonly busy?: Value;
}

/** Coordinates that wrapped would repeat the picture, and the host cannot choose a smaller mode than a built-in one. */
function checkReach({
  mode: { h, v },
  fixedMode,
  externalTiming = false,
  coordinateBits,
}: DisplayOptions): void {
  if (fixedMode && !externalTiming && Math.max(h.active, v.active) > 2 ** coordinateBits) {
    throw new DesignError(
      `a fixed mode of ${h.active}x${v.active} does not fit coordinates that end at ${2 ** coordinateBits}`,
      "Raise a system's maxSize or a composed display's coordinateBits, or give a smaller mode.",
    );
  }
}

/** Builds the common part of a display in the domains "memory" and "pixel". */
export function displayShell<R extends Registers, K extends string>(
  m: Builder,
  io: { host: Signals<HostBus>; irq: Signal; screen: Signals<typeof screen>; syncs?: Syncs },
  map: DisplayMap<R, K>,
  { lag = 0, busy }: ShellOptions = {},
): DisplayShell<R, K> {
  const { name, options } = map;
  checkReach(options);
  const blank = m.wire("blank", 1);
  const { buses, bank } = m.within("memory", () => {
    const decoder = busDecoder<string>(`${name}_bus`, HOST_ADDRESS_WIDTH, map.regions);
    const buses = m.instance("bus", decoder, { host: io.host } as never) as Record<string, Signals<HostBus>>;
    const block = registerBank(`${name}_registers`, map.registers as WithDisplay<object>, {
      bytes: map.regions.registers.bytes,
      readback: options.readback,
      shadowRam: !options.readback,
    });
    const bus = busy ? heldUp(m, buses.registers, busy) : buses.registers;
    return { buses, bank: m.instance("regs", block, { bus, blank, irq: io.irq }) };
  });
  const underflow = m.wire("underflow", 1);
  const { live, pixel } = bank;
  const scan = m.instance("scan", scanControl(name, options), {
    live: live.display,
    placed: pixel.display,
    frame: bank.frame,
    underflow,
    ...onlyIf(options.externalTiming === true, { syncs: io.syncs! }),
  });
  blank.set(m.within("pixel", () => history(m, "blanks", scan.beam.blank, lag)[lag]));

  const syncs: Syncs = { hsync: scan.hsync, vsync: scan.vsync, de: scan.beam.active };
  const show = (color: Value, starved: Operand, latency: number, from = syncs): void =>
    m.within("pixel", () => {
      const late = lateSyncs(m, "late", from, latency, options.mode);
      const isLit = options.externalTiming === true ? late.de.and(pixel.display.control.enable) : late.de;
      driveScreen(m, io.screen, late, { color, starved, isLit });
      underflow.set(allOf(late.de, starved));
    });
  return {
    live,
    placed: pixel,
    buses,
    frame: bank.frame,
    beam: { ...scan.beam, blank },
    syncs,
    show,
  } as unknown as DisplayShell<R, K>;
}

/** Registers a screen's pins. The colour is 0 unless `isLit`, and the underflow colour where it is `starved`. */
export function driveScreen(
  m: Builder,
  pins: Signals<typeof screen>,
  { de, hsync, vsync }: Syncs,
  { color, starved, isLit = de }: { color: Value; starved: Operand; isLit?: Value },
): void {
  const { red, green, blue } = m.registered(pins, { reset: 0, init: 0 });
  const shown = m.named("shown", mux(isLit, mux(starved, UNDERFLOW_COLOR, color), 0));
  connect([blue, green, red], shown.split(8));
  connect([pins.de, pins.hsync, pins.vsync], [de, hsync, vsync]);
}

type HostSide = Pick<Io<ReturnType<typeof displayPorts>>, "host" | "irq">;

/** Joins a top's `host` and `irq`, in the domain "host", to those of a display's core on the memory clock. */
export function attachHost(m: Builder, top: HostSide, core: HostSide): void {
  const clocks = { in: m.domain("host"), out: m.domain("memory") };
  m.instance("from_host", busCrossing(HOST_ADDRESS_WIDTH), { in: top.host, out: core.host }, clocks);
  top.irq.set(m.within("host", () => synchronize(m, "interrupt", core.irq)));
}
