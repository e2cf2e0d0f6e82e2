import { InputError } from "../../hdl/core/errors.js";
import { type AddressMap, placeRegisters } from "../../hdl/lib/register-map.js";
import { cHeader } from "./c-header.js";
import { registerTables } from "./markdown.js";
import { svd } from "./svd.js";

/** Names become identifiers in capitals, with underscores for dots, and must still differ then. */
function checkNames(map: string, names: readonly string[]): void {
  const seen = new Map<string, string>();
  for (const name of names) {
    const identifier = name.replaceAll(".", "_").toUpperCase();
    const earlier = seen.get(identifier);
    if (earlier)
      throw new InputError(`${map}: "${earlier}" and "${name}" are both ${identifier} in C; rename one`);
    seen.set(identifier, name);
  }
}

/** A design's register maps by file name. */
export function registerFiles(map: AddressMap): Map<string, string> {
  const placed = placeRegisters(map.registers);
  const regions = Object.keys(map.regions);
  const illegal = [map.name, ...regions].find((name) => !/^[A-Za-z_]\w*$/.test(name));
  if (illegal !== undefined) {
    throw new InputError(
      `${JSON.stringify(illegal)} cannot name an address map or a region; use ASCII letters, digits and underscores`,
    );
  }
  const registers = placed.map(({ path }) => path.join("."));
  const fields = placed.flatMap(({ path, fields }) =>
    Object.keys(fields).map((key) => [...path, key].join(".")),
  );
  for (const names of [regions, registers, fields]) checkNames(map.name, names);
  return new Map([
    [`${map.name}_registers.md`, registerTables(map)],
    [`${map.name}_registers.h`, cHeader(map)],
    [`${map.name}_registers.svd`, svd(map)],
  ]);
}
