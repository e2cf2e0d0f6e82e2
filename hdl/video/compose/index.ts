import {
  anyOf,
  type Builder,
  cat,
  type Io,
  type Module,
  module,
  output,
  pick,
  type Port,
  type Ports,
  type Signals,
  type Value,
} from "../../core/index.js";
import type { HostBus } from "../../lib/bus.js";
import { history } from "../../lib/history.js";
import { onlyIf } from "../../lib/optional.js";
import { share } from "../../memory/arbiter.js";
import { burstWindow } from "../../memory/burst-window.js";
import { hostWindow } from "../../memory/host-window.js";
import { memoryPort, type MemoryPort, shapeOfPort } from "../../memory/port.js";
import { type DisplayMap, displayPorts, displayShell } from "../display.js";
import { LAYER_LATENCY } from "../layer.js";
import type { Mode } from "../mode.js";
import { stack, type StackOptions, stackTiming } from "../stack.js";
import {
  composedMap,
  type ComposedRegisters,
  type ComposeOptions,
  memoriesOf,
  type Planes,
} from "./layout.js";
import { onChip } from "./on-chip.js";
import type { Clients } from "./plane.js";
import { SELECT_BITS } from "./select.js";

type Together<U> = (U extends unknown ? (member: U) => void : never) extends (all: infer I) => void
  ? I
  : never;

type OuterPorts<P extends Planes> = ReturnType<typeof displayPorts> &
  Extract<Together<P[keyof P]["ports"]>, Ports>;

/** Of the memory ports, a display has either `memory` or the others. */
type ComposedPorts<P extends Planes> = OuterPorts<P> &
  Record<"memory" | `${(keyof P & string) | "select"}_memory`, Port<MemoryPort, "output">>;

const stackOf = ({ planes, restack = false, select }: ComposeOptions): StackOptions => ({
  translucent: Object.values(planes).map(({ translucent }) => translucent),
  restack,
  masked: !!select,
});

/** In clocks after the beam: when each level's pixel is due, when the colour is finished, and when a commit begins. */
export function composedTiming(options: ComposeOptions): { due: number[]; latency: number; lag: number } {
  const { turns, latency } = stackTiming(stackOf(options));
  const slowest = Math.max(
    ...Object.values(options.planes).map((plane) => plane.latency),
    options.select?.latency ?? 0,
  );
  // A wait whose length the host chooses ends in a register.
  const first = slowest + Number(!!options.restack && turns.some((turn) => turn > 0));
  return {
    due: turns.map((turn) => first + turn),
    latency: first + latency,
    lag: Math.max(0, first + latency - LAYER_LATENCY - 1),
  };
}

export interface ComposedDisplay<P extends Planes = Planes> {
  /** It has `host`, `irq` and the memory ports on the clock "memory", and `screen` on the clock "pixel". */
  readonly core: Module<ComposedPorts<P>>;
  /** The core with on-chip memories, and with `host` and `irq` on the clock "host". */
  readonly top: Module<OuterPorts<P>>;
  readonly map: DisplayMap<ComposedRegisters<P>>;
  readonly options: ComposeOptions<P>;
  /** The timing after reset, whose pixel clock a board makes. */
  readonly mode: Mode;
}

/** A display that shows planes one over another. */
export function composeDisplay<P extends Planes>(
  name: string,
  options: ComposeOptions<P>,
): ComposedDisplay<P> {
  const map = composedMap<Planes>(name, options);
  const planes = Object.entries(options.planes);
  const { restack = false, select, bursts = true } = options;
  const { due, latency, lag } = composedTiming(options);
  const memories = memoriesOf(options);
  const ports = Object.assign(
    displayPorts(),
    ...planes.map(([, plane]) => plane.ports),
    ...memories.map(({ port, shape }) => ({ [port]: output(memoryPort(shape)) })),
  ) as ReturnType<typeof displayPorts> & Record<string, Port<MemoryPort, "output">>;

  const body = (io: Io<typeof ports>, m: Builder): void => {
    const busy = bursts && memories.length > 0 ? m.wire("windows_busy", 1) : undefined;
    const { live, placed, buses, frame, beam, show } = displayShell(m, io, map, { lag, busy });
    const site = (key: string) => ({
      name: key,
      live: live[key] as never,
      placed: placed[key] as never,
      frame,
      beam,
    });
    const levelOf = (key: string): Value => placed[key].stack.level;

    const { selection, pixels } = m.within("memory", () => {
      const selection = select?.build(m, site("select"));
      const pixels = planes.map(([key, plane], index) => {
        const waits = (restack ? due : [due[index]]).map((clocks) => clocks - plane.latency);
        return plane.build(m, {
          ...site(key),
          ports: io,
          buses: Object.fromEntries(
            Object.keys(plane.regions ?? {}).map((region) => [region, buses[`${key}_${region}`]]),
          ),
          wait: (value) => m.within("pixel", () => waitOneOf(m, key, value, waits, () => levelOf(key))),
        });
      });
      const clients = {
        ...Object.fromEntries(planes.map(([key], index) => [key, pixels[index]])),
        select: selection,
      };
      const busyWindows = memories.flatMap(({ port, window, users }) =>
        serve(
          m,
          port,
          io[port],
          buses[window],
          users.map((user) => clients[user as "select"]!),
          bursts,
        ),
      );
      busy?.set(anyOf(busyWindows));
      return { selection, pixels };
    });

    m.within("pixel", () => {
      const late = (label: string, value: Value, until: number): Value =>
        history(m, label, value, until - select!.latency).at(-1)!;
      const chosen = selection && late("chosen", cat(selection.selecting, selection.number), due[0]);
      const plane = pixels.map(({ shown, color, alpha, starved }, index) => ({
        shown,
        color,
        starved: starved ?? 0,
        ...onlyIf(!!alpha, { alpha: alpha! }),
        ...onlyIf(restack, { level: (restack && levelOf(planes[index][0])) as Value }),
        ...onlyIf(!!chosen, { allowed: chosen?.msb().not().or(chosen.truncate(SELECT_BITS).eq(index)) ?? 1 }),
      }));
      const { color, starved } = m.instance("mix", stack(stackOf(options)), {
        background: placed.display.background.color,
        plane,
      });
      show(
        color,
        selection ? starved.or(late("select_starving", selection.starved, latency)) : starved,
        latency,
      );
    });
  };
  const doc = `Shows ${planes.map(([key]) => key).join(", ")} and a background. The host bus and the memory ports are on the memory clock.`;
  const core = module(`${name}_core`, ports, body, doc);
  const top = onChip(
    name,
    core,
    memories.map(({ port }) => port),
  );
  return { core, top, map, options, mode: map.options.mode } as never;
}

/** `value` after the one of `waits` that `which` numbers. */
function waitOneOf(
  m: Builder,
  name: string,
  value: Value,
  waits: readonly number[],
  which: () => Value,
): Value {
  const longest = Math.max(...waits);
  if (waits.every((clocks) => clocks === longest))
    return history(m, `${name}_waiting`, value, longest)[longest];
  const past = history(m, `${name}_waiting`, value, longest - 1);
  return m.stage(
    `${name}_turn`,
    pick(
      which(),
      waits.map((clocks) => past[clocks - 1]),
    ),
    { reset: 0 },
  );
}

/** Shares a memory between its planes and the host. Returns the window's `busy`, if it has one. */
function serve(
  m: Builder,
  name: string,
  memory: Signals<MemoryPort>,
  bus: Signals<HostBus>,
  clients: readonly Clients[],
  bursts: boolean,
): Value[] {
  const shape = shapeOfPort(memory);
  const gathering = bursts ? m.instance(`${name}_host`, burstWindow(shape), { bus }) : undefined;
  const host = gathering ?? m.instance(`${name}_host`, hostWindow(shape), { bus });
  const [reads, writes] = (["reads", "writes"] as const).map((kind) =>
    clients.flatMap((client) => client[kind] ?? []),
  );
  share(m, `${name}_arbiter`, memory, reads, [...writes, host.memory]);
  return gathering ? [gathering.busy] : [];
}
