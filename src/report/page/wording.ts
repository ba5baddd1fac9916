// Estimates as words and rounded figures.
import type { Estimate } from "../../simulation/intervals/intervals.js";
import { decimals, percent, signed } from "../formats/figures.js";
import type { Figure } from "../formats/grid.js";
import type { KeyFigure } from "./html.js";

export type Rounding = (value: number | null) => Figure;

const placesFor = (level: number | null): number =>
  Math.max(0, Math.min(6, 2 - Math.floor(Math.log10(Math.abs(level || 1)))));

/** Changes in a quantity are shown to the third digit of its level, or the unit: whole annual hours, tenths of weekly ones. */
export function toThirdDigitOf(level: number | null): Rounding {
  return (value) => decimals(value, placesFor(level));
}

/** Gains and changes in revenue are small beside income, so they get its fourth digit. Weekly money is shown in cents. */
export function moneyBeside(income: number): Rounding {
  const places = placesFor(income / 10);
  return (value) => decimals(value, places === 1 ? 2 : places);
}

const LARGE = [
  [1e12, " trillion"],
  [1e9, " billion"],
  [1e6, " million"],
] as const;

/** Three digits, and no fraction of one: `7`, `12,300`, `1.20 billion`. */
export const roundedTotal: Rounding = (value) => {
  const rounded = Number((value ?? Number.NaN).toPrecision(3));
  const [size, word] = LARGE.find(([least]) => Math.abs(rounded) >= least) ?? [1, ""];
  return { value, text: decimals(rounded / size, size === 1 ? 0 : placesFor(rounded / size)).text + word };
};

export const percentagePoints: Rounding = (share) => decimals(share === null ? null : 100 * share, 1);
export const twoPlaces: Rounding = (value) => decimals(value, 2);
export const threePlaces: Rounding = (value) => decimals(value, 3);

export function withSign(round: Rounding): Rounding {
  return (value) => signed(round(value));
}

export function roundsToZero(round: Rounding, value: number | null): boolean {
  return !/^\S*[1-9]/.test(round(value).text);
}

export function magnitude(round: Rounding, value: number | null): string {
  return round(Math.abs(value ?? 0)).text;
}

export function scaledEstimate({ estimate, std_error, interval, monte_carlo_error }: Estimate, by: number): Estimate {
  const times = (value: number | null, factor: number): number | null => (value === null ? null : factor * value);
  const ends = interval?.map((end) => by * end).sort((a, b) => a - b);
  return {
    estimate: times(estimate, by),
    std_error: times(std_error, Math.abs(by)),
    interval: ends ? [ends[0], ends[1]] : null,
    monte_carlo_error: times(monte_carlo_error, Math.abs(by)),
  };
}

/** Never 0% for some, nor 100% for nearly all. */
export function shareInWords({ estimate }: Estimate): string {
  if (estimate !== null && estimate > 0 && estimate < 0.005) return "under 1%";
  if (estimate !== null && estimate >= 0.995 && estimate < 1 - 1e-9) return "over 99%";
  return percent(estimate, 0).text;
}

export const possessive = (name: string): string => (name.endsWith("s") ? `${name}'` : `${name}'s`);

/** A clause for a change whose interval includes zero. */
export function ifUncertain({ interval }: Estimate): string {
  return interval && interval[0] < 0 && interval[1] > 0 ? ", though the direction is uncertain" : "";
}

/** Undefined if there is no interval. */
export function intervalInWords({ interval }: Estimate, round: Rounding): string | undefined {
  if (!interval) return undefined;
  const [low, high] = interval.map((end) => round(end).text);
  if (low === high) return "95% interval within rounding";
  const [[digits, word], [, highWord]] = [low, high].map((end) => end.split(" "));
  return `95% interval ${word === highWord ? digits : low} to ${high}`;
}

export function keyFigure(label: string, figure: Estimate, round: Rounding, ...details: readonly string[]): KeyFigure {
  const noise = roundsToZero(round, figure.monte_carlo_error)
    ? []
    : [`Monte Carlo error ${round(figure.monte_carlo_error).text.replace("+", "")}`];
  const lines = [intervalInWords(figure, round) ?? [], noise, details].flat();
  return { label, value: round(figure.estimate).text, details: lines.filter(Boolean) };
}
