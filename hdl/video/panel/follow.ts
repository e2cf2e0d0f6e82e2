import { type Builder, mux, type Value } from "../../core/index.js";

/** Where a screen's pixel lies, and in which frame, from its pins alone. Either sync polarity will do. The counts wrap. */
export function followScreen(
  m: Builder,
  { de, vsync }: Record<"de" | "vsync", Value>,
  bits: Record<"x" | "y" | "frame", number>,
): Record<"x" | "y" | "frame", Value> {
  const before = m.stage("previous", { de, vsync }, { init: 0 });
  const at = m.reg("at", bits, { reset: 0 });
  /** Part of this frame has been shown. */
  const begun = m.reg("begun", 1, { reset: 0 });
  at.x.set(mux(de, at.x.add(1), 0));
  m.when(de, () => begun.set(1));
  m.when(before.de.and(de.not()).and(begun), () => at.y.set(at.y.add(1)));
  m.when(begun.and(vsync.ne(before.vsync)), () => {
    begun.set(0);
    at.y.set(0);
    at.frame.set(at.frame.add(1));
  });
  return at;
}
