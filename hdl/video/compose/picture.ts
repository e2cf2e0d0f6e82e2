import { type Builder, input, later, type Port, type Value } from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { delay } from "../../lib/pipeline.js";
import { group, register, shadowed } from "../../lib/register-map.js";
import { ALPHA_LATENCY, alphaBlend } from "../alpha.js";
import { capture } from "../capture/index.js";
import { videoInput } from "../capture/receiver.js";
import { type CaptureOptions, captureRegisters } from "../capture/registers.js";
import { type FormatName, FORMATS, isIndexed } from "../format.js";
import { type LayerOptions, layerRegisters } from "../layer-registers.js";
import { LAYER_LATENCY, staggeredLayer } from "../layer.js";
import { palette, PALETTE_REGION } from "../palette.js";
import { COORDINATE_BITS } from "../raster.js";
import { FRACTION_BITS } from "../scaler/axis.js";
import type { Plane, PlanePixels } from "./plane.js";

export interface PictureOptions<Input extends string = string> extends Partial<Omit<LayerOptions, "format">> {
  readonly memory: LayerOptions["memory"];
  readonly format: FormatName;
  /** It has a constant alpha, besides any in its pixels. */
  readonly fade?: boolean;
  /** The name of a video input that writes the picture: of its port, and of its clock's domain. */
  readonly input?: Input;
  /** Input pixels that can wait for the memory: a power of two, best two lines. */
  readonly inputQueue?: number;
}

export const LAYER_DEFAULTS = {
  filter: "none",
  lineWidth: 1024,
  queuePixels: 1024,
  sizeBits: COORDINATE_BITS + 1,
  fractionBits: FRACTION_BITS,
} as const;

const pictureRegisters = (shown: LayerOptions, fade: boolean, captured?: CaptureOptions) => ({
  ...layerRegisters(shown),
  ...onlyIf(fade, {
    fade: register(0x30, {
      alpha: shadowed([7, 0], "From 0, unseen, to 255, opaque.", { reset: 255, readOn: "pixel" }),
    }),
  }),
  ...onlyIf(!!captured, { capture: group(0x38, captureRegisters(captured ?? shown)) }),
});

export type PictureRegisters = ReturnType<typeof pictureRegisters>;

export interface PicturePlane<Input extends string = never> extends Plane<
  PictureRegisters,
  Record<Input, Port<typeof videoInput, "input">>
> {
  /** What its layer is built with. */
  readonly layer: LayerOptions;
  readonly fade: boolean;
  /** Its video input's name, and what that is built with. */
  readonly capture?: CaptureOptions & { readonly input: string };
}

/** A picture in memory, placed and perhaps scaled. It has only what its options ask for. */
export function picturePlane<Input extends string = never>(
  choices: PictureOptions<Input>,
): PicturePlane<NoInfer<Input>> {
  const { fade = false, input: port, inputQueue = 1024, ...rest } = choices;
  const format = FORMATS[choices.format];
  const options = { ...LAYER_DEFAULTS, ...rest, format };
  const captured = port === undefined ? undefined : { ...options, queuePixels: inputQueue, input: port };
  const hasAlpha = format === FORMATS.argb8888;
  return {
    layer: options,
    fade,
    capture: captured,
    registers: pictureRegisters(options, fade, captured),
    ports: (port === undefined ? {} : { [port]: input(videoInput) }) as PicturePlane<Input>["ports"],
    regions: onlyIf(isIndexed(format), { palette: PALETTE_REGION }),
    memory: options.memory,
    translucent: fade || hasAlpha,
    latency: LAYER_LATENCY + (isIndexed(format) ? 1 : hasAlpha && fade ? ALPHA_LATENCY : 0),
    build(m, { name, live, placed, frame, beam, ports, buses, wait }) {
      const writer =
        captured &&
        m.instance(
          `${name}_capture`,
          capture(captured),
          { live: live.capture, frame, in: ports[port!] as never },
          { source: m.domain(port) },
        );
      const word = writer
        ? m.stage(`${name}_shown_address`, live.address.word.add(writer.shown_offset))
        : live.address.word;
      const { out, due, take, memory } = m.instance(`${name}_picture`, staggeredLayer(options), {
        live: { ...without(live, "capture"), address: { word } },
        placed: without(without(placed, "fade"), "stack"),
        frame,
        beam,
        take: later,
      });
      take.set(wait(due));
      const clients = { reads: memory, writes: writer?.memory };
      const marks = { shown: out.covered, starved: out.starved };
      const alpha = fade ? placed.fade.alpha : undefined;
      if (!isIndexed(format))
        return { ...clients, ...m.within("pixel", () => splitAlpha(m, name, marks, out.pixel, alpha)) };
      const { color } = m.instance(`${name}_palette`, palette(), { bus: buses.palette, index: out.pixel });
      return { ...clients, color, alpha, ...m.within("pixel", () => m.stage(name, marks)) };
    },
  };
}

const without = <T extends object>(fields: T, left: string): T =>
  Object.fromEntries(Object.entries(fields).filter(([key]) => key !== left)) as T;

/** Parts a pixel into its colour and its alpha, and scales that by `fade`. */
function splitAlpha(
  m: Builder,
  name: string,
  marks: Record<"shown" | "starved", Value>,
  pixel: Value,
  fade?: Value,
): PlanePixels {
  if (pixel.width === 24) return { ...marks, color: pixel, alpha: fade };
  const [color, alpha] = [pixel.truncate(24), pixel.slice(31, 24)];
  if (!fade) return { ...marks, color, alpha };
  return {
    ...delay(m, `${name}_fading`, { ...marks, color }, ALPHA_LATENCY),
    alpha: m.instance(`${name}_fade`, alphaBlend(), { top: alpha, under: 0, alpha: fade }).out,
  };
}
