import { input, module, mux, output } from "../core/index.js";

/** `line_ends` pulses just after a line's last pixel, and `frame_ends` at the first edge of vsync after a picture. */
export const position = (bits: number) =>
  ({ active: 1, x: bits, y: bits, line_ends: 1, frame_ends: 1 }) as const;

/** Counts coordinates from data enable and vsync alone, so it need not be told the mode or the syncs' polarity. */
export const follower = (bits: number) =>
  module(
    `follower_${bits}`,
    {
      vsync: input(1),
      de: input(1),
      /** A clock after `de`. */
      at: output(position(bits)),
    },
    (io, m) => {
      const { active, x, y, line_ends, frame_ends } = m.registered(io.at, { reset: 0, init: 0 });
      active.set(io.de);
      x.set(mux(active, x.add(1), 0));
      line_ends.set(active.and(io.de.not()));
      /** There has been a pixel since vsync last changed. */
      const drawn = m.reg("drawn", 1, { reset: 1 });
      const changes = m.named("vsync_changes", io.vsync.ne(m.stage("vsync_before", io.vsync)));
      m.when(io.de, () => drawn.set(1)).elseWhen(changes, () => drawn.set(0));
      frame_ends.set(changes.and(drawn));
      m.when(frame_ends, () => y.set(0)).elseWhen(line_ends, () => y.set(y.add(1)));
    },
  );
