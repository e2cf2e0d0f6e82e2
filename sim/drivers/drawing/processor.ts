// What a host must do to run commands: keep within the FIFO, take what comes back, and finish each PAINT.
import { type DrawingMap, RESULT_VALID_BIT } from "../../../hdl/systems/drawing/map.js";
import { QUEUE_WORDS } from "../../../hdl/systems/drawing/options.js";
import { draw } from "../../drawing/builder.js";
import { COMMANDS } from "../../drawing/commands.js";
import { splitCommands } from "../../drawing/split.js";
import { accessor } from "../accessor.js";
import type { Host } from "../host.js";

/** A way to a drawing processor. */
export interface CommandLink {
  /** Sends words, and goes on once they have all ended. Gives what they sent back. */
  complete(words: readonly number[]): Promise<number[]>;
  /** The flag ARD. */
  detected(): Promise<boolean>;
}

export interface Outcome {
  /** What the commands read, without the seeds. */
  readonly readBack: number[];
  /** ARD, as it would be if every PAINT had had room for its seeds. */
  readonly detected: boolean;
  /** The seeds that were sent again. */
  readonly reissued: number;
}

/** Runs whole commands. */
export async function runCommands(link: CommandLink, words: readonly number[]): Promise<Outcome> {
  const results: number[][] = [];
  let [batch, detected, reissued]: [(readonly number[])[], boolean, number] = [[], false, 0];
  const moveTo = ([x, y, pp]: readonly number[]): number[] => [
    ...draw.wpr("PP", pp),
    COMMANDS.AMOVE.code,
    x,
    y,
  ];
  for (const command of splitCommands(words)) {
    if (command.mnemonic === "RPR") detected = false;
    if (command.mnemonic !== "PAINT") {
      batch.push(command.words);
      continue;
    }
    results.push(await link.complete(batch.flat()));
    batch = [];
    let seeds = await link.complete(command.words);
    if (seeds.length === 0) continue;
    detected ||= await link.detected();
    const before = await link.complete((["CPX", "CPY", "PP"] as const).flatMap((name) => draw.rpr(name)));
    while (seeds.length > 0) {
      const again = Array.from({ length: seeds.length / 3 }, (_, n) => moveTo(seeds.slice(3 * n, 3 * n + 3)));
      reissued += again.length;
      seeds = await link.complete(again.flatMap((move) => [...move, ...command.words]));
    }
    batch.push(moveTo(before));
  }
  results.push(await link.complete(batch.flat()));
  return { readBack: results.flat(), detected: detected || (await link.detected()), reissued };
}

/** The processor of a `drawing` system. */
export function hostLink(host: Host, map: DrawingMap): CommandLink {
  const { status } = accessor(map.registers, host).processor;
  const { base } = map.regions.fifo;
  return {
    async complete(words) {
      const results: number[] = [];
      let [sent, ended, seen] = [0, words.length === 0, ""];
      /** Does what can be done now. A command may take any time, so only a processor that stands still has hung. */
      const serve = async (): Promise<boolean> => {
        const { queued, progress, ced, rfr } = await status.read();
        ended = !!ced && !rfr && sent === words.length;
        for (let more = !!rfr; more;) {
          const word = await host.read(base);
          more = word >> RESULT_VALID_BIT === 1;
          if (more) results.push(word & 0xffff);
        }
        const part = words.slice(sent, sent + QUEUE_WORDS.commands - queued);
        sent += part.length;
        await host.writeWords(base, Uint32Array.from(part), 0);
        const before = seen;
        seen = [queued, progress, sent, results.length].join();
        return ended || seen !== before;
      };
      while (!ended) await host.until("the drawing commands to end", serve);
      return results;
    },
    detected: async () => !!(await status.read()).ard,
  };
}
