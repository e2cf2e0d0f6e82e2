import {
  type Builder,
  connect,
  type Io,
  later,
  type Module,
  module,
  type Ports,
  type Signal,
} from "../core/index.js";

export interface Wrapping<Inner extends Ports, Hidden extends keyof Inner, Added extends Ports> {
  readonly name: string;
  readonly doc?: string;
  /** The design's ports that `body` joins. Every other port, and every clock, is passed through. */
  readonly hides: readonly Hidden[];
  readonly adds: Added;
  body(io: Io<Added>, inner: Io<Inner>, m: Builder): void;
}

/** A design with some of its ports turned into others. */
export function wrap<Inner extends Ports, Hidden extends keyof Inner & string, Added extends Ports>(
  design: Module<Inner>,
  wrapping: Wrapping<Inner, Hidden, Added>,
): Module<Omit<Inner, Hidden> & Added> {
  const kept = Object.entries(design.ports).filter(([key]) => !wrapping.hides.includes(key as Hidden));
  const ports = { ...wrapping.adds, ...Object.fromEntries(kept) };
  const build = (io: Io<typeof ports>, m: Builder): void => {
    const inner = m.instance("core", design, later);
    for (const [key, { direction }] of kept) {
      const [outside, inside] = [io[key], inner[key]] as Signal[];
      if (direction === "input") connect(inside, outside);
      else connect(outside, inside);
    }
    wrapping.body(io, inner, m);
  };
  const doc = `\`${design.name}\`, with ${Object.keys(wrapping.adds).join(", ")} in place of ${wrapping.hides.join(", ")}.`;
  return module(wrapping.name, ports, build, wrapping.doc ?? doc) as Module<Omit<Inner, Hidden> & Added>;
}
