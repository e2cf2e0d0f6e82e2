import { connect, input, module, mux, output } from "../../core/index.js";
import { powerOfTwoFor } from "../../lib/powers.js";
import { moves } from "../../lib/stream.js";
import { maskedName, maskedPort, type MaskedShape } from "../../memory/masked-ram.js";
import { memoryPort } from "../../memory/port.js";
import { IN_FLIGHT } from "./modify.js";
import { DISPLAY_READS } from "./reader.js";

/**
 * Shares a fast memory between the display, which only reads, and drawing. Unlike the kit's arbiter it loses no clock
 * between one client's requests, which for a line are of one word each.
 */
export const takeTurns = (shape: MaskedShape) =>
  module(
    `drawing_turns_${maskedName(shape)}`,
    {
      drawing_first: input(1),
      display: input(memoryPort(shape)),
      drawing: input(maskedPort(shape)),
      memory: output(maskedPort(shape)),
    },
    ({ drawing_first, display, drawing, memory }, m) => {
      const { request, reply } = memory;
      const displays = m.reg("displays", 1, { reset: 0 });
      m.when(request.ready.or(request.valid.not()), () =>
        displays.set(display.request.valid.and(drawing.request.valid.and(drawing_first).not())),
      );
      for (const member of ["valid", "write", "address", "length"] as const)
        request[member].set(mux(displays, display.request[member], drawing.request[member]));
      connect(memory.write, drawing.write);
      display.write.ready.set(0);

      /** Whether the display asked for each read in flight. The clients' own limits keep it from filling. */
      const owners = m.memory("owners", {
        width: 1,
        depth: powerOfTwoFor(IN_FLIGHT + DISPLAY_READS),
      });
      const { newest, oldest } = m.reg(
        "read",
        { newest: owners.addressWidth, oldest: owners.addressWidth },
        { reset: 0 },
      );
      m.when(moves(request).and(request.write.not()), () => {
        owners.write(newest, displays);
        newest.set(newest.add(1));
      });
      m.when(reply.valid.and(reply.last), () => oldest.set(oldest.add(1)));
      const forDisplay = m.named("for_display", owners.read(oldest));
      [drawing, display].forEach((client, index) => {
        client.request.ready.set(request.ready.and(displays.eq(index)));
        client.reply.valid.set(reply.valid.and(forDisplay.eq(index)));
        client.reply.data.set(reply.data);
        client.reply.last.set(reply.last);
      });
    },
  );
