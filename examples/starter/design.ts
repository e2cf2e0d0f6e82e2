import { connect, fixedTiming, type Mode, module, mux, output, parseMode } from "scanout";

const screen = { hsync: 1, vsync: 1, de: 1, red: 8, green: 8, blue: 8 } as const;

/** A test pattern: red rises to the right, green rises downwards, and blue is a checkerboard. */
export const pattern = (mode: Mode) =>
  module("pattern", { screen: output(screen) }, (io, m) => {
    const { hsync, vsync, active, x, y } = m.instance("sweep", fixedTiming(mode), {}).raster;
    /** High on every other square of 16 by 16 pixels. */
    const checker = m.named("is_odd_square", x.bit(4).xor(y.bit(4)));

    connect(io.screen, {
      hsync,
      vsync,
      de: active,
      // A monitor needs black outside the picture.
      red: mux(active, x.truncate(8), 0),
      green: mux(active, y.truncate(8), 0),
      blue: mux(active.and(checker), 255, 0),
    });
  });

// `scanout gen` and `scanout build` call this with their --param options.
export default ({ mode = parseMode("640x480@60")! }) => pattern(mode);
