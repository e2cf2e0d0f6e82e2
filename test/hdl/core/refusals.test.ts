import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { toVerilog } from "../../../gen/verilog/index.js";
import * as hdl from "../../../hdl/core/index.js";
import { type Builder, input, type Io, module, output, type Value } from "../../../hdl/core/index.js";
import { counter } from "../../../hdl/lib/counter.js";
import { synchronize } from "../../../hdl/lib/crossing.js";
import { placeRegisters, register, setting } from "../../../hdl/lib/register-map.js";

const FILE = fileURLToPath(import.meta.url);
const LINES = readFileSync(FILE, "utf8").split("\n");

const ports = { go: input(1), a: input(8), b: input(4 as number), s: input(hdl.signed(8)) };
type Body = (io: Io<typeof ports>, m: Builder) => unknown;
const build = (body: Body) => toVerilog(module("sample", ports, body));

const through = module("through", { in: input(1), out: output(1) }, (io) => io.out.set(io.in));
const nested = module("nested", { in: input(1), out: output(1) }, (io, m) => {
  m.instance("inner", through, io);
});
const delayed = module("delayed", { in: input(1), out: output(1) }, (io, m) =>
  m.registered(io.out).set(io.in),
);
const launched = (m: Builder, value: Value) => m.within("east", () => m.stage("sent", value as Value<1>));

function stolen(): Value {
  let signal: Value | undefined;
  module("other", { in: input(8) }, (io) => void (signal = io.in));
  return signal!;
}

/** The message must start with the first line after the case's name that is marked `// here`. */
function refuses(name: string, problem: string, mend: string, body: Body): void {
  test(name, () => {
    const start = LINES.findIndex((line) => line.includes(`"${name}",`));
    const line = LINES.findIndex((text, at) => at >= start && text.endsWith("// here")) + 1;
    let error: unknown;
    try {
      build(body);
    } catch (thrown) {
      error = thrown;
    }
    expect(error).toBeInstanceOf(hdl.DesignError);
    const [first, second] = (error as Error).message.split("\n");
    expect(/^.*?:\d+/.exec(first)?.[0]).toBe(`${FILE}:${line}`);
    expect(first).toContain(problem);
    expect(second).toContain(mend);
  });
}

refuses("too wide", '"w" has 4 bits, but is given 8 bits', ".truncate(4)", (io, m) => {
  m.wire("w", io.b.width).set(io.a); // here
});
refuses("too narrow", "width mismatch", ".extend(8)", (io) => {
  io.a.and(io.b); // here
});
refuses("a sum that would lose an operand's bits", "8 bits do not fit in 4", ".truncate(4)", (io) => {
  io.b.add(io.a); // here
});
refuses("a wide condition", "a condition has 1 bit", ".truncate(1)", (io, m) => {
  m.when(io.a, () => {}); // here
});
refuses("unequal choices", "width mismatch", ".truncate(4)", (io) => {
  hdl.mux(io.go, io.a, io.b); // here
});
refuses("a mismatch deep in a connection", '"u_in_a_b_0" has 4 bits', ".truncate(4)", (io, m) => {
  const deep = module("deep", { in: input({ a: { b: [4] } }) }, () => {});
  m.instance("u", deep, { in: { a: { b: [io.a] } } }); // here
});
refuses("mixed signs", "sign mismatch", ".asSigned()", (io) => {
  io.a.lt(io.s); // here
});
refuses("a constant too large", "the constant 256 is out of range", "Use 0 to 255", (io) => {
  io.a.eq(256); // here
});
refuses("a negative constant", "the constant -1 is out of range", "Use 0 to 255", (_, m) => {
  m.reg("r", 8, { reset: -1 }); // here
});
refuses("a signed constant too large", "the constant 128 is out of range", "Use -128 to 127", (io) => {
  io.s.add(128); // here
});
refuses("a constant address past the end", "the constant 5 is out of range", "Use 0 to 4", (_, m) => {
  m.memory("rom", { width: 8, depth: 5, init: [] }).read(5); // here
});
refuses("a fraction", "1.5 is not a value", "whole number", (io) => {
  io.a.add(1.5); // here
});
refuses("bits past the end", "bits [8:1] are not within", "from 0 to 7", (io) => {
  io.a.slice(8, 1); // here
});
refuses("a part of no width", "cannot be 0 bits wide", "Leave an empty part out", (io) => {
  hdl.cat(io.a, io.go.repeat(0)); // here
});
refuses("a concatenation of nothing", "cannot be 0 bits wide", "Leave an empty part out", () => {
  hdl.cat([]); // here
});
refuses("too many options", "cannot choose among 3 options", "wide enough", (io) => {
  hdl.pick(io.go, [1, 2, 3]); // here
});
refuses("a JavaScript operator", "JavaScript operator", "a.lt(b)", (io) => {
  return io.a < io.s; // here
});

refuses("an undriven wire", '"w" has no driver', ".set()", (_, m) => {
  m.wire("w", 1); // here
});
refuses("an undriven register", '"r" has no driver', ".set()", (_, m) => {
  m.reg("r", 1, { reset: 0 }); // here
});
refuses("an undriven output", '"out" has no driver', ".set()", () => {
  module("idle", { out: output(1) }, () => {}); // here
});
refuses("an unconnected input", '"u_in" has no driver', 'Connect the input "in"', (_, m) => {
  m.instance("u", through, hdl.later); // here
});
refuses("an empty memory", '"ram" has no driver', "`init`", (_, m) => {
  m.memory("ram", { width: 8, depth: 4 }); // here
});
refuses(
  "two drivers",
  `"w" has two drivers: this one always overrides the one at ${FILE}`,
  "Remove",
  (io, m) => {
    const w = m.wire("w", 1);
    w.set(0);
    w.set(io.go); // here
  },
);
refuses("a default that comes last", "under a condition above", "put the default first", (io, m) => {
  const r = m.reg("r", 1);
  m.when(io.go, () => r.set(1));
  r.set(0); // here
});
refuses("driving an instance's output", '"u_out" has two drivers', "a wire of your own", (io, m) => {
  m.instance("u", through, { in: io.go }).out.set(0); // here
});
refuses("a pin driven twice", 'the pin "pad" has two drivers', "drive() once", () => {
  module("pads", { pad: hdl.inout(1) }, ({ pad }) => {
    pad.drive(0, true);
    pad.drive(1, true); // here
  });
});
refuses("a latch", '"w" would be a latch', "Set a default", (io, m) => {
  const w = m.wire("w", 1); // here
  m.when(io.go, () => w.set(1)).elseWhen(io.a.any(), () => w.set(0));
});
refuses("a switch that leaves a latch", '"w" would be a latch', "otherwise()", (io, m) => {
  const w = m.wire("w", 1); // here
  m.switch(io.b, [[[0, 1], () => w.set(1)]]);
});
refuses("a loop", "combinational loop: w -> w", "Put a register", (io, m) => {
  const w = m.wire("w", 1); // here
  w.set(w.xor(io.go));
});
refuses("a loop through a condition", "combinational loop", "Put a register", (_, m) => {
  const w = m.wire("w", 2); // here
  m.when(w.any(), () => w.set(1)).otherwise(() => w.set(2));
});
refuses("a loop through two levels of instances", "u_out -> u_in", "Put a register", (_, m) => {
  const u = m.instance("u", nested, hdl.later); // here
  u.in.set(u.out.not());
});
refuses("another module's signal", 'the module "other" is used in "sample"', "through a port", (_, m) => {
  m.wire("w", 8).set(stolen()); // here
});
refuses("signals of two modules", 'the modules "sample" and "other"', "through a port", (io) => {
  io.a.add(stolen()); // here
});
refuses(
  "a parent's signal in a child",
  'the module "sample" is used in "child"',
  "through a port",
  (outer) => {
    module("child", { out: output(1) }, (io) => io.out.set(outer.go)); // here
  },
);
refuses("driving an input", '"a" is an input', "Make it an output", (io) => {
  io.a.set(0); // here
});
refuses("a port that is not there", '"through" has no port or domain "inn"', "It has in, out", (io, m) => {
  m.instance("u", through, { inn: io.go } as never); // here
});

refuses("a duplicate name", `duplicate name: "a" is already declared at ${FILE}`, "Rename one", (_, m) => {
  m.reg("a", 1); // here
});
refuses("names that differ in case", '"GO" is already declared as "go"', "Rename one", (_, m) => {
  m.wire("GO", 1); // here
});
refuses("a clock declared by hand", 'duplicate name: "clk"', "do not declare it", (_, m) => {
  m.wire("clk", 1);
  m.reg("count", 4); // here
});
refuses("a body with no arrow", "not a function", "() =>", (io, m) => {
  m.when(io.go, m.reg("r", 8).set(io.a) as never); // here
});
refuses("a member's flat name", 'duplicate name: "p_x"', "parent_member", (io, m) => {
  m.named("p_x", io.go);
  m.wire("p", { x: 1 }); // here
});
refuses("a duplicate state", "duplicate name among them", "each member once", (_, m) => {
  m.machine("state", ["idle", "idle"]); // here
});
refuses("two modules of one name", 'duplicate name: "through"', "into the name", (io, m) => {
  m.instance("u", through, { in: io.go });
  const twin = module("through", {}, () => {}); // here
  m.instance("v", twin, {});
});
refuses("a duplicate case", "duplicate case 2", "one case", (io, m) => {
  const cases = [[1, 2], 2].map((values) => [values, () => {}] as const);
  m.switch(io.b, cases); // here
});
refuses("a port named end", '"end" is a reserved word', "another name", () => {
  module("ends", { end: input(1) }, () => {}); // here
});
refuses(
  "a signal named dist",
  '"dist" is a reserved word in Verilog or SystemVerilog',
  "another name",
  (_, m) => {
    m.wire("dist", 1); // here
  },
);
refuses("a signal named logic", '"logic" is a reserved word', "another name", (_, m) => {
  m.reg("logic", 1); // here
});
refuses("a reserved word made by a bundle", '"first_match" is a reserved word', "another name", (_, m) => {
  m.wire("first", { match: 1 }); // here
});
refuses("a port named in C++", '"delete" is a reserved word in the C++', "another name", () => {
  module("deletes", { delete: input(1) }, () => {}); // here
});
refuses("code as a name", "is not a Verilog name", "ASCII letters", (_, m) => {
  m.wire("x; assign y = 0", 1); // here
});
refuses("a path as a module's name", "is not a Verilog name", "ASCII letters", () => {
  module("../escape", {}, () => {}); // here
});
refuses("code as a state", "is not a Verilog name", "ASCII letters", (_, m) => {
  m.machine("state", ["idle", "a = 0; //"]); // here
});
refuses("overlapping registers", 'the register "second" overlaps "first"', "Move one", () => {
  const first = register(4, { on: setting(0, "") });
  placeRegisters({ first, second: register(4, { off: setting(1, "") }) }); // here
});
refuses("overlapping fields", 'has a field that overlaps "high"', "Move one", () => {
  placeRegisters({ only: register(0, { low: setting([3, 0], ""), high: setting(3, "") }) }); // here
});

refuses(
  "a register of another clock",
  '"got" (default clock) reads "sent" (east clock)',
  "synchronize()",
  (io, m) => {
    m.stage("got", launched(m, io.go).not()); // here
  },
);
refuses("a condition of another clock", "clock crossing", "synchronize()", (io, m) => {
  m.stage("got", io.a, { enable: launched(m, io.go) }); // here
});
refuses("a reset of another clock", "clock crossing", "synchronize()", (io, m) => {
  m.within(m.domain().resetBy(launched(m, io.go)), () => m.stage("got", io.a, { reset: 0 })); // here
});
refuses("a crossing into an instance", "clock crossing", "synchronize()", (io, m) => {
  m.instance("u", delayed, { in: launched(m, io.go) }); // here
});
refuses("a crossing out of an instance, and through another", "clock crossing", "synchronize()", (io, m) => {
  const sent = m.within("east", () => m.instance("u", delayed, { in: io.go }).out);
  m.stage("got", m.instance("v", nested, { in: sent }).out); // here
});
refuses("a memory of another clock", 'reads "ram" (east clock)', "asyncFifo()", (io, m) => {
  const ram = m.within("east", () => m.memory("ram", { width: 8, depth: 16 }));
  ram.write(io.b, io.a);
  m.stage("got", ram.read(io.b)); // here
});
refuses("a mistake inside the kit", "hdl/lib/crossing.ts", "Rename one", (io, m) => {
  synchronize(m, "a", io.go); // here
});

test.each<[string, Body]>([
  [
    "a crossing through a synchroniser",
    (io, m) => m.stage("got", synchronize(m, "safe", launched(m, io.go))),
  ],
  [
    "a loop through an instance's register",
    (_, m) => {
      const u = m.instance("u", delayed, hdl.later);
      u.in.set(u.out.not());
    },
  ],
  [
    "two equal modules of one name",
    (io, m) => ["u", "v"].map((u) => m.instance(u, counter(3), { enable: io.go })),
  ],
])("allows %s", (_, body) => expect(build(body).has("sample.v")).toBe(true));
