import { InputError } from "./errors.js";

/** Refuses those options of the library that are given but are no finite number above zero. */
export function requireAboveZero(options: Readonly<Record<string, number | undefined>>): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || (typeof value === "number" && value > 0 && value < Infinity)) continue;
    throw new InputError(`The option ${name} is ${value}. Give a number above zero.`);
  }
}
