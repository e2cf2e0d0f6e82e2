// Text and a logo over a scaled camera, from SDRAM to DVI, on Wishbone.
//   scanout gen own-display.ts -o rtl
//   scanout sim own-display.json --design own-display.ts -o out
import { attachDvi, attachSdram, behindBus, composeDisplay, dviPins } from "scanout";
import { module, output, picturePlane, sdramPorts, textPlane } from "scanout";

const sdram = { clockMHz: 100 };
const memory = { width: 32, addressWidth: 20 };

const display = composeDisplay("monitor", {
  planes: {
    video: picturePlane({ memory, format: "rgb565", filter: "linear", input: "camera" }),
    logo: picturePlane({ memory, format: "argb8888" }),
    caption: textPlane({ cells: 256 }),
  },
});

const onBus = behindBus(display.core, "wishbone", { domain: "memory" });
const { wb, irq, camera } = onBus.ports;

/** A camera monitor. Wishbone and the SDRAM are on the memory clock; the serial clock is five times the pixel clock. */
const top = module("monitor", { wb, irq, camera, ...sdramPorts(), dvi: output(dviPins()) }, (io, m) => {
  const core = m.instance("display", onBus, { wb: io.wb, irq: io.irq, camera: io.camera });
  m.within("memory", () => attachSdram(m, "chip", core.memory, io, sdram));
  attachDvi(m, "link", core.screen, io.dvi);
});

export default { ...display, top, sdram };
