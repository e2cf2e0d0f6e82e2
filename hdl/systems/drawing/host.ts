import { cat, input, module, mux, output } from "../../core/index.js";
import { hostBus } from "../../lib/bus.js";
import { fifo } from "../../lib/fifo.js";
import { busFields } from "../../lib/register-bank.js";
import { moves, wordStream } from "../../lib/stream.js";
import { processorRegisters } from "./map.js";
import { QUEUE_WORDS } from "./options.js";
import { WORD } from "./pattern.js";
import { processorStatus } from "./processor.js";

/** The processor's two FIFOs and its status. A full or empty FIFO never holds the bus up, so an abort always gets through. */
export const hostInterface = (addressWidth: number) =>
  module(
    "drawing_host",
    {
      bus: input(hostBus(addressWidth)),
      live: input(busFields(processorRegisters())),
      status: input(processorStatus),
      commands: output(wordStream(WORD)),
      results: input(wordStream(WORD)),
    },
    (io, m) => {
      const { bus, live, status } = io;
      const reads = m.named("reads", moves(bus).and(bus.write.not()));
      const room = m.wire("room", 1);
      const [commands, results] = m.within(m.domain().resetBy(live.control.abort), () => [
        m.instance("command_queue", fifo(WORD, QUEUE_WORDS.commands), {
          in: { valid: bus.valid.and(bus.write), ready: room, data: bus.data.truncate(WORD) },
          out: io.commands,
        }),
        m.instance("result_queue", fifo(WORD, QUEUE_WORDS.results), { in: io.results }),
      ]);
      bus.ready.set(live.control.abort.not());
      results.out.ready.set(reads);
      m.registered(bus.reply.valid, { reset: 0 }).set(reads);
      m.registered(bus.reply.data).set(
        mux(results.out.valid, cat(results.out.valid, results.out.data), 0).extend(bus.data.width),
      );

      const progress = m.reg("progress", live.status.progress.width, { reset: 0 });
      m.when(status.working, () => progress.set(progress.add(1)));
      const isEmpty = m.named("is_empty", commands.level.eq(0));
      const ended = m.named("ended", isEmpty.and(status.idle));
      const hasResult = m.named("has_result", results.level.any());
      live.status.wfe.set(isEmpty);
      live.status.wfr.set(room);
      live.status.rfr.set(hasResult);
      live.status.rff.set(io.results.ready.not());
      live.status.ced.set(ended);
      live.status.ard.set(status.detected);
      live.status.cer.set(status.error);
      live.status.queued.set(commands.level);
      live.status.progress.set(progress);
      live.events.result.set(hasResult);
      live.events.ended.set(ended.and(m.stage("had_ended", ended, { reset: 1 }).not()));
      live.events.area.set(status.detected);
      live.events.error.set(status.error);
    },
  );
