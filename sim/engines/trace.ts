import { appendFileSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../../hdl/core/errors.js";

/** Runs a call that opens or writes the trace file `path`, and says what to do if it fails. */
export function writingTrace<T>(path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const mend = /^(ENOSPC|EDQUOT|EFBIG)$/.test(code ?? "")
      ? "traces are large, so make room, or trace fewer clocks with a tiny mode"
      : `check the path ${path}`;
    throw new InputError(`cannot write the trace ${basename(path)} (${message.split(",")[0]}); ${mend}`);
  }
}

/**
 * When a write fails, Icarus carries on and our Verilator harness exits. Once the simulator has gone, one more blank line meets the
 * same fault.
 */
export const checkTrace = (path: string): void => writingTrace(path, () => appendFileSync(path, "\n"));
