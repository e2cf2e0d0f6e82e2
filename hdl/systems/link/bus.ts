import {
  allOf,
  anyOf,
  array,
  bitsFor,
  input,
  module,
  mux,
  output,
  pick,
  type Value,
} from "../../core/index.js";
import { following } from "../../lib/counter.js";
import { broadcast, report, speaker, trouble } from "./joints.js";
import { chipCount, type LinkOptions } from "./options.js";

/**
 * The in-panel bus. Hosts take turns, a packet at a time, and every chip hears each packet. It also passes IDs on, and
 * at each vertical blank agrees on the smallest job that is offered.
 */
export function panelBus(options: LinkOptions) {
  const { hosts } = options;
  const ports = {
    speakers: input(array(hosts, speaker(options))),
    reports: input(array(chipCount(options), report)),
    all: output(broadcast(options)),
  };
  return module("link_bus", ports, ({ speakers, reports, all }, m) => {
    const state = m.machine("state", ["choosing", "sending", "finishing"]);
    const turn = m.reg("turn", bitsFor(hosts - 1), { reset: 0 });
    const chosen = (member: (from: (typeof speakers)[number]) => Value): Value =>
      pick(turn, speakers.map(member));
    const offered = m.named(
      "offered",
      chosen((from) => from.packets.valid),
    );
    const open = m.named(
      "open",
      allOf(
        state.is("sending"),
        reports.map((chip) => chip.ready),
      ),
    );
    all.word.valid.set(open.and(offered));
    all.word.data.set(chosen((from) => from.packets.data));
    all.word.last.set(chosen((from) => from.packets.last));
    speakers.forEach((from, host) => {
      from.packets.ready.set(open.and(turn.eq(host)));
      from.serving.set(state.is("choosing").not().and(turn.eq(host)));
    });
    const passTurn = (): void => turn.set(following(turn, hosts));
    state.on({
      choosing: () =>
        m
          .when(offered, () => state.go("sending"))
          .elseWhen(anyOf(speakers.map((from) => from.packets.valid)), passTurn),
      sending: () => m.when(all.word.valid.and(all.word.last), () => state.go("finishing")),
      finishing: () =>
        m.when(anyOf(reports.map((chip) => chip.working)).not(), () => {
          passTurn();
          state.go("choosing");
        }),
    });
    for (const kind of Object.keys(trouble) as (keyof typeof trouble)[])
      all.trouble[kind].set(anyOf(reports.map((chip) => chip.trouble[kind])));

    const namings = speakers.map((from) => from.naming);
    all.named.valid.set(anyOf(namings.map(({ valid }) => valid)));
    namings.forEach(({ ready }, host) =>
      ready.set(anyOf(namings.slice(0, host).map(({ valid }) => valid)).not()),
    );
    for (const member of ["handler", "id"] as const) {
      const [last, ...others] = namings.toReversed();
      all.named[member].set(
        others.reduce<Value>((rest, first) => mux(first.valid, first[member], rest), last[member]),
      );
    }

    const least = speakers
      .map((from): Value => from.offer)
      .reduce((smallest, offer, host) =>
        m.stage(`least_${host}`, mux(offer.lt(smallest), offer, smallest), { reset: 0 }),
      );
    m.when(reports[0].blank, () => m.registered(all.job, { reset: 0 }).set(least));
  });
}
