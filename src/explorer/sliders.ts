// A slider for each parameter of a tax, with a range that suits its value.
import type { Bounds } from "../simulation/design/search.js";
import { namesInUse } from "../tax/tax-file.js";
import { namedParameters, parameterKey, type TaxSystem } from "../tax/tax-system.js";
import type { Slider } from "./protocol.js";

/** The least of 1, 2, 5, 10, 20, ... that is at least `value`. */
function roundUp(value: number): number {
  const power = Math.floor(Math.log10(value));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((round) => round >= value) as number;
}

function usualBounds(name: string, all: ReadonlyMap<string, number>, income: number): Bounds {
  const value = all.get(name) as number;
  const [, table, row] = /^(.+)\.(\d+)\.from$/.exec(name) ?? [];
  if (table !== undefined) {
    const [below, above] = [-1, 1].map((side) => all.get(`${table}.${Number(row) + side}.from`));
    return [below ?? Math.min(0, value), above ?? roundUp(2 * Math.abs(value) || income)];
  }
  const isRate = Math.abs(value) < 1 && (value !== 0 || /rate|share|taper|factor|scale/i.test(name));
  const size = isRate ? 1 : roundUp(2 * Math.abs(value) || income / 10);
  return [value < 0 ? -size : 0, size];
}

/** `income` is a typical household's. Tables come last, and parameters that have no effect get no slider. */
export function slidersFor(system: TaxSystem, income: number, ranges: Readonly<Record<string, Bounds>>): Slider[] {
  const all = namedParameters(system);
  const used = namesInUse(system.rules, { ...system, report: [] });
  return [...all]
    .filter(([name]) => used.has(parameterKey(name)))
    .sort(([a], [b]) => Number(parameterKey(a) !== a) - Number(parameterKey(b) !== b))
    .map(([name, written]) => {
      const [from, to] = Object.hasOwn(ranges, name) ? ranges[name] : usualBounds(name, all, income || 1);
      const table = parameterKey(name) === name ? null : parameterKey(name);
      return { name, table, written, from, to, step: roundUp((to - from) / 200) };
    });
}
