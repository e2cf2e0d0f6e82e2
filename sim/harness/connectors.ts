// What the rig finds on a display's pins: a host bus, a screen, and perhaps a memory chip.
import { InputError } from "../../hdl/core/errors.js";
import type { Module } from "../../hdl/core/module.js";
import type { SdramOptions } from "../../hdl/memory/sdram-parts.js";
import type { SramOptions } from "../../hdl/memory/sram.js";
import { DviReceiver, SdramChip, SramChip } from "../devices/index.js";
import type { Feed, Simulation, Tap } from "../engines/engine.js";
import { SCREEN_PINS } from "./monitor.js";

const widthOf = (top: Module, port: string): number | undefined =>
  top.netlist.ports.find(({ name }) => name === port)?.node.width;

export interface HostConnector {
  /** An item is write, word address and data. */
  readonly feed: Feed;
  /** Its last record answers a read. */
  readonly replies: Tap;
  /** Inputs that never change. */
  readonly tied: Readonly<Record<string, bigint>>;
}

export function hostConnector(top: Module): HostConnector {
  const clock = top.netlist.domains.has("host") ? "host_clk" : "memory_clk";
  if (widthOf(top, "host_valid")) {
    return {
      feed: {
        clock,
        valid: "host_valid",
        ready: "host_ready",
        data: ["host_write", "host_address", "host_data"],
      },
      replies: { clock, when: "host_reply_valid", ports: ["host_reply_data"] },
      tied: {},
    };
  }
  if (!widthOf(top, "wb_dat_w") || top.ports.wb.direction !== "input")
    throw new InputError(
      `"${top.name}" has no port "host" or Wishbone slave "wb" to load a scene through; give it one`,
    );
  return {
    feed: { clock, valid: "wb_stb", ready: "wb_ack", data: ["wb_we", "wb_adr", "wb_dat_w"] },
    replies: { clock, when: "wb_ack", ports: ["wb_dat_r"] },
    tied: { wb_cyc: 1n, wb_sel: 15n },
  };
}

export interface ScreenConnector {
  readonly tap: Tap;
  /** Turns the tap's records into a monitor's samples. */
  decode(records: Uint32Array): Uint32Array;
}

/** Serial clocks in a pixel clock, if the design sends DVI. */
export function serialRatio(top: Module): number | undefined {
  const bits = widthOf(top, "dvi_clock");
  return bits && 10 / bits;
}

export function screenConnector(top: Module): ScreenConnector {
  if (widthOf(top, "screen_de")) {
    const ports = SCREEN_PINS.map((pin) => `screen_${pin}`);
    return { tap: { clock: "pixel_clk", ports }, decode: (records) => records };
  }
  const bits = widthOf(top, "dvi_clock");
  if (!bits)
    throw new InputError(`"${top.name}" has no port "screen" or "dvi" to take a picture from; give it one`);
  const receiver = new DviReceiver(bits);
  return {
    tap: { clock: "serial_clk", ports: ["dvi_clock", "dvi_data_2", "dvi_data_1", "dvi_data_0"] },
    decode(records) {
      for (const pins of records)
        receiver.clock({ data: [pins, pins >> bits, pins >> (2 * bits)], clock: pins >> (3 * bits) });
      return Uint32Array.from(receiver.samples.splice(0));
    },
  };
}

/** The chip on the ports of the same name, as its controller was told of it. It is on the memory clock. */
export interface Chips {
  readonly sdram?: SdramOptions;
  readonly sram?: SramOptions;
}

/** Returns what to call after each memory clock, if the design has a chip. */
export function chipConnector(
  top: Module,
  { sdram, sram }: Chips,
): ((simulation: Simulation) => void) | undefined {
  const name = ["sdram", "sram"].find((each) => widthOf(top, `${each}_data`));
  if (!name) return undefined;
  const chip = name === "sdram" ? sdram && new SdramChip(sdram) : sram && new SramChip(sram);
  if (!chip)
    throw new InputError(
      `"${top.name}" has the port "${name}"; export its controller's options as "${name}" too`,
    );
  const bus = `${name}_data`;
  const controls = Object.keys(top.ports[name].shape).map((pin) => [pin, `${name}_${pin}`]);
  return (simulation) => {
    const pins: Record<string, number | undefined> = {
      data: simulation.driving(bus) ? Number(simulation.get(bus)) : undefined,
    };
    for (const [pin, port] of controls) pins[pin] = Number(simulation.get(port));
    simulation.set(bus, BigInt(chip.clock(pins as never)));
  };
}
