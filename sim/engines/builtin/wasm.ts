// Just enough of WebAssembly's binary format.

// prettier-ignore
export const OP = {
  block: 0x02, loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, brIf: 0x0d, call: 0x10, select: 0x1b,
  get: 0x20, set: 0x21, tee: 0x22, load64: 0x29, store64: 0x37, const: 0x41, const64: 0x42,
  eqz: 0x45, eq: 0x46, ne: 0x47, lt: 0x49, ge: 0x4f, eq64: 0x51, lt64: 0x54, le64: 0x58,
  popcount: 0x69, add: 0x6a, sub: 0x6b, mul: 0x6c, and: 0x71, or: 0x72, xor: 0x73, shl: 0x74, shr: 0x76,
  add64: 0x7c, sub64: 0x7d, mul64: 0x7e, rem64: 0x82, shr64: 0x88, narrow: 0xa7, widen: 0xad,
} as const;

const LOAD = { 1: 0x2d, 2: 0x2f, 4: 0x28, 8: OP.load64 };
const STORE = { 1: 0x3a, 2: 0x3b, 4: 0x36, 8: OP.store64 };
const [VECTOR, LOAD_VECTOR, STORE_VECTOR] = [0xfd, 0x00, 0x0b];
export const I32 = 0x7f;
const [I64, NO_RESULT] = [0x7e, 0x40];

/** The one import, which takes the address and length in words of two numbers that lie end to end. */
export const MULTIPLY = 0;
/** The number of the first function that is not imported. */
export const FIRST_FUNCTION = 1;

export class Code {
  private buffer = new Uint8Array(64);
  private length = 0;

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  op(code: number, immediate?: number): this {
    if (this.length === this.buffer.length) this.reserve(1);
    this.buffer[this.length++] = code;
    return immediate === undefined ? this : this.unsigned(immediate);
  }

  /** Starts a block, loop or `if` that leaves no value. */
  open(code: number): this {
    return this.op(code, NO_RESULT);
  }

  unsigned(value: number): this {
    for (; value > 127; value >>>= 7) this.op((value & 127) | 128);
    return this.op(value);
  }

  constant(word: number): this {
    let value = word | 0;
    this.op(OP.const);
    for (; value > 63 || value < -64; value >>= 7) this.op((value & 127) | 128);
    return this.op(value & 127);
  }

  /** Takes the offset from `address` off the stack. */
  load(address: number, bytes: keyof typeof LOAD = 4): this {
    return this.op(LOAD[bytes], 0).unsigned(address);
  }

  read(address: number, bytes: keyof typeof LOAD = 4): this {
    return this.op(OP.const, 0).load(address, bytes);
  }

  /** Takes the offset from `address` and the value off the stack. */
  store(address: number, bytes: keyof typeof STORE = 4): this {
    return this.op(STORE[bytes], 0).unsigned(address);
  }

  copyVector(from: number, to: number): this {
    this.constant(0).constant(0).op(VECTOR).op(LOAD_VECTOR, 0).unsigned(from);
    return this.op(VECTOR).op(STORE_VECTOR, 0).unsigned(to);
  }

  append(bytes: ArrayLike<number>): this {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  sized({ bytes }: { bytes: Uint8Array }): this {
    return this.unsigned(bytes.length).append(bytes);
  }

  text(text: string): this {
    return this.sized({ bytes: Buffer.from(text) });
  }

  private reserve(count: number): void {
    if (this.length + count <= this.buffer.length) return;
    const { bytes } = this;
    this.buffer = new Uint8Array(4 * this.length + count);
    this.buffer.set(bytes);
  }
}

/** A function with parameters returns an i32. Its locals are its parameters, then `locals` i32s, then `longLocals` i64s. */
export interface Func {
  readonly name: string;
  readonly parameters: 0 | 4;
  readonly locals: number;
  readonly longLocals?: number;
  readonly code: Code;
}

/**
 * A module that imports `env.memory` and `env.multiply`, and exports the functions named in `exports`. Knowing the memory's `pages`, the
 * compiler can see that fixed addresses are within it.
 */
export function assemble(
  functions: readonly Func[],
  pages: number,
  exports: readonly string[],
): Uint8Array<ArrayBuffer> {
  const module = new Code().append(Buffer.from("\0asm\x01\0\0\0"));
  const list = <T>(items: readonly T[], write: (code: Code, item: T, index: number) => void): Code => {
    const code = new Code().unsigned(items.length);
    items.forEach((item, index) => write(code, item, index));
    return code;
  };
  const types = list([0, 1, 2, 3, 4], (code, count) =>
    code
      .op(0x60, count)
      .append(new Array<number>(count).fill(I32))
      .append(count ? [1, I32] : [0]),
  );
  const imports = new Code().unsigned(2);
  imports.text("env").text("multiply").op(0, 2).text("env").text("memory").op(2).op(0, pages);
  const signatures = list(functions, (code, { parameters }) => code.unsigned(parameters));
  const exported = list(exports, (code, wanted) =>
    code.text(wanted).op(0, FIRST_FUNCTION + functions.findIndex(({ name }) => name === wanted)),
  );
  const bodies = list(functions, (code, { locals, longLocals = 0, code: body }) =>
    code.sized(new Code().op(2, locals).op(I32, longLocals).op(I64).append(body.bytes).op(OP.end)),
  );
  // Profilers show these names.
  const names = list(functions, (code, { name }, index) => code.unsigned(FIRST_FUNCTION + index).text(name));
  module.op(1).sized(types).op(2).sized(imports).op(3).sized(signatures).op(7).sized(exported);
  module.op(10).sized(bodies).op(0).sized(new Code().text("name").op(1).sized(names));
  return module.bytes;
}
