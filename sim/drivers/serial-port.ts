import { SerialPort } from "serialport";
import { InputError } from "../../hdl/core/errors.js";
import { CheckFailure } from "../engines/batched.js";
import type { SerialLine } from "./serial-host.js";

/** Opens a serial device for the length of `work`. */
export async function withSerialPort<T>(
  path: string,
  baud: number,
  work: (line: SerialLine) => Promise<T>,
): Promise<T> {
  const port = new SerialPort({ path, baudRate: baud, autoOpen: false });
  const refusal = await new Promise<Error | null>((done) => port.open(done));
  if (refusal) {
    const reason = refusal.message.replace(/^Error:? /, "").replace(/, cannot open .*/s, "");
    throw new InputError(`--port ${path}: ${reason}; give a serial device that is free and that you may use`);
  }
  const chunks: Buffer[] = [];
  let failure: Error | undefined;
  let wake = (): void => {};
  const fail = (error: Error | null): void => {
    failure ??= error ?? undefined;
    wake();
  };
  port.on("error", fail).on("close", fail);
  port.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    wake();
  });
  const receive = async (milliseconds: number): Promise<Uint8Array> => {
    if (chunks.length === 0 && !failure) {
      const timer = setTimeout(() => wake(), milliseconds);
      await new Promise<void>((done) => (wake = done));
      clearTimeout(timer);
    }
    if (failure) throw new CheckFailure(`${path}: the port has gone (${failure.message})`);
    return Buffer.concat(chunks.splice(0));
  };
  try {
    return await work({
      name: path,
      baud,
      now: () => performance.now(),
      send: (bytes) => void port.write(bytes),
      receive,
    });
  } finally {
    if (port.isOpen) await new Promise((done) => port.close(done));
  }
}
