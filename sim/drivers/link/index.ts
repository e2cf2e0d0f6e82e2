import { LINK_DEFAULTS, type LinkOptions } from "../../../hdl/systems/link/options.js";
import { playLink } from "../../harness/link/play.js";
import { linkModel } from "../../models/link.js";
import type { LinkScene } from "../../scene/systems/link.js";
import type { Driver } from "../driver.js";
import { linkCard } from "./card.js";
import { LinkPlayer } from "./player.js";

const optionsFor = ({ mode, tiles, hosts, hardware }: LinkScene): LinkOptions => ({
  ...LINK_DEFAULTS,
  ...tiles,
  ...hardware,
  mode,
  hosts: hosts.length,
});

export const linkDriver: Driver<LinkScene, LinkOptions> = {
  optionsFor,
  player: (scene, options) => new LinkPlayer(scene, options),
  model: linkModel,
  play: (scene, options, onFrame) =>
    playLink(scene, { ...optionsFor(scene), ...options.hardware }, options, onFrame),
  testCard: linkCard,
};
