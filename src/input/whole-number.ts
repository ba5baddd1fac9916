import { InputError } from "./errors.js";

/** Refuses an option of the library that is given but is no whole number in the range. */
export function requireWholeNumber(option: string, value: number | undefined, least: number, most = Infinity): void {
  if (value === undefined || (Number.isSafeInteger(value) && value >= least && value <= most)) return;
  const range = most === Infinity ? `, ${least} or more` : ` from ${least} to ${most.toLocaleString("en-US")}`;
  throw new InputError(`The option ${option} is ${value}. Give a whole number${range}.`);
}
