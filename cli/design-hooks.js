// Module hooks for a user's design, which may lie in any folder, with a package.json or without.

export async function resolve(specifier, context, next) {
  // The design and the command must share one copy of the language.
  const isOurs = /^scanout(\/|$)/.test(specifier);
  const found = await next(specifier, isOurs ? { ...context, parentURL: import.meta.url } : context);
  // Left to itself, a .ts file outside an ES module package is compiled as CommonJS, which cannot import ours.
  return /\.ts$/i.test(found.url) ? { ...found, format: "module" } : found;
}
