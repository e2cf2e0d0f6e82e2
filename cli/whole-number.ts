import { InputError } from "../hdl/core/errors.js";

export function wholeNumber(option: string, text: string, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
  throw new InputError(`${option} cannot be "${text}": give a whole number from 1 to ${most}`);
}
