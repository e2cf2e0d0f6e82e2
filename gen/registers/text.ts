// What the register maps share.
import type { Access, PlacedRegister } from "../../hdl/lib/register-map.js";

export const ACCESS: Record<Access, string> = {
  setting: "read, write",
  shadowed: "shadowed",
  status: "read",
  sticky: "write 1 to clear",
  strobe: "write 1",
};

export const hex = (value: number, digits = 1): string => `0x${value.toString(16).padStart(digits, "0")}`;

/** One line, without the control and formatting characters that compilers and XML parsers refuse. */
export const plain = (text: string): string => text.replace(/[\s\p{C}]+/gu, " ").trim();

export const maskOf = ({ low, width }: { low: number; width: number }): number => (2 ** width - 1) * 2 ** low;

export const resetOf = ({ fields }: PlacedRegister): number =>
  Object.values(fields).reduce((word, { reset, low }) => word + reset * 2 ** low, 0);
