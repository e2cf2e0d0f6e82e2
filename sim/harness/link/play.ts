import { designOf } from "../../../gen/catalog/index.js";
import { type LinkOptions, numbered } from "../../../hdl/systems/link/options.js";
import { type Fault, FAULTS } from "../../../hdl/systems/link/protocol.js";
import { linkClocks } from "../../drivers/link/clocks.js";
import { LinkPlayer } from "../../drivers/link/player.js";
import { Sender } from "../../drivers/link/sender.js";
import type { Frame } from "../../media/picture.js";
import { screenRate } from "../../scene/common.js";
import type { LinkScene } from "../../scene/systems/link.js";
import type { Figures, PlayOptions } from "../play.js";
import { sabotage } from "./faults.js";
import { LinkRig } from "./rig.js";

const DITHER_FRAMES = 4;

/** What all the hosts sent. */
export interface Traffic {
  /** Link clocks with data enable high, counted on the cables. */
  readonly words: number;
  readonly packets: number;
  readonly repeated: number;
  /** The simulated time from the start of each frame's sending until the panel reported it drawn. */
  readonly milliseconds: readonly number[];
  /** The reads of the panel's status that reported each fault. */
  readonly faults: Readonly<Record<Fault, number>>;
}

/** Builds a scene's hardware and puts it on a rig, with nothing sent yet. */
export async function setUpLink(scene: LinkScene, built: LinkOptions, options: PlayOptions) {
  const player = new LinkPlayer(scene, built);
  const clocks = linkClocks(scene, built);
  const rig = await LinkRig.open(designOf("link", built).top, built, clocks, options);
  const drawing = new Set([0, ...scene.windows.map(({ host }) => host)]).size;
  const senders = rig.hosts.map((bus, host) => {
    const sender = new Sender(bus, built);
    sender.control.setRates(clocks.hosts[host], screenRate(scene));
    sender.pace(clocks.free / clocks.hosts[host] / drawing);
    sabotage(rig, host, scene.faults, built);
    return sender;
  });
  return { rig, player, senders };
}

/** Sends each frame of a scene over the link, and then takes it from the pins of all the tiles. */
export async function playLink(
  scene: LinkScene,
  built: LinkOptions,
  options: PlayOptions,
  onFrame: (frame: Frame, index: number) => Promise<void> | void,
): Promise<Figures & { link: Traffic }> {
  const { rig, player, senders } = await setUpLink(scene, built, options);
  const isDithered = scene.windows.some(({ gamma, buffers }) => !!gamma || buffers.some(({ deep }) => deep));
  try {
    const milliseconds: number[] = [];
    for (let index = 0, number = 0; index < scene.frames; index++, number++) {
      const began = rig.now;
      if (await player.show(senders, index)) number = rig.comingFrame;
      milliseconds.push(Math.round((rig.now - began) / rig.clocks.memory) / 1000);
      // The panel counts its own frames, so wait for one at the same step of the dither as the scene's.
      while (isDithered && number % DITHER_FRAMES !== index % DITHER_FRAMES) number++;
      await onFrame(await rig.capture(number), index);
    }
    await senders[0].control.status("the last status");
    const sum = (of: (sender: Sender, host: number) => number): number =>
      senders.map(of).reduce((a, b) => a + b);
    const faults = Object.fromEntries(
      FAULTS.map((fault) => [fault, sum(({ control }) => control.faults[fault])]),
    );
    const { pixel, memory, hosts } = rig.clocks;
    return {
      cycles: rig.cycles,
      seconds: rig.seconds,
      underflows: senders[0].control.faults.underflow,
      clocksMHz: {
        pixel,
        memory,
        ...Object.fromEntries(hosts.map((rate, host) => [numbered("host", host), rate])),
      },
      link: {
        words: sum((_, host) => rig.words(host)),
        packets: sum(({ sent }) => sent),
        repeated: sum(({ repeated }) => repeated),
        milliseconds,
        faults: faults as Traffic["faults"],
      },
    };
  } finally {
    await Promise.all([player.close(), rig.close()]);
  }
}
