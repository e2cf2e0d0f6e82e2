// A module hook that lies under tsx and hands it source files as UTF-8, however they were saved.
import "./watched.js";
import { isUtf8 } from "node:buffer";
import { channel } from "node:diagnostics_channel";
import { fileURLToPath } from "node:url";

const inputs = channel("scanout:input");

export async function load(url, context, next) {
  if (!url.startsWith("file:")) return next(url, context);
  inputs.publish(fileURLToPath(url));
  const loaded = await next(url, context);
  const { source } = loaded;
  if (!(source instanceof Uint8Array) || (isUtf8(source) && !source.subarray(0, 2).includes(0)))
    return loaded;
  const { decodeText } = await import("../gen/decode-text.ts");
  return { ...loaded, source: decodeText(source) };
}
