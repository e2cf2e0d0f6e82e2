// Loads the package's TypeScript several times faster than a general loader can. Each file is translated once and
// kept, with V8's compiled code, until its text changes. This file is JavaScript because nothing has loaded it.
import { Buffer } from "node:buffer";
import { channel } from "node:diagnostics_channel";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire, SourceMap } from "node:module";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { deserialize, serialize, setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

const SELF = fileURLToPath(import.meta.url);
const nativeRequire = createRequire(SELF);
const inputs = channel("scanout:input");
/** Packages of plain JavaScript in many files. Each is kept as one. */
const BUNDLED = new Set(["zod", "commander"]);
/** The cache of a copy of the package that has not been edited or run anew for this long is removed. */
const STALE_MS = 14 * 24 * 3600 * 1000;

/** Starting esbuild once for each file is quicker than starting its service, up to this many files. */
const FEW_FILES = 4;
let translations = 0;

/** The copy that tsx brings. It chooses between its two ways as it is loaded. */
function esbuild() {
  const file = createRequire(nativeRequire.resolve("tsx")).resolve("esbuild");
  if (translations++ === FEW_FILES) delete nativeRequire.cache[file];
  if (translations <= FEW_FILES) process.env.ESBUILD_WORKER_THREADS = "0";
  const library = nativeRequire(file);
  delete process.env.ESBUILD_WORKER_THREADS;
  return library;
}

const TARGET = { format: "cjs", platform: "node", target: `node${process.versions.node}` };

function translate(source, sourcefile) {
  const { code, map } = esbuild().transformSync(source, {
    ...TARGET,
    sourcefile,
    loader: "ts",
    banner: '"use strict";',
    sourcemap: true,
    sourcesContent: false,
    supported: { "dynamic-import": false },
    define: { "import.meta": "importMeta" },
  });
  return { code, map: Buffer.from(map) };
}

function bundle(_, file) {
  const options = { ...TARGET, entryPoints: [file], bundle: true, minifyWhitespace: true, write: false };
  return { code: esbuild().buildSync(options).outputFiles[0].text };
}

/** Lets the entry file await at its top level, with every line left in its place. */
function awaiting(source) {
  const [imports] = /^(\s*(\/\/.*|import\s[^;]*;))*/.exec(source);
  return `${imports} export default (async () => {${source.slice(imports.length)}\n})();`;
}

/** One file holds all that is kept for this copy of the package. A cache that cannot be read or written is done without. */
class Cache {
  /** By file: its `source`, and the `code`, `map` and `compiled` that came of it. */
  entries = new Map();
  /** V8 compiles a function when it is first called, so each command has something to add. */
  commands = new Set();

  constructor() {
    const { SCANOUT_CACHE, XDG_CACHE_HOME } = process.env;
    const root = SCANOUT_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "scanout");
    this.path = resolve(root, "modules", `${process.version}${SELF.replace(/\W/g, "-").slice(-160)}.v8`);
    this.version = readFileSync(SELF, "utf8");
    try {
      const { version, entries, commands } = deserialize(readFileSync(this.path));
      if (version === this.version) Object.assign(this, { entries, commands });
    } catch {
      // It is made anew.
    }
  }

  save() {
    const { version, entries, commands, path } = this;
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(`${path}.${process.pid}`, serialize({ version, entries, commands }));
      renameSync(`${path}.${process.pid}`, path);
      for (const name of readdirSync(dirname(path)).filter((name) => /^v\d.*\.v8(\.\d+)?$/.test(name))) {
        const other = join(dirname(path), name);
        if (Date.now() - statSync(other).mtimeMs > STALE_MS) rmSync(other);
      }
    } catch {
      // The next run translates again.
    }
  }
}

class Loader {
  cache = new Cache();
  /** By file. */
  modules = new Map();

  require(specifier, from) {
    if (specifier.startsWith("node:")) return nativeRequire(specifier);
    if (BUNDLED.has(specifier)) {
      // Its main file does not change with every release.
      const file = nativeRequire.resolve(specifier);
      return this.load(file, bundle, () => readFileSync(join(dirname(file), "package.json"), "utf8"));
    }
    const path = specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier;
    const isPath = path !== specifier || /^\.{0,2}\//.test(path);
    const file = isPath ? resolve(dirname(from), path) : createRequire(from).resolve(path);
    const typed = isPath ? file.replace(/\.js$/, ".ts") : file;
    const isTyped =
      this.modules.has(typed) || (typed.endsWith(".ts") && statSync(typed, { throwIfNoEntry: false }));
    return isTyped ? this.load(typed) : nativeRequire(file);
  }

  load(file, convert = translate, read = () => readFileSync(file, "utf8")) {
    if (this.modules.has(file)) return this.modules.get(file).module.exports;
    inputs.publish(file);
    const source = read();
    let entry = this.cache.entries.get(file);
    if (entry?.source !== source)
      this.cache.entries.set(file, (entry = { source, ...convert(source, file) }));
    const script = new Script(`(function (module, exports, require, importMeta) {${entry.code}\n})`, {
      filename: file,
      cachedData: entry.compiled,
    });
    const module = { exports: {} };
    this.modules.set(file, { module, entry, script });
    const meta = {
      filename: file,
      dirname: dirname(file),
      get url() {
        return pathToFileURL(file).href;
      },
    };
    script.runInThisContext()(module, module.exports, (specifier) => this.require(specifier, file), meta);
    return module.exports;
  }

  /** A line of a stack trace, with its place in the TypeScript. */
  describe(frame) {
    const [file, line, column] = [frame.getFileName(), frame.getLineNumber(), frame.getColumnNumber()];
    const loaded = this.modules.get(file);
    if (!loaded?.entry.map) return String(frame);
    loaded.map ??= new SourceMap(JSON.parse(loaded.entry.map));
    const { originalLine = 0, originalColumn = 0 } = loaded.map.findEntry(line - 1, column - 1);
    return String(frame).replace(/:\d+:\d+(?=\)?$)/, `:${originalLine + 1}:${originalColumn + 1}`);
  }

  save(command) {
    const { commands } = this.cache;
    const changed = [...this.modules.values()].filter(
      ({ script }) => script.cachedDataRejected !== false || !commands.has(command),
    );
    if (changed.length === 0) return;
    for (const { entry, script } of changed) entry.compiled = script.createCachedData();
    commands.add(command);
    this.cache.save();
  }
}

/** Runs a TypeScript file that exports nothing. It alone may await at its top level. */
export async function run(url, command) {
  // Node 20 optimises early, and spends more on the code that elaborates a design than that code then saves.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=2000000");
  const loader = new Loader();
  const file = fileURLToPath(url);
  Error.prepareStackTrace = (error, frames) =>
    [Error.prototype.toString.call(error), ...frames.map((frame) => loader.describe(frame))].join(
      "\n    at ",
    );
  process.on("exit", () => loader.save(command));
  await loader.load(file, (source) => translate(awaiting(source), file)).default;
}
