import { allOf, input, module, output } from "../../core/index.js";
import { addressWidthOf, hostBus, type Region } from "../../lib/bus.js";
import { pixelFields } from "../../lib/register-bank.js";
import { onPixelClock, register } from "../../lib/register-map.js";
import { beam } from "../raster.js";
import { rectangle } from "../rectangle.js";
import { fontOffset, textBytes, textGenerator, type TextOptions } from "./generator.js";

export function textRegisters({ cells, sizeBits }: TextOptions) {
  const cellBits = Math.log2(cells);
  return {
    control: register(0x00, {
      enable: onPixelClock(0, 1, "Show the text."),
      zoom: onPixelClock(4, 2, "Each pixel shows this many more times, both ways."),
      blink_frames: onPixelClock(
        8,
        6,
        "The frames for which the cursor is on, and then off. Text blinks half as fast. With 0 both are steady.",
        8,
      ),
    }),
    cells: register(0x04, {
      start: onPixelClock(0, cellBits, "The top left cell. Cell numbers wrap, so this scrolls."),
      stride: onPixelClock(16, cellBits, "From one row of cells to the next."),
    }),
    position: register(0x08, {
      x: onPixelClock(0, sizeBits - 1, "The left edge on the screen."),
      y: onPixelClock(16, sizeBits - 1, "The top edge on the screen."),
    }),
    size: register(0x0c, {
      width: onPixelClock(0, sizeBits, "The width in pixels, 1 or more. It must end on the screen."),
      height: onPixelClock(16, sizeBits, "The height in pixels, 1 or more. It must end on the screen."),
    }),
    cursor: register(0x10, {
      cell: onPixelClock(0, cellBits, "The cell in which the cursor swaps the two colours."),
      first: onPixelClock(16, 4, "The first line of the cell that it covers.", 14),
      last: onPixelClock(20, 4, "The last line of the cell that it covers.", 15),
      enable: onPixelClock(24, 1, "Show the cursor."),
    }),
  };
}

export type TextRegisters = ReturnType<typeof textRegisters>;

/** The cells and the font in a display's address space. */
export const textRegion = (base: number, { cells }: Pick<TextOptions, "cells">): Region => ({
  base,
  bytes: textBytes(cells),
  doc:
    "Text, a word a cell: glyph 7:0, foreground 11:8, background 15:12, blink 16. " +
    `The font follows at offset 0x${fontOffset(cells).toString(16)}, 16 bytes a glyph. Write only.`,
});

/** Text placed on the screen. It has its own memories and keeps pace with the beam, so it is never starved. */
export const textLayer = (options: TextOptions) =>
  module(
    `text_layer_${options.cells}_${options.sizeBits}`,
    {
      /** The cells and the font, on the memory clock. */
      bus: input(hostBus(addressWidthOf(textBytes(options.cells)))),
      /** The text's registers on the pixel clock. */
      placed: input(pixelFields(textRegisters(options))),
      beam: input(beam(options.sizeBits - 1)),
      /** Three clocks after `beam`, like any layer's. `pixel` is a colour number. */
      out: output({ covered: 1, pixel: 4 }),
    },
    (io, m) => {
      const { control, cells, position, size, cursor } = io.placed;
      const resting = m.within("pixel", () => m.reg("resting", 1, { reset: 1 }));
      const settings = { ...size, ...cells, zoom: control.zoom, blink_frames: control.blink_frames, cursor };
      const text = m.within("memory", () =>
        m.instance("text", textGenerator(options), { bus: io.bus, settings, restart: resting }),
      );
      m.within("pixel", () => {
        // New settings come into force during vertical blank, so nothing is read until it is over.
        m.when(io.beam.blank, () => resting.set(1)).elseWhen(io.beam.line, () =>
          resting.set(control.enable.not()),
        );
        const { covers } = m.instance("place", rectangle(options.sizeBits - 1), {
          beam: io.beam,
          bounds: { ...position, ...size },
        });
        text.out.ready.set(covers);
        m.registered(io.out.covered).set(allOf(covers, text.out.valid));
        m.registered(io.out.pixel).set(text.out.pixel);
      });
    },
  );
