// What `import ... from "scanout"` gives: the language, the kit and the systems.
export * from "./core/index.js";

export { asyncFifo } from "./lib/async-fifo.js";
export { busCrossing, busDecoder, hostBus } from "./lib/bus.js";
export { comparator } from "./lib/comparator.js";
export { counter } from "./lib/counter.js";
export { pulseCrossing, resetSynchronizer, synchronize, synchronizer } from "./lib/crossing.js";
export { fifo } from "./lib/fifo.js";
export { multiplexer } from "./lib/multiplexer.js";
export { delay } from "./lib/pipeline.js";
export { commitRegister, registerBank } from "./lib/register-bank.js";
export {
  group,
  interruptEnable,
  register,
  setting,
  shadowed,
  status,
  sticky,
  strobe,
} from "./lib/register-map.js";
export type { AddressMap } from "./lib/register-map.js";
export { moves, pixelStream, skidBuffer, stream, through } from "./lib/stream.js";

export { arbiter } from "./memory/arbiter.js";
export { blockRam } from "./memory/block-ram.js";
export { hostWindow } from "./memory/host-window.js";
export { memoryPort } from "./memory/port.js";

export { crop } from "./video/crop.js";
export { fetch } from "./video/fetch.js";
export { FORMATS } from "./video/format.js";
export { mixer } from "./video/mixer.js";
export type { Mode } from "./video/mode.js";
export { parseMode } from "./video/modes/index.js";
export { palette } from "./video/palette.js";
export { planAxis } from "./video/scaler/axis.js";
export { scaler } from "./video/scaler/index.js";
export { store } from "./video/store.js";
export { fixedTiming, timing } from "./video/timing.js";
export { yuvToRgb } from "./video/yuv.js";

export { overlay } from "./systems/overlay/index.js";
export type { OverlayOptions } from "./systems/overlay/options.js";
export { viewports } from "./systems/viewports/index.js";
export type { ViewportsOptions } from "./systems/viewports/options.js";
