// Groups of households, from what the user typed.
import { bindFormula, bindValue, type Labels } from "../../formula/bind.js";
import { mapAll } from "../../input/errors.js";
import { faultAt, namedPlace } from "../../input/place.js";
import { valuesIn } from "../../survey/sample.js";
import { DECILES, type Grouping, MOST_CATEGORIES, quantileGroups, valueGroups } from "./groups.js";
import { joinSegments, type Population, segmentNumbers } from "./population.js";

const TAILS: readonly string[] = ["poorest 10%", "middle 80%", "richest 10%"];

/** What households are ranked by, by position in the population. */
export interface Rankings {
  /** Disposable income, before the equivalence scale. */
  readonly incomes: Float64Array;
  /** For `wage-quintile`, by worker. It is NaN in a household that has no such worker. */
  readonly wages?: Readonly<Record<string, Float64Array>>;
}

function formulaGrouping({ studies }: Population, weights: Float64Array, by: string): Grouping {
  const place = namedPlace(`--by ${by}`);
  let labels: Labels = [];
  let isText = false;
  const values = joinSegments(studies, ({ names, sample }) => {
    const value = bindValue(by, place, names.data);
    labels = ("node" in value && value.labels) || labels;
    isText = value.kind === "category";
    return valuesIn(sample.rows, ["node" in value ? value.node : bindFormula(by, place, names.data)])[0];
  });
  const grouping = valueGroups(by, values, weights, labels, isText);
  if (grouping) return grouping;
  throw faultAt(place, `This has more than ${MOST_CATEGORIES} different values. Group by something coarser.`);
}

function segmentGrouping({ studies }: Population, weights: Float64Array): Grouping {
  const numbers = segmentNumbers(studies);
  const labels = studies.map(({ segment }, s): [string, number] => [segment?.name ?? "", s]);
  const grouping = valueGroups("segment", numbers, weights, labels, false);
  if (grouping) return grouping;
  throw faultAt(studies[0].spec.place, `There are more than ${MOST_CATEGORIES} segments. Merge some.`);
}

/** Refuses a mistake in a formula before any household is simulated. */
export function checkGroupings({ studies }: Population, by: readonly string[]): void {
  const named = ["decile", "tails", "wage-quintile", ...(studies[0].segment ? ["segment"] : [])];
  mapAll(
    by.filter((key) => !named.includes(key)),
    (key) => studies.map(({ names }) => bindValue(key, namedPlace(`--by ${key}`), names.data)),
  );
}

/** The groupings that results always have: deciles, and segments where there are any. */
export function usualGroupings({ studies }: Population): string[] {
  return studies[0].segment ? ["decile", "segment"] : ["decile"];
}

/** Deciles and tails count persons, where the spec has a household size. A household whose weight is 0 is not counted. */
export function groupingsOf(
  population: Population,
  by: readonly string[],
  { incomes, wages = {} }: Rankings,
  weights: Float64Array = population.weights,
): Grouping[] {
  const { scales, sizes, studies } = population;
  const byIncome = (key: string, labels: readonly string[], cuts?: readonly number[]): Grouping =>
    quantileGroups(
      key,
      scales ? incomes.map((income, i) => income / scales[i]) : incomes,
      sizes ? weights.map((weight, i) => weight * sizes[i]) : weights,
      labels,
      cuts,
    );
  return mapAll([...new Set(by)], (key): Grouping[] => {
    if (key === "decile") return [byIncome(key, DECILES)];
    if (key === "tails") return [byIncome(key, TAILS, [0.1, 0.9, 1])];
    if (key === "segment" && studies[0].segment) return [segmentGrouping(population, weights)];
    if (key !== "wage-quintile") return [formulaGrouping(population, weights, key)];
    return Object.entries(wages).map(([name, own]) => quantileGroups(`${name}'s wage`, own, weights));
  }).flat();
}
