export { AxiMemory, PortMemory, WishboneMemory } from "./buses.js";
export { plug, solder } from "./device.js";
export { DviReceiver } from "./dvi.js";
export { SdramChip } from "./sdram.js";
export { SramChip } from "./sram.js";
export { StaticColumnChips } from "./static-column.js";
