#!/usr/bin/env node
import "./watched.js";

// The package ships as TypeScript. Our own loader starts it quickly, but a user's design may need all that tsx knows:
// tsconfig paths, CommonJS, top-level await. Then tsx loads both, so that they share one copy of the language.
const main = new URL("main.ts", import.meta.url);
const words = process.argv.slice(2);

if (words.some((word) => /\.[cm]?[jt]s$/i.test(word))) {
  process.setSourceMapsEnabled(true);
  (await import("node:module")).register("./source-hooks.js", import.meta.url);
  (await import("tsx/esm/api")).register();
  await import(main.href);
} else {
  await (await import("./loader.js")).run(main, words[0]);
}
