// Reads the files that matter from a folder, a git revision or the working tree. Nothing is written.
import { spawnSync } from "node:child_process";
import { lstatSync, readdirSync, statSync } from "node:fs";
import { join, posix, relative, resolve, sep } from "node:path";
import { MANIFEST } from "../../gen/design.js";
import { type Files, filesNamedIn, isDescription, isVerilog } from "../../gen/diff/sources.js";
import { requireTool } from "../../gen/tools.js";
import { InputError } from "../../hdl/core/errors.js";
import { decodeText, readText } from "../media/text.js";

export interface Tree {
  readonly label: string;
  readonly files: Files;
}

interface Listing {
  readonly paths: readonly string[];
  read(paths: readonly string[]): string[];
}

const GENERATED = "gen/rtl";
const isHidden = (name: string): boolean => name.startsWith(".") || name === "node_modules";
const kindOf = (path: string) => statSync(path, { throwIfNoEntry: false });

function git(cwd: string, args: readonly string[], input?: string): Buffer | undefined {
  const env = { ...process.env, GIT_OPTIONAL_LOCKS: "0" };
  const { status, stdout } = spawnSync(requireTool("git"), args, { cwd, input, env, maxBuffer: 2 ** 30 });
  return status === 0 ? stdout : undefined;
}

const entriesIn = (output?: Buffer): string[] =>
  String(output ?? "")
    .split("\0")
    .filter(Boolean);

const onDisk = (root: string, paths: readonly string[]): Listing => ({
  paths,
  read: (wanted) => wanted.map((path) => readText(join(root, path))),
});

function filesUnder(root: string, prefix = ""): string[] {
  return readdirSync(join(root, prefix), { withFileTypes: true }).flatMap((entry) => {
    if (isHidden(entry.name)) return [];
    const path = prefix + entry.name;
    if (entry.isDirectory()) return filesUnder(root, `${path}/`);
    return entry.isFile() || kindOf(join(root, path))?.isFile() ? path : [];
  });
}

function workingTree(root: string): Listing {
  const paths = new Set(
    entriesIn(git(root, ["ls-files", "-z", "--cached", "--others", "--exclude-standard"])),
  );
  return onDisk(
    root,
    [...paths].filter((path) => lstatSync(join(root, path), { throwIfNoEntry: false })?.isFile()),
  );
}

function revision(root: string, name: string): Listing {
  const tree = name.startsWith("-") ? undefined : git(root, ["rev-parse", "--verify", "--quiet", name]);
  const listed = tree && git(root, ["ls-tree", "-r", "-z", String(tree).trim()]);
  if (!listed)
    throw new InputError(`${name} is neither a folder nor a revision of the repository in ${root}`);
  const blobs = new Map(
    entriesIn(listed).flatMap((entry) => {
      const [, id, path] = /^100\d+ blob (\w+)\t(.*)$/s.exec(entry) ?? [];
      return id ? [[path, id] as const] : [];
    }),
  );
  const read = (wanted: readonly string[]): string[] => {
    const batch = git(root, ["cat-file", "--batch"], wanted.map((path) => `${blobs.get(path)}\n`).join(""));
    let at = 0;
    return wanted.map((path) => {
      const start = (batch?.indexOf("\n", at) ?? 0) + 1;
      const size = Number(batch?.toString("latin1", at, start).split(" ")[2]);
      if (!batch || Number.isNaN(size)) throw new InputError(`git cannot read ${path} in ${name}`);
      at = start + size + 1;
      return decodeText(batch.subarray(start, start + size));
    });
  };
  return { paths: [...blobs.keys()], read };
}

/** The Verilog, register maps, manifests and memory contents under `prefix`, and the files that the Verilog names. */
function gather(listing: Listing, prefix: string): Files {
  const paths = listing.paths
    .filter((path) => path.startsWith(prefix) && !path.slice(prefix.length).split("/").some(isHidden))
    .sort();
  const files = new Map<string, string>();
  let wanted = paths.filter(
    (path) => isVerilog(path) || /\.(svd|hex|mem)$/.test(path) || posix.basename(path) === MANIFEST,
  );
  while (wanted.length > 0) {
    const texts = listing.read(wanted);
    wanted.forEach((path, index) => files.set(path.slice(prefix.length), texts[index]));
    const named = new Set(
      texts.flatMap((text, index) => (isDescription(wanted[index]) ? [] : filesNamedIn(text))),
    );
    wanted = paths.filter((path) => named.has(posix.basename(path)) && !files.has(path.slice(prefix.length)));
  }
  return files;
}

/**
 * Each side is a folder, or else a revision; with no name it is the working tree. Of a repository only `path` is read:
 * by default gen/rtl if it is there, or else all.
 */
export function readTrees(
  sides: readonly (string | undefined)[],
  path?: string,
  cwd = process.cwd(),
): Tree[] {
  const isFolder = (side?: string): side is string =>
    side !== undefined && !!kindOf(resolve(cwd, side))?.isDirectory();
  const named = sides.find((side): boolean => !isFolder(side));
  const root = sides.every(isFolder)
    ? cwd
    : git(cwd, ["rev-parse", "--show-toplevel"])?.toString().replace(/\n$/, "");
  if (root === undefined)
    throw new InputError(
      `${named ? `${named} is not a folder` : "give two folders"}: ${cwd} is not in a git repository`,
    );
  const listings = sides.map((side) => {
    if (isFolder(side)) return onDisk(resolve(cwd, side), filesUnder(resolve(cwd, side)));
    return side === undefined ? workingTree(root) : revision(root, side);
  });
  const hasGenerated = listings.some(
    ({ paths }, index) => !isFolder(sides[index]) && paths.some((file) => file.startsWith(`${GENERATED}/`)),
  );
  const within =
    path === undefined
      ? hasGenerated
        ? GENERATED
        : ""
      : relative(root, resolve(cwd, path)).replaceAll(sep, "/");
  const trees = listings.map((listing, index) => ({
    label: sides[index] ?? "the working tree",
    files: gather(listing, within && !isFolder(sides[index]) ? `${within}/` : ""),
  }));
  if (!trees.some(({ files }) => [...files.keys()].some(isVerilog))) {
    const labels = trees.map(({ label }) => label).join(" or ");
    throw new InputError(`there is no .v or .sv file in ${labels}${within && `, under ${within}`}`);
  }
  return trees;
}
