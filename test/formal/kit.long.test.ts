import { describe, expect, test } from "vitest";
import { KIT_PROOFS, kitProofs } from "../../gen/formal/kit.js";
import { prove } from "../../gen/formal/prove.js";
import { allOf, constant, mux } from "../../hdl/core/index.js";
import { streamProof } from "../../hdl/proofs/streams.js";
import { FORMATS } from "../../hdl/video/format.js";
import { reduceDepth } from "../../hdl/video/reduce.js";
import { after, brokenBy, type Fault, namesOf, planted } from "./faults.js";

const proofs = [
  ...Object.keys(KIT_PROOFS).flatMap((name) => kitProofs(name)),
  streamProof(reduceDepth(FORMATS.rgb565)),
];

test.each(proofs.map((top) => [top.name, top] as const))("%s is complete", async (_, top) => {
  const { checks } = await prove(top, { engine: "abc", timeout: 120 });
  expect(checks.filter(({ verdict }) => verdict !== "proved" && verdict !== "reached")).toEqual([]);
  expect(namesOf(checks, "proved")).not.toEqual([]);
  expect(namesOf(checks, "reached")).not.toEqual([]);
});

test.each(["fifo", "timing-fixed"])("z3 agrees on %s for 8 clocks", async (name) => {
  const { checks } = await prove(kitProofs(name)[0], { engine: "z3", bounded: true, depth: 8 });
  for (const check of checks.filter(({ kind }) => kind === "assert"))
    expect(check).toMatchObject({ verdict: "bounded", clocks: 8 });
});

describe("a planted fault fails", () => {
  const losesThird: Fault = (port, m) => ({
    in_valid: port("in_valid").and(after(m, 2, port("in_valid").and(port("in_ready"))).not()),
  });
  const repeatsSecond: Fault = (port, m) => ({
    out_ready: port("out_ready").and(after(m, 1, port("out_valid").and(port("out_ready"))).not()),
  });
  const within =
    (side: string, fault: Fault): Fault =>
    (port, m) =>
      m.within(side, () => fault(port, m));
  const corruptsSecond: Fault = (port, m) => ({
    out_data: port("out_data").xor(
      after(m, 1, port("out_valid").and(port("out_ready"))).extend(port("out_data").width),
    ),
  });
  const withdraws =
    (stream: string): Fault =>
    (port, m) => {
      const [valid, ready] = [port(`${stream}_valid`), port(`${stream}_ready`)];
      return { [`${stream}_valid`]: valid.and(after(m, 3, valid.and(ready.not())).not()) };
    };

  test.each<[string, string, Fault, RegExp]>([
    ["fifo", "loses a word", losesThird, /level_is_right/],
    ["fifo", "repeats a word", repeatsSecond, /level_is_right|invents_nothing/],
    ["fifo", "gives a wrong word", corruptsSecond, /keeps_order/],
    ["skid-buffer", "loses a word", losesThird, /delivers|keeps_order|never_overfills/],
    ["async-fifo", "loses a word", within("write", losesThird), /delivers|keeps_order|never_overfills/],
    ["async-fifo", "repeats a word", within("read", repeatsSecond), /nothing_false|keeps_order|accepts/],
    ["async-fifo", "gives a wrong word", within("read", corruptsSecond), /keeps_order/],
    [
      "async-fifo",
      "keeps its words through a reset that it owns up to",
      (port, m) => ({
        read_running: m.within("read", () => port("read_running").and(after(m, 1, port("out_valid")).not())),
      }),
      /nothing_false_or_stale/,
    ],
    [
      "arbiter",
      "lets another client go first",
      (port, m) => {
        const heard = m.reg("heard", 1, { reset: 0 });
        const asks = port("display_0_request_valid").and(heard.or(port("other_0_request_valid").not()));
        heard.set(asks.and(port("display_0_request_ready").not()));
        return {
          display_0_request_valid: asks,
          display_0_request_ready: port("display_0_request_ready").and(asks),
        };
      },
      /display_0_waits_few/,
    ],
    [
      "timing-fixed",
      "stretches one hsync",
      (port, m) => {
        const late = m.stage("late", port("raster_hsync"), { reset: 1 });
        return {
          raster_hsync: mux(after(m, 1, port("blank")), port("raster_hsync"), port("raster_hsync").and(late)),
        };
      },
      /hsync_is_exact/,
    ],
    [
      "timing",
      "takes one porch as a clock longer",
      (port) => ({
        h_back: mux(allOf(port("h_back").eq(2), port("h_sync").eq(1)), constant(3, 3), port("h_back")),
      }),
      /_is_exact/,
    ],
    ...[
      "crop",
      "yuv-to-rgb",
      "scaler-nearest",
      "scaler-linear",
      "fetch",
      "qoi-decoder",
      "line",
      "circle",
      "frame-rate-control",
      "axi-video-input",
    ].map((name): [string, string, Fault, RegExp] => [
      name,
      "withdraws a pixel",
      withdraws("out"),
      /out_stays_valid/,
    ]),
    ["store", "withdraws a request", withdraws("memory_request"), /memory_request_stays_valid/],
    ["width-adapter", "withdraws a request", withdraws("memory_request"), /memory_request_stays_valid/],
    ["axi-master", "withdraws an address", withdraws("axi_ar"), /axi_ar_stays_valid/],
    ["crop", "changes a pixel", (port) => ({ out_pixel: port("in_pixel") }), /out_stays_the_same/],
  ])("%s %s", async (block, _, fault, check) => {
    expect((await brokenBy(block, fault)).join()).toMatch(check);
  });

  test("the depth reducer withdraws a pixel", async () => {
    const { checks } = await prove(streamProof(planted(withdraws("out"))(reduceDepth(FORMATS.rgb565))), {
      engine: "abc",
    });
    expect(namesOf(checks, "failed")).toContain("out_stays_valid");
  });
});
