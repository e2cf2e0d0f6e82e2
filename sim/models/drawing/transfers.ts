/** The commands that work on registers and whole words. */
import { copyScans, offsetIn, type Point, type Scan } from "./shapes.js";
import { addressOf, combine, MASK, RWP_HIGH, RWP_LOW, START, type DrawingState } from "./state.js";

const USED_BITS: Record<number, number> = { [START]: 0xf0f0, [RWP_HIGH]: 0xc0ff, [RWP_LOW]: 0xfff0 };

export function writeRegister(state: DrawingState, number: number, value: number): void {
  if (number > RWP_LOW) state.commandError = true;
  else state.registers[number] = value & (USED_BITS[number] ?? 0xffff);
}

export function readRegister(state: DrawingState, number: number): void {
  const { address, bit } = state.locate(state.point);
  const readOnly = [(state.origin.screen << 14) | (address >> 12), (address << 4) | bit, ...state.point];
  const value: number | undefined = number <= RWP_LOW ? state.registers[number] : readOnly[number - 16];
  if (value === undefined) state.commandError = true;
  state.readBack.push((value ?? 0) & 0xffff);
  state.areaDetected = false;
}

function addressIn(
  { setup, registers }: DrawingState,
  corner: number,
  scan: Scan,
  run: number,
  i: number,
): number {
  const [x, y] = offsetIn(scan, run, i);
  return corner + x - y * setup.pitches[registers[RWP_HIGH] >> 14];
}

function* places(state: DrawingState, corner: number, scan: Scan): Generator<number> {
  for (let run = 0; run < scan.runs; run++)
    for (let i = 0; i < scan.length; i++) yield state.index(addressIn(state, corner, scan, run, i));
}

/** The places in memory of a block at RWP, which then moves past it. */
export function* block(state: DrawingState, scan: Scan): Generator<number> {
  const { registers } = state;
  const corner = addressOf(registers[RWP_HIGH], registers[RWP_LOW]);
  yield* places(state, corner, scan);
  const next = addressIn(state, corner, scan, scan.runs, 0);
  registers[RWP_HIGH] = (registers[RWP_HIGH] & 0xc000) | ((next >> 12) & 0xff);
  registers[RWP_LOW] = next << 4;
}

/** Writes a word, or with `modifying` applies the command's operation under the mask. */
export function store(
  state: DrawingState,
  command: number,
  modifying: boolean,
  place: number,
  data: number,
): void {
  const [old, mask] = [state.memory[place], state.registers[MASK]];
  state.memory[place] = modifying ? (old & ~mask) | (combine(command, old, data) & mask) : data;
}

export function copyWords(state: DrawingState, command: number, from: number, size: Point): void {
  const [source, destination] = copyScans(command, size);
  const reads = places(state, from, source);
  for (const place of block(state, destination))
    store(state, command, (command & 0x1000) !== 0, place, state.memory[reads.next().value]);
}
