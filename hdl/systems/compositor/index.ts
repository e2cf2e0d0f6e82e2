import { composeDisplay } from "../../video/compose/index.js";
import { composedMap } from "../../video/compose/layout.js";
import { COMPOSITOR_DEFAULTS, type CompositorOptions, compositorParts } from "./options.js";

const composed = (choices: Partial<CompositorOptions>) =>
  composeDisplay("compositor", compositorParts({ ...COMPOSITOR_DEFAULTS, ...choices }));

export const compositorMap = (options: CompositorOptions) =>
  composedMap("compositor", compositorParts(options));

/** The compositor without its memories. */
export const compositorCore = (choices: Partial<CompositorOptions> = {}) => composed(choices).core;

/** Several pictures on one screen, with on-chip memories. */
export const compositor = (choices: Partial<CompositorOptions> = {}) => composed(choices).top;
