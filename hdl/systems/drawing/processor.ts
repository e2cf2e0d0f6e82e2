import { allOf, anyOf, array, connect, input, later, module, mux, output, pick } from "../../core/index.js";
import { wordStream } from "../../lib/stream.js";
import { maskedPort } from "../../memory/masked-ram.js";
import { decoder } from "./decoder.js";
import { PITCH_BITS, WORD_DEPTH } from "./locate.js";
import { ACTION } from "./opcodes.js";
import { patternPointer, WORD } from "./pattern.js";
import { DIRECTION } from "./plane.js";
import { addressIn, parameterRegisters } from "./registers.js";
import { type ShapeOptions, shapes } from "./shapes.js";
import { pixelWriter } from "./writer.js";

export interface ProcessorOptions extends ShapeOptions {
  /** Of the memory's 16-bit words: 20 at most. */
  readonly addressWidth: number;
  /** The memory takes a mask with each word, so a pixel is replaced without reading its word. */
  readonly masked?: boolean;
}

const SCREENS = 4;

/** CER, ARD, and whether every command taken has ended. A shape is `working` in each clock in which it gets on. */
export const processorStatus = { error: 1, detected: 1, idle: 1, working: 1 };

/** Runs the 38 commands of the HD63484 on any memory port. docs/drawing-commands.md gives the rules. */
export const drawingProcessor = (options: ProcessorOptions) =>
  module(
    "drawing_processor",
    {
      commands: input(wordStream(WORD)),
      /** What commands read, and the seeds that PAINT has no room for. */
      results: output(wordStream(WORD)),
      /** Pixels have 2^depth bits, up to 16. This and `pitch` may change only while it is idle. */
      depth: input(3),
      /** The words in a row of each screen. */
      pitch: input(array(SCREENS, PITCH_BITS)),
      /** A pulse ends the command, and clears the flags. */
      cancel: input(1),
      status: output(processorStatus),
      memory: output(maskedPort({ ...options, width: WORD })),
    },
    (io, m) => {
      /** Lasts until the memory has answered what it was asked. */
      const aborting = m.reg("aborting", 1, { reset: 0 });
      const decode = m.instance("decode", decoder(), later);
      const { command, slots, cp, origin, phase } = decode;
      const { mode } = command;
      const writer = m.instance("writer", pixelWriter({ ...options, width: WORD }), later);
      const { current, located } = writer;
      const pointer = m.instance("pattern", patternPointer(), later);
      const parameters = m.instance("parameters", parameterRegisters(), {
        access: decode.registers,
        new_pp: { valid: phase.finishes.and(command.dashed), data: pointer.pointer },
        new_rwp: { valid: phase.finishes.and(mode.words), address: located.address },
        dp: { screen: origin.screen, ...located },
        cp,
        colors: writer.colors,
        mask: writer.mask,
        pattern: pointer.settings,
        area: writer.area,
      });
      const shape = m.within(m.domain().resetBy(decode.shape.resting), () =>
        m.instance("shape", shapes(options), {
          command,
          slots,
          cp,
          line: decode.line,
          start: decode.shape.starts,
          seen: { valid: writer.out.valid, open: writer.out.open },
          out: writer.in,
        }),
      );

      aborting.set(io.cancel.or(aborting.and(writer.busy.or(phase.idle.not()).or(shape.busy))));
      connect(decode.in, io.commands);
      decode.cancel.set(aborting);
      decode.shape.busy.set(shape.busy.or(writer.busy));
      connect(decode.current, { x: current.x, y: current.y, stops: current.stops });

      const { rwp } = parameters;
      const base = m.stage("base", mux(mode.words, rwp.address, origin.address));
      const source = addressIn(slots.x1, slots.y1).address;
      connect(writer.base, { write: base, read: mux(mode.words.and(mode.copies), source, base) });
      connect(
        writer.layout,
        m.stage("layout", {
          depth: mux(mode.words.or(io.depth.gt(WORD_DEPTH)), WORD_DEPTH, io.depth),
          pitch: pick(mux(mode.words, rwp.screen, origin.screen), io.pitch),
          first_bit: origin.bit,
        }),
      );
      connect(writer.mode, mode);
      connect(writer.pattern, decode.pattern);
      connect(writer.data, decode.data);
      connect(io.memory, writer.memory);
      writer.pointer.set(pointer.pointer);
      writer.cancel.set(aborting);

      // PAINT takes the pattern with it. Everything else steps it rightwards as each pixel passes.
      pointer.restart.set(phase.begins);
      pointer.new_row.set(allOf(current.passes, command.tiled, current.ends_run));
      connect(pointer.walk, {
        ...shape.pattern,
        direction: mux(mode.paints, shape.pattern.direction, DIRECTION.right),
        step: mux(mode.paints, shape.pattern.step, current.passes),
      });

      const sent = writer.out.valid.and(command.sends);
      io.results.valid.set(allOf(aborting.not(), anyOf(decode.out.valid, shape.spill.valid, sent)));
      io.results.data.set(
        mux(command.sends, writer.out.data, mux(mode.paints, shape.spill.data, decode.out.data)),
      );
      for (const { ready } of [decode.out, shape.spill]) ready.set(io.results.ready);
      writer.out.ready.set(io.results.ready.or(mode.paints));

      const [error, detected] = m.within(m.domain().resetBy(io.cancel.or(aborting)), () =>
        m.registered([io.status.error, io.status.detected], { reset: 0 }),
      );
      m.when(phase.refuses.or(shape.invalid), () => error.set(1));
      m.when(current.reported, () => detected.set(1)).elseWhen(
        phase.begins.and(command.action.eq(ACTION.of("read_register"))),
        () => detected.set(0),
      );
      io.status.idle.set(phase.idle.or(aborting));
      m.registered(io.status.working, { reset: 0 }).set(shape.busy.and(writer.in.ready));
    },
  );
