import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const COMMAND = resolve("cli/scanout.js");

/** Runs the command in another folder, or with other variables. */
export const scanoutIn = ({ cwd, env }: { cwd?: string; env?: object }, ...args: string[]) =>
  spawnSync(process.execPath, [COMMAND, ...args], { encoding: "utf8", cwd, env: { ...process.env, ...env } });

/** Runs the command as a user would. */
export const scanout = (...args: string[]) => scanoutIn({}, ...args);

/** The text of every file in a folder, by name. */
export const contents = (folder: string) =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [
      name,
      readFileSync(join(folder, name), name.endsWith(".png") ? "base64" : "utf8"),
    ]),
  );
