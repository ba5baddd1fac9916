// Flags that several commands share.
import { InvalidArgumentError, Option } from "commander";
import { TABLE_FORMATS } from "../report/formats/formats.js";

/** A parser for a flag that takes a whole number. */
export function wholeNumber(least: number): (text: string) => number {
  return (text: string): number => {
    if (!/^\d{1,15}$/.test(text) || Number(text) < least) {
      throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
    }
    return Number(text);
  };
}

export function anyNumber(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError(`"${text}" is not a number.`);
  return Number(text);
}

export function aboveZero(text: string): number {
  const value = Number(text);
  if (value > 0 && value < Infinity) return value;
  throw new InvalidArgumentError("Give a number above zero.");
}

export const jsonOption = (): Option => new Option("--json", "print one JSON document instead of tables");

export const formatOption = (): Option =>
  new Option("--format <format>", "how to write tables").choices(TABLE_FORMATS).default("text");

export const dataOption = (): Option => new Option("--data <file>", "use this survey file instead");

export const forceOption = (): Option => new Option("--force", "go on although the fit cannot be trusted");

export const threadsOption = (): Option =>
  new Option("--threads <n>", "threads for large jobs; results do not depend on it (default: all cores)").argParser(
    wholeNumber(1),
  );

export function zipMembersOption(): Option {
  return new Option("--zip-members <file...>", "the file of a zip archive to read, or several to stack");
}

type NamedBounds = Record<string, readonly [number, number]>;

/** `--vary rate=0:0.9 rates.2.from=5000:20000` */
export function varyOption(description: string): Option {
  return new Option(
    "--vary <name=from:to...>",
    `${description}, as in rate=0:0.9 or rates.2.from=5000:20000`,
  ).argParser((text: string, earlier: NamedBounds = {}): NamedBounds => {
    const [, name, from, to] = /^\s*([^=\s]+)\s*=([^:]+):([^:]+)$/.exec(text) ?? [];
    if (name === undefined) throw new InvalidArgumentError("Write NAME=FROM:TO, as in rate=0:0.9.");
    if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`"${name}" is named twice.`);
    return { ...earlier, [name]: [anyNumber(from), anyNumber(to)] };
  });
}
