// A display with the board's serial port, memory and video output round it: all of a board's top but the vendor's cells.
import {
  type Builder,
  connect,
  input,
  later,
  type Module,
  output,
  type Ports,
  type Signals,
} from "../../hdl/core/index.js";
import { InputError } from "../../hdl/core/errors.js";
import { Signal } from "../../hdl/core/signal.js";
import type { HostBus } from "../../hdl/lib/bus.js";
import { bootRom, type BootScript } from "../../hdl/lib/host/boot.js";
import { uartBridge } from "../../hdl/lib/host/uart-bridge.js";
import { uartPins } from "../../hdl/lib/host/uart.js";
import { blockRam } from "../../hdl/memory/block-ram.js";
import { type MemoryPort, shapeOfPort } from "../../hdl/memory/port.js";
import { MT48LC16M16 } from "../../hdl/memory/sdram-parts.js";
import { attachSdram, sdramPorts } from "../../hdl/memory/sdram.js";
import { spram } from "../../hdl/memory/spram.js";
import { attachSram, K6R4016, sramPorts } from "../../hdl/memory/sram.js";
import { joinMemory } from "../../hdl/memory/width-adapter.js";
import { attachDvi, dviPins } from "../../hdl/video/output/dvi.js";
import { attachRgb, attachVga, rgbPins, vgaPins } from "../../hdl/video/output/rgb.js";
import type { screen } from "../../hdl/video/raster.js";
import type { Board } from "./board.js";
import type { Rates } from "./family.js";

export interface LogicOptions {
  readonly rates: Rates;
  readonly baud: number;
  /** What `scanout load` is told. */
  readonly identity: string;
  readonly script?: BootScript;
}

/** `build` uses a domain for each of the rates. */
export interface Logic {
  readonly ports: Ports;
  build(io: Readonly<Record<string, unknown>>, m: Builder): void;
}

interface Joint {
  readonly ports: Ports;
  attach(m: Builder, inner: never, io: never): void;
}

function videoJoint({ video }: Board): Joint {
  const joint = <Pins>(
    pins: Pins,
    attach: (m: Builder, name: string, from: Signals<typeof screen>, pins: Signals<Pins>) => void,
  ): Joint => ({
    ports: { video: output(pins as 1) },
    attach: (m, from: Signals<typeof screen>, io: { video: Signals<Pins> }) =>
      attach(m, "video_out", from, io.video),
  });
  if (video.kind === "dvi") return joint(dviPins(), attachDvi);
  const depth = [video.pins.red.length, video.pins.green.length, video.pins.blue.length] as const;
  return video.kind === "vga" ? joint(vgaPins(depth), attachVga) : joint(rgbPins(depth), attachRgb);
}

function memoryJoint({ memory }: Board, clockMHz: number): Joint {
  if (memory.kind === "sram") {
    const part = { ...K6R4016, addressWidth: memory.pins.address.length };
    const options = { clockMHz, part, boardNs: memory.boardNs };
    return { ports: sramPorts(part), attach: (m, port, io) => attachSram(m, "memory", port, io, options) };
  }
  if (memory.kind === "sdram") {
    const [rowBits, bankBits] = [memory.pins.address.length, memory.pins.bank.length];
    const part = {
      ...MT48LC16M16,
      rowBits,
      bankBits,
      columnBits: Math.log2(memory.words) - rowBits - bankBits,
    };
    return {
      ports: sdramPorts(part),
      attach: (m, port, io) => attachSdram(m, "memory", port, io, { clockMHz, part }),
    };
  }
  const attach = (m: Builder, port: Signals<MemoryPort>): void => {
    const { width, addressWidth } = shapeOfPort(port);
    const words = Math.min(2 ** addressWidth, (16 * memory.words) / width);
    const cells = m.instance("memory", (memory.kind === "spram" ? spram : blockRam)(width, words), later);
    joinMemory(m, "memory", port, cells.port);
  };
  return { ports: {}, attach };
}

/** Holds at 0 whatever of a port flows into the design. */
function tieOff(signals: unknown, isInput: boolean): void {
  if (!(signals instanceof Signal))
    Object.values(signals as object).forEach((member) => tieOff(member, isInput));
  else if (signals.flipped !== isInput) signals.set(0);
}

const isMemoryPort = (shape: unknown): boolean =>
  typeof shape === "object" && "request" in shape! && "reply" in shape;

/**
 * `core` has a `screen`, and may have a `host` and one memory port. Its domain "pixel" gets the pixel clock, and every
 * other the memory clock. Its other inputs are held at 0.
 */
export function boardLogic(
  core: Module,
  board: Board,
  { rates, baud, identity, script }: LogicOptions,
): Logic {
  const memoryMHz = Number((rates.memory ?? rates.pixel).toFixed(3));
  const memories = Object.keys(core.ports).filter((key) => isMemoryPort(core.ports[key].shape));
  if (!("screen" in core.ports) || memories.length > 1) {
    throw new InputError(
      `"${core.name}" cannot go on a board: it has ${memories.length > 1 ? `${memories.length} memory ports` : "no screen"}; give it "screen: output(screen)", and at most one memory port`,
    );
  }
  const hasHost = "host" in core.ports;
  const video = videoJoint(board);
  const memory = memories.length > 0 ? memoryJoint(board, memoryMHz) : undefined;
  const ports = { ...(hasHost ? { uart: input(uartPins) } : {}), ...video.ports, ...memory?.ports };

  const build: Logic["build"] = (io, m) => {
    const pixel = m.domain("pixel");
    const rest = rates.memory ? m.domain("memory") : pixel;
    const domains = Object.fromEntries(
      [...core.netlist.domains.keys()].map((name) => [name, name === "pixel" ? pixel : rest]),
    );
    const inner = m.instance("core", core, later, domains) as Record<string, unknown>;
    for (const [key, { direction }] of Object.entries(core.ports))
      if (!["screen", "host", ...memories].includes(key)) tieOff(inner[key], direction === "input");
    video.attach(m, inner.screen as never, io as never);

    m.within(rest, () => {
      memory?.attach(m, inner[memories[0]] as never, io as never);
      if (!hasHost) return;
      const host = inner.host as Signals<HostBus>;
      const { width } = host.address;
      const bridge = m.instance("bridge", uartBridge(width, { clockMHz: memoryMHz, baud, identity }), {
        uart: io.uart as never,
      });
      const tick = (inner.screen as Signals<typeof screen>).vsync;
      connect(
        host,
        script ? m.instance("boot", bootRom(width, script), { host: bridge.host, tick }).out : bridge.host,
      );
    });
  };
  return { ports, build };
}
