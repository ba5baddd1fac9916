// Groups of households and equivalence scales, from what the user typed.
import { bindFormula, bindValue } from "../formula/bind.js";
import type { Formula } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import { faultAt, namedPlace } from "../input/place.js";
import { positionsWhere, rowsOf, valuesIn } from "../survey/sample.js";
import type { Population } from "./analysis.js";
import { DECILES, type Grouping, MOST_CATEGORIES, quantileGroups, quintileGroups, valueGroups } from "./groups.js";

const TAILS: readonly string[] = ["poorest 10%", "middle 80%", "richest 10%"];

export function scalesOf({ fitted, baseline: { sample } }: Population, formula?: Formula): Float64Array | undefined {
  if (formula === undefined) return undefined;
  const place = namedPlace("--equivalence-scale");
  const [scales] = valuesIn(sample.rows, [bindFormula(formula, place, fitted.study.names.data)]);
  const bad = positionsWhere(scales.length, (i) => !(scales[i] > 0 && scales[i] < Infinity));
  if (bad.length === 0) return scales;
  throw faultAt(
    place,
    `This is missing or not above zero for ${rowsOf(sample, bad)} of ${sample.name}. Guard it with if(...).`,
  );
}

function formulaGrouping({ fitted, baseline: { sample } }: Population, by: string): Grouping {
  const place = namedPlace(`--by ${by}`);
  const scope = fitted.study.names.data;
  const value = bindValue(by, place, scope);
  const { node, labels = [] } = "node" in value ? value : { node: bindFormula(by, place, scope) };
  const groups = valueGroups(valuesIn(sample.rows, [node])[0], sample.weights, labels, value.kind === "category");
  if (groups) return { by, groups };
  throw faultAt(place, `This has more than ${MOST_CATEGORIES} different values. Group by something coarser.`);
}

/** `consumption` is each household's expected disposable income under the baseline. */
export function groupingsOf(
  population: Population,
  by: readonly string[],
  consumption: Float64Array,
  scales?: Float64Array,
): Grouping[] {
  const { sample, workers } = population.baseline;
  const incomes = scales ? consumption.map((income, i) => income / scales[i]) : consumption;
  return mapAll([...new Set(by)], (key): Grouping[] => {
    if (key === "decile") return [{ by: key, groups: quantileGroups(incomes, sample.weights, DECILES) }];
    if (key === "tails") return [{ by: key, groups: quantileGroups(incomes, sample.weights, TAILS, [0.1, 0.9, 1]) }];
    if (key !== "wage-quintile") return [formulaGrouping(population, key)];
    return workers
      .filter((worker) => !worker.fixed)
      .map(({ name, wages }) => ({ by: `${name}'s wage`, groups: quintileGroups(wages, sample.weights) }));
  }).flat();
}
