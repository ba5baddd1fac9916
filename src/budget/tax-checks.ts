// Signs that a tax file does not say what its author meant, from what it does to the survey's households.
import { derivative } from "../formula/derivative.js";
import { apply, inputsOf, type Node } from "../formula/graph.js";
import { namesIn } from "../formula/parse.js";
import type { Formula } from "../formula/scope.js";
import { faultAt, type Placed } from "../input/place.js";
import { vectorFunction } from "../kernel/evaluate.js";
import { withInputs } from "../kernel/frame.js";
import { sum } from "../numerics/statistics.js";
import { isColumn } from "../survey/columns.js";
import { valuesIn } from "../survey/sample.js";
import { namesInUse } from "../tax/tax-file.js";
import type { TaxSystem } from "../tax/tax-system.js";
import { type Budget, choosers, observedJobs, taxFrame, type Worker } from "./budget.js";
import { unupratedColumnWarnings } from "./unuprated-columns.js";

/** A marginal rate of 200% or more is almost certainly a rate that was written in percent. */
const ABSURD_RATE = 2;
/** Fewer households may all lie in one bracket by chance. */
const LEAST_HOUSEHOLDS = 50;

const rounded = (amount: number): string => Number(amount.toPrecision(3)).toLocaleString("en-US");

function medianOf(values: Float64Array): number {
  return values.toSorted()[(values.length - 1) >> 1] ?? Number.NaN;
}

/** Whether `values` are a multiple of `target` to within 1%, in nine of ten households in which that is above zero. */
function isMultiple(values: Float64Array, target: Float64Array): boolean {
  const ratios = values.map((value, i) => value / target[i]).filter((_, i) => target[i] > 0);
  const ratio = medianOf(ratios);
  const agreeing = (amounts: Float64Array, centre: number): number =>
    amounts.filter((amount) => Math.abs(amount / centre - 1) < 0.01).length / amounts.length;
  // If nearly all work the same hours, a constant column would pass too, so constants are excluded.
  const own = values.filter((_, i) => target[i] > 0);
  return ratios.length >= 10 && agreeing(ratios, ratio) > 0.9 && agreeing(own, medianOf(own)) <= 0.9;
}

/** Which of a worker's observed outcomes a column holds, if any, and the formula to write in its place. */
function observedOutcomeIn(
  values: Float64Array,
  { name, hours, wages }: Worker,
): [what: string, instead: string] | undefined {
  if (isMultiple(values, hours)) return ["hours", `${name}.hours`];
  const earnings = hours.map((worked, i) => worked * wages[i]);
  if (isMultiple(values, earnings)) return ["earnings", `${name}.earnings`];
  const idle = hours.filter((worked) => worked === 0).length;
  const isParticipation = values.every((value, i) => value === Number(hours[i] > 0));
  return isParticipation && Math.min(idle, hours.length - idle) >= 10
    ? ["participation", `${name}.hours > 0`]
    : undefined;
}

/**
 * Formulas that are meant to vary with the job, and use a column that holds what a worker was observed to do.
 * `own` are the names that those formulas define themselves, and which are therefore no columns.
 */
export function observedInPlaceOfChosen(
  budget: Budget,
  formulas: readonly Placed<Formula>[],
  own: readonly string[],
): string[] {
  const { scope } = budget.inputs;
  const seen = new Set(own);
  return formulas.flatMap(({ value, place }) =>
    namesIn(String(value)).flatMap((name) => {
      if (seen.has(name)) return [];
      seen.add(name);
      const found = scope.find(name, place);
      if (found?.kind !== "number" || !inputsOf(found.node).every(isColumn)) return [];
      const [values] = valuesIn(budget.sample.rows, [found.node]);
      return choosers(budget).flatMap((worker) => {
        const outcome = observedOutcomeIn(values, worker);
        return outcome
          ? `${place.describe()}  "${name}" holds the observed ${outcome[0]} of "${worker.name}", and so is the same in every job. To follow the job that is chosen, write ${outcome[1]}.`
          : [];
      });
    }),
  );
}

/** A parameter that is named like a column and stands twice in one formula was probably meant once as each. */
export function hiddenColumns(
  formulas: readonly Placed<Formula>[],
  parameters: readonly string[],
  columns: readonly string[],
): string[] {
  return formulas.flatMap(({ value, place }) => {
    const words = namesIn(String(value));
    return parameters
      .filter((name) => columns.includes(name) && words.indexOf(name) < words.lastIndexOf(name))
      .map(
        (name) =>
          `${place.describe()}  Every "${name}" here is the parameter, which hides the column or variable of that name. To use both, rename the parameter.`,
      );
  });
}

/** Rates in percent, and amounts for another period than the survey's. */
function unitWarnings(budget: Budget, formula: Node, { place }: TaxSystem): string[] {
  const { workers, nonlaborIncome } = budget.inputs;
  if (workers.length === 0) return [];
  const frame = taxFrame(budget, observedJobs(budget));
  const earners = workers.map((worker) => worker.earnings);
  const incomes = [nonlaborIncome, ...earners].map((node) => [node, frame.values.get(node) as Float64Array] as const);
  const gross = budget.nonlaborIncome.map((_, i) => incomes.reduce((total, [, values]) => total + values[i], 0));
  const slope = derivative(
    formula,
    earners[
      Math.max(
        0,
        workers.findIndex((worker) => !worker.fixed),
      )
    ],
  );
  const compute = vectorFunction([formula, slope].map((node) => apply("spread", node)));
  const known = (values: Float64Array): Float64Array => values.filter((_, i) => gross[i] > 0);
  /** Net tax and marginal rates, were all incomes `factor` times as large. */
  const at = (factor: number): Float64Array[] =>
    compute(
      withInputs(
        frame,
        incomes.map(([node, values]) => [node, values.map((value) => factor * value)] as const),
      ),
    ).map(known);

  const [netTax, rates] = at(1);
  const absurd = rates.filter((rate) => Math.abs(rate) >= ABSURD_RATE && Number.isFinite(rate));
  if (absurd.length > 0) {
    const message = `The marginal tax rate is about ${rounded(100 * medianOf(absurd))}% for ${rounded((100 * absurd.length) / rates.length)}% of households. Write a rate of 25% as 0.25, and a table as [[from, rate], ...].`;
    if (absurd.length > rates.length / 2) throw faultAt(place, message);
    return [`${place.describe()}  ${message}`];
  }
  if (rates.length < LEAST_HOUSEHOLDS) return [];

  const warning = (finding: string): string[] => [
    `${place.describe()}  ${finding} The survey's median household income is ${rounded(medianOf(known(gross)))}: check that the tax's amounts are for the same period and in the same money.`,
  ];
  const transfers = -sum(netTax) / sum(known(gross));
  if (transfers > 3) return warning(`Net benefits are ${rounded(transfers)} times all income before tax.`);
  const usual = medianOf(rates);
  const differs = (rate: number): boolean => Math.abs(rate - usual) > 1e-9;
  if (rates.filter(differs).length > 0.02 * rates.length) return [];
  const usualAt = (factor: number): number => medianOf(at(factor)[1]);
  if (differs(usualAt(52))) return warning("Hardly any household reaches a threshold of this tax.");
  // One low threshold is an ordinary allowance. Several are a whole schedule.
  const lowRates = new Set([25, 50, 100, 200, 1000].map((divisor) => usualAt(1 / divisor)).filter(differs));
  return !differs(usualAt(1 / 12)) && lowRates.size > 1
    ? warning("Nearly every household is far above every threshold of this tax.")
    : [];
}

/** Warnings about `system`, which is the budget's. It refuses one whose rates are absurd for most households. */
export function taxWarnings(budget: Budget, system: TaxSystem): string[] {
  const used = namesInUse(system.rules);
  const rules = [...system.rules].filter(([name]) => used.has(name)).map(([, rule]) => rule);
  const parameters = [...system.parameters.keys()];
  const { formula } = budget.tax;
  return [
    ...observedInPlaceOfChosen(budget, rules, [...parameters, ...system.rules.keys(), "earnings", "nonlabor_income"]),
    ...hiddenColumns(rules, parameters, budget.inputs.scope.names()),
    ...unupratedColumnWarnings(budget, system),
    ...(formula ? unitWarnings(budget, formula, system) : []),
  ];
}
