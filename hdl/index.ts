// What `import ... from "scanout"` gives: the language, the kit and the systems.
export * from "./core/index.js";

export { asyncFifo } from "./lib/async-fifo.js";
export { busCrossing, busDecoder, hostBus } from "./lib/bus.js";
export { comparator } from "./lib/comparator.js";
export { counter } from "./lib/counter.js";
export { pulseCrossing, synchronize, synchronizer } from "./lib/crossing.js";
export { fifo } from "./lib/fifo.js";
export { behindBus } from "./lib/host/index.js";
export { i2cMaster, i2cSlave } from "./lib/i2c.js";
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
export { assertStream, assumeStream } from "./lib/stream-rules.js";
export { moves, pixelStream, skidBuffer, stream, through } from "./lib/stream.js";

export { arbiter } from "./memory/arbiter.js";
export { attachBlockRam, blockRam } from "./memory/block-ram.js";
export { attachAxi, attachWishbone, axi4, wishboneBurst } from "./memory/bus-masters.js";
export { gather } from "./memory/gather.js";
export { hostWindow } from "./memory/host-window.js";
export { maskedRam } from "./memory/masked-ram.js";
export { memoryPort } from "./memory/port.js";
export type { SdramPart } from "./memory/sdram-parts.js";
export { attachSdram, sdramPorts } from "./memory/sdram.js";
export { attachSpram } from "./memory/spram.js";
export { attachSram, sramPorts } from "./memory/sram.js";

export { composeDisplay } from "./video/compose/index.js";
export { picturePlane } from "./video/compose/picture.js";
export type { Plane } from "./video/compose/plane.js";
export { selector } from "./video/compose/select.js";
export { textPlane } from "./video/compose/text.js";
export { crop } from "./video/crop.js";
export { attachHost, displayPorts } from "./video/display.js";
export { dither } from "./video/dither.js";
export { fetch } from "./video/fetch.js";
export { follower } from "./video/follower.js";
export { FORMATS } from "./video/format.js";
export { gamma } from "./video/gamma.js";
export { mixer } from "./video/mixer.js";
export type { Mode } from "./video/mode.js";
export { parseMode } from "./video/modes/index.js";
export { attachAxiVideoInput, attachAxiVideoOutput, axiVideo } from "./video/output/axi-stream.js";
export { attachDvi, dviPins } from "./video/output/dvi.js";
export { attachRgb, attachVga, rgbPins, vgaPins } from "./video/output/rgb.js";
export { palette } from "./video/palette.js";
export { attachTft } from "./video/panel/tft.js";
export { qoiDecoder } from "./video/qoi.js";
export { screen } from "./video/raster.js";
export { rectangle } from "./video/rectangle.js";
export { reduceDepth } from "./video/reduce.js";
export { planAxis } from "./video/scaler/axis.js";
export { scaler } from "./video/scaler/index.js";
export { store } from "./video/store.js";
export { fixedTiming, timing } from "./video/timing.js";
export { yuvToRgb } from "./video/yuv.js";

export { overlay } from "./systems/overlay/index.js";
export { overlayCore } from "./systems/overlay/core.js";
export type { OverlayOptions } from "./systems/overlay/options.js";
export { compositor, compositorCore } from "./systems/compositor/index.js";
export type { CompositorOptions } from "./systems/compositor/options.js";
export { viewports } from "./systems/viewports/index.js";
export { viewportsCore } from "./systems/viewports/core.js";
export type { ViewportsOptions } from "./systems/viewports/options.js";
export { link, linkPanel } from "./systems/link/index.js";
export { linkHost } from "./systems/link/host.js";
export type { LinkOptions } from "./systems/link/options.js";
export { drawing } from "./systems/drawing/index.js";
export { drawingCore } from "./systems/drawing/core.js";
export type { DrawingOptions } from "./systems/drawing/options.js";
