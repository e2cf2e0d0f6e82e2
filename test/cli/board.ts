// A simulated board at the far end of a pseudo-terminal.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { Module } from "../../hdl/core/module.js";
import type { Mode } from "../../hdl/video/mode.js";
import { openSimulation } from "../../sim/engines/index.js";
import { Monitor, SCREEN_PINS } from "../../sim/harness/monitor.js";
import { type Fault, UartWires } from "../hdl/lib/host/models.js";
import { COMMAND } from "./run.js";

/** Names a new terminal on stderr, and joins its other end to stdin and stdout until stdin closes. */
const RELAY = `
import os, pty, select, tty
master, device = pty.openpty()
tty.setraw(device)
os.write(2, os.ttyname(device).encode())
while True:
    for source in select.select([0, master], [], [])[0]:
        data = os.read(source, 4096)
        if not data:
            raise SystemExit
        os.write(1 if source == master else master, data)
`;

/** A rate that a busy machine can simulate, and the clock that gives it 8 clocks a bit. */
export const LINK = { baud: 115_200, clockMHz: 0.9216 };
const BIT_CLOCKS = 8;
const PERIODS: Record<string, number> = { host: 40_000, memory: 23_001, pixel: 100_003, decoder: 900_007 };

/** Runs `scanout load ARGS` against `top`. If that succeeds, the result has the next frame from the pins. */
export async function loadOnto(top: Module, mode: Mode, args: string[], fault: Fault = (bytes) => bytes) {
  const domains = [...top.netlist.domains.keys()];
  const simulation = await openSimulation("builtin", top, {
    clocks: domains.map((name) => ({ port: `${name}_clk`, period: PERIODS[name] })),
    taps: [
      { clock: "pixel_clk", ports: SCREEN_PINS.map((pin) => `screen_${pin}`) },
      { clock: "host_clk", ports: ["uart_tx"] },
    ],
  });
  simulation.set("uart_rx", 1n);
  for (const level of [1n, 0n]) {
    for (const name of domains) simulation.set(`${name}_rst`, level);
    simulation.run("host_clk", 200);
  }
  for (const tap of [0, 1]) simulation.take(tap);
  const [wires, monitor] = [new UartWires(BIT_CLOCKS), new Monitor(mode)];
  const runBits = (count: number): void => {
    for (let bit = 0; bit < count; bit++) {
      simulation.set("uart_rx", BigInt(wires.nextBit()));
      simulation.run("host_clk", BIT_CLOCKS);
    }
    monitor.sample(simulation.take(0));
    for (const level of simulation.take(1)) wires.sample(level);
  };

  const relay = spawn("python3", ["-c", RELAY]);
  try {
    const port = String((await once(relay.stderr, "data"))[0]);
    relay.stdout.on("data", (bytes: Buffer) => wires.waiting.push(...fault([...bytes])));
    const child = spawn(process.execPath, [COMMAND, "load", ...args, "--port", port], { timeout: 120_000 });
    const result = { status: undefined as number | null | undefined, stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const)
      child[name].on("data", (text: Buffer) => (result[name] += String(text)));
    child.on("close", (status) => (result.status = status));
    while (result.status === undefined) {
      const isBusy = wires.waiting.length > 0;
      runBits(100);
      const replied = wires.received.splice(0);
      if (replied.length > 0) relay.stdin.write(Uint8Array.from(fault(replied)));
      await (isBusy || replied.length > 0 ? setImmediate() : setTimeout(5));
    }
    const capture = monitor.capture();
    for (let tries = 0; result.status === 0 && !capture.frame && tries < 100; tries++) runBits(100);
    return { ...result, frame: capture.frame };
  } finally {
    relay.kill();
    await simulation.close();
  }
}
