import { cat, constant, input, module, mux, output, pick, signed, type Value } from "../core/index.js";
import { delay, pipelinedProduct, productLatency } from "../lib/pipeline.js";
import { endPipeline, pixelStream } from "../lib/stream.js";

/** The values of the `matrix` port, in order. */
export const MATRICES = ["bt601", "bt601-full", "bt709", "bt709-full"] as const;

/** In 256ths, for each matrix. */
const LUMA = [298, 256, 298, 256];
const FROM_CB = { main: [516, 454, 541, 475], green: [100, 88, 55, 48] };
const FROM_CR = { main: [409, 359, 459, 403], green: [208, 183, 136, 120] };
const BLACK = [16, 0, 16, 0];

const SUM_BITS = 19;
/** Operands, products, offsets. */
const PRODUCTS_AT = 1 + productLatency(8) + 1;
/** Then terms, two sums and the clamp. */
const LATENCY = PRODUCTS_AT + 4;

/**
 * Turns YUV 4:2:2 into RGB. A pixel comes in as `{chroma, Y}`, the chroma being Cb at even columns and Cr at odd ones.
 * Each pixel's chroma is multiplied as it arrives, so three multipliers do the work of five.
 */
export const yuvToRgb = () =>
  module(
    "yuv_to_rgb",
    {
      /** 0: BT.601 limited range, 1: BT.601 full range, 2 and 3: the same for BT.709. Hold it during a frame. */
      matrix: input(2),
      in: input(pixelStream(16)),
      out: output(pixelStream(24)),
    },
    (io, m) => {
      const flow = m.wire("flow", 1);
      const enable = { enable: flow };
      const { valid: arrives, sof, eol } = io.in;
      const [y, chroma] = io.in.pixel.split(8);
      io.in.ready.set(flow);

      /** The last pixel in was even and not the end of its line: it waits for the Cr that comes with the next. */
      const awaitsCr = m.reg("awaits_cr", 1, { reset: 0 });
      const lineOpen = m.reg("line_open", 1, { reset: 0 });
      const occupied = m.reg("occupied", 1, { reset: 0 });
      const isCr = m.named("is_cr", awaitsCr.and(sof.not()));
      const enters = m.named("enters", flow.and(arrives));
      const held = m.stage(
        "held",
        { y, sof, eol, even: isCr.not(), starts_line: sof.or(lineOpen.not()) },
        { enable: enters },
      );
      const leaves = m.named("leaves", occupied.and(arrives.or(awaitsCr.not())));
      m.when(flow, () => occupied.set(arrives.or(awaitsCr)));
      m.when(enters, () => {
        awaitsCr.set(isCr.or(eol).not());
        lineOpen.set(eol.not());
      });

      const weight = (table: "main" | "green"): Value =>
        pick(cat(isCr, io.matrix), [...FROM_CB[table], ...FROM_CR[table]]);
      const factors = m.stage(
        "factor",
        { y: held.y, chroma, luma: pick(io.matrix, LUMA), main: weight("main"), green: weight("green") },
        enable,
      );
      const product = (name: string, by: Value, sample: Value): Value =>
        pipelinedProduct(m, `${name}_product`, by, sample, flow).extend(SUM_BITS).asSigned();
      const centred = (name: "main" | "green"): Value => {
        const middle = cat(
          delay(m, `${name}_weight`, factors[name], productLatency(8), enable),
          constant(0, 7),
        );
        return m.stage(
          `${name}_term`,
          product(name, factors[name], factors.chroma).sub(middle.toSigned()),
          enable,
        );
      };
      const rounding = pick(
        io.matrix,
        LUMA.map((scale, index) => constant(128 - scale * BLACK[index], signed(SUM_BITS))),
      );
      const luma = m.stage(
        "luma_term",
        product("luma", factors.luma, factors.y).add(m.stage("luma_offset", rounding)),
        enable,
      );
      const terms = { main: centred("main"), green: centred("green") };
      const is = delay(
        m,
        "is",
        {
          cb: arrives.and(isCr.not()),
          cr: arrives.and(isCr),
          pair: leaves.and(held.even),
          first: held.starts_line,
        },
        PRODUCTS_AT,
        enable,
      );

      const nextCb = m.stage("next_cb", terms, { enable: flow.and(is.cb) });
      const cb = m.stage("cb", nextCb, { enable: flow.and(is.pair) });
      /** A lone last pixel keeps the Cr of the pair before it, if there is one. */
      const cr = m.stage(
        "cr",
        { main: mux(is.cr, terms.main, 0), green: mux(is.cr, terms.green, 0) },
        { enable: flow.and(is.cr.or(is.pair.and(is.first))) },
      );
      const grey = m.stage("grey", luma, enable);
      const partial = m.stage(
        "partial",
        { red: grey.add(cr.main), green: grey.sub(cb.green), blue: grey.add(cb.main), rest: cr.green },
        enable,
      );
      const sums = m.stage(
        "sum",
        { red: partial.red, green: partial.green.sub(partial.rest), blue: partial.blue },
        enable,
      );
      const clamp = (sum: Value): Value =>
        mux(sum.msb(), 0, mux(sum.slice(SUM_BITS - 2, 16).any(), 255, sum.slice(15, 8)));
      const pixel = m.stage("rgb", cat([sums.red, sums.green, sums.blue].map(clamp)), enable);

      const valid = delay(m, "valid", leaves, LATENCY, { ...enable, reset: 0 });
      endPipeline(m, io.out, flow, {
        valid,
        pixel,
        ...delay(m, "marks", { sof: held.sof, eol: held.eol }, LATENCY, enable),
      });
    },
  );
