import { describe, expect, test } from "vitest";
import { busCrossing, busDecoder } from "../../../hdl/lib/bus.js";
import { simulate } from "../../../sim/testbench/index.js";
import { type Access, hostDriver, hostTarget, pinsOf } from "./host/models.js";

const region = (base: number, bytes: number) => ({ base, bytes, doc: "A region." });

describe("the decoder", () => {
  test.each([
    [{ a: region(0, 64), b: region(32, 8) }, '"a" and "b" overlap'],
    [{ a: region(32, 8), b: region(0, 64) }, '"b" and "a" overlap'],
    [{ a: region(0, 24) }, "cannot have 24 bytes"],
    [{ a: region(8, 16) }, "at 0x8"],
    [{ a: region(256, 8) }, "at 0x100"],
  ])("refuses %j", (regions, reason) => expect(() => busDecoder("decoder", 6, regions)).toThrow(reason));

  test("sends each access to its region and replies in order; elsewhere reads give 0", () =>
    simulate(busDecoder("decoder", 6, { a: region(0, 64), b: region(128, 32) }), async (bench) => {
      const seen = { a: hostTarget(pinsOf(bench), "a"), b: hostTarget(pinsOf(bench), "b") };
      const host = hostDriver(bench, "host");
      const requests = Array.from({ length: 300 }, (_, data) => {
        const [write, address] = [bench.random.below(2), 4 * bench.random.below(64)];
        host.waiting.push([write, address, data]);
        return { write, address, data };
      });
      await host.drain();
      await bench.tick(40);
      for (const { write, address, data } of requests) {
        const result = write ? data : host.replies.shift();
        const target = address < 64 ? seen.a : address >= 128 && address < 160 ? seen.b : undefined;
        if (target) expect(target.shift()).toEqual([write ? "write" : "read", (address % 128) / 4, result]);
        else if (!write) expect(result).toBe(0);
      }
      expect([seen.a, seen.b, host.replies]).toEqual([[], [], []]);
    }));
});

describe.each([
  { in: 10, out: 3.1 },
  { in: 10, out: 10.3 },
  { in: 3.1, out: 10 },
])("the crossing, from $in ns to $out ns", (clocks) => {
  test("carries every access once and in order", () =>
    simulate(
      busCrossing(8),
      async (bench) => {
        const [host, seen] = [hostDriver(bench, "in", "in"), hostTarget(pinsOf(bench), "out", "out")];
        const wanted: Access[] = [];
        for (let at = 0; at < 120; at++) {
          host.write(4 * at, 3 * at);
          wanted.push(["write", at, 3 * at]);
          if (at > 40 && at % 7 === 0) wanted.push(["read", at, await host.read(4 * at)]);
        }
        expect(seen).toEqual(wanted);
      },
      { clocks },
    ));

  test.each(["in", "out"])("survives a reset of %s at any moment of a read", (side) =>
    simulate(
      busCrossing(8),
      async (bench) => {
        const host = hostDriver(bench, "in", "in");
        // A reset may withdraw a request.
        const target = hostTarget(pinsOf(bench), "out", "out", false);
        for (let delay = 0; delay < 36; delay++) {
          host.write(4, 1);
          host.waiting.push([0, 8, 0]);
          await host.drain();
          for (let clock = 0; clock < delay; clock++)
            await bench.tick(1, clocks.in < clocks.out ? "in" : "out");
          await bench.reset(side, 1 + (delay % 2));
          if (side === "out") await bench.until(() => host.replies.length > 0, "in");
          await bench.tick(12, "out");
          await bench.tick(4, "in");
          const cut = host.replies.splice(0);

          host.write(12, delay);
          const result = await host.read(16);
          const seen = target.splice(0);
          expect(seen.splice(-2)).toEqual([
            ["write", 3, delay],
            ["read", 4, result],
          ]);
          const read = seen[1]?.[2];
          expect(seen).toEqual(
            [
              ["write", 1, 1],
              ["read", 2, read],
            ].slice(0, seen.length),
          );
          expect(side === "out" ? [[0], [read]] : [[], [read]]).toContainEqual(cut);
        }
      },
      { clocks },
    ),
  );
});
