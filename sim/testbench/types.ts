// The TypeScript values of ports.
import type { Flipped, Port, Ports, Scalar, Shape } from "../../hdl/core/shape.js";

type Below<N extends number, Found extends number[] = []> = Found["length"] extends N
  ? Found[number]
  : Below<N, [...Found, Found["length"]]>;

/** Up to 53 bits are a `number`, and more a `bigint`. A width that the types do not know is taken to be narrow. */
type Reading<W> = number extends W ? number : W extends Below<54> ? number : bigint;

/** What reading a shape gives. */
export type Got<S> = Shape extends S
  ? unknown
  : S extends number
    ? Reading<S>
    : S extends Scalar<infer W>
      ? Reading<W>
      : S extends Flipped<infer Inner>
        ? Got<Inner>
        : { -readonly [K in keyof S]: Got<S[K]> };

/** What can be written to a shape. Members that are left out keep their values. */
export type Given<S> = Shape extends S
  ? unknown
  : S extends number | Scalar
    ? number | bigint | boolean
    : S extends Flipped<infer Inner>
      ? Given<Inner>
      : { readonly [K in keyof S]?: Given<S[K]> };

export type Shapes<P extends Ports> = { [K in keyof P]: P[K] extends Port<infer S, string> ? S : never };

type Unflipped<S> = S extends Flipped<infer Inner> ? Inner : S;

type Members<S> = Shape extends S
  ? string
  : S extends number | Scalar
    ? never
    : S extends readonly (infer Element)[]
      ? `${number}` | `${number}.${Members<Unflipped<Element>>}`
      : { [K in keyof S & string]: K | `${K}.${Members<Unflipped<S[K]>>}` }[keyof S & string];

/** A port, or a member of one: `"out"`, `"out.valid"`, `"clients.0.request"`. */
export type Path<P extends Ports> = Members<Shapes<P>> & string;

type Member<S, K> = K extends keyof S
  ? Unflipped<S[K]>
  : S extends readonly (infer Element)[]
    ? Element
    : Shape;

type Walk<S, K> = K extends `${infer Head}.${infer Rest}` ? Walk<Member<S, Head>, Rest> : Member<S, K>;

/** The shape at a path. */
export type At<P extends Ports, K> = Walk<Shapes<P>, K>;

/** A stream's members other than its handshake. */
export type Payload<S> = Shape extends S ? S : Omit<S, "valid" | "ready">;
