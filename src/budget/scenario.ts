// The same households under another tax system, with the wages and non-labor income of its year and scenario.
import { subtract } from "../formula/algebra.js";
import { bindFormula } from "../formula/bind.js";
import { HOUSEHOLD, input, inputsOf, merged } from "../formula/graph.js";
import { type Formula, withValues } from "../formula/scope.js";
import { suggest } from "../input/phrases.js";
import { faultAt, type Placed } from "../input/place.js";
import { vectorFunction } from "../kernel/evaluate.js";
import { frameColumn } from "../kernel/frame.js";
import { isColumn } from "../survey/columns.js";
import { columnValues, positionsWhere, rowsOf, valuesIn } from "../survey/sample.js";
import type { TaxInputs } from "../tax/tax-inputs.js";
import { bindTax } from "../tax/tax-rules.js";
import { NO_TAX, parameterValues, type TaxSystem, upratingOf } from "../tax/tax-system.js";
import type { Budget, RowInput } from "./budget.js";

const times = (values: Float64Array, factor: number): Float64Array =>
  factor === 1 ? values : values.map((value) => factor * value);

/**
 * A scenario's formula, whose values must exceed `above`. It sees columns, variables, tax parameters, and the survey's
 * `nonlabor_income` and `NAME.wage` uprated to the system's year.
 */
function bindScenarioFormula(
  system: TaxSystem,
  inputs: TaxInputs,
  { value, place }: Placed<Formula>,
  above: number,
): (surveyed: Budget) => Float64Array {
  const uprating = upratingOf(system);
  const income = input("nonlabor_income", HOUSEHOLD);
  const wages = inputs.workers.map(({ name }) => input(`${name}.wage`, HOUSEHOLD));
  const own = [income, ...wages];
  const scope = withValues(inputs.scope, [
    ...own.map((node) => [node.name, node] as const),
    ...parameterValues(system),
  ]);
  const formula = bindFormula(value, place, scope);
  const used = inputsOf(formula);
  if (!used.every((node) => own.includes(node) || isColumn(node))) {
    throw faultAt(place, "This cannot depend on the hours that a worker chooses. Use the survey's own columns.");
  }
  const compute = vectorFunction([formula]);
  return ({ sample, workers, nonlaborIncome }) => {
    const values = columnValues(used, sample.rows).set(income, times(nonlaborIncome, uprating.nonlabor_income));
    for (const [w, wage] of wages.entries()) values.set(wage, times(workers[w].wages, uprating.wages));
    const [result] = compute({ households: sample.households, values });
    const bad = positionsWhere(result.length, (i) => !(result[i] > above && result[i] < Infinity));
    if (bad.length === 0) return result;
    throw faultAt(
      place,
      `This is undefined${above === 0 ? " or not above zero" : ""} for ${rowsOf(sample, bad)} of ${sample.name}. Guard it with if(...).`,
    );
  };
}

/** The households with the survey's own wages and non-labor income. */
function asSurveyed(budget: Budget): Budget {
  const { sample, inputs, isIncomeChanged } = budget;
  const nonlaborIncome = isIncomeChanged ? valuesIn(sample.rows, [inputs.surveyedIncome])[0] : budget.nonlaborIncome;
  return { ...budget, nonlaborIncome, isIncomeChanged: false, wageFactors: undefined };
}

/**
 * Binds a tax system once, and gives the function that puts any block of households under it. Uprating and scenarios
 * start from the survey's wages and incomes, even if the budget that is passed in is already under another system.
 */
export function bindSystem(system: TaxSystem, inputs: TaxInputs): (households: Budget) => Budget {
  const tax = bindTax(system, inputs);
  const uprating = upratingOf(system);
  const realWages = uprating.wages / uprating.prices;
  const names = inputs.workers.map((worker) => worker.name);
  const factors = new Map(
    [...(system.wageFactors ?? [])].map(([name, formula]) => {
      if (!names.includes(name)) throw faultAt(formula.place, `No worker is named "${name}". ${suggest(name, names)}`);
      return [name, bindScenarioFormula(system, inputs, formula, 0)];
    }),
  );
  const changed = names.filter((name) => realWages !== 1 || factors.has(name));
  const newIncome = system.nonlaborIncome && bindScenarioFormula(system, inputs, system.nonlaborIncome, -Infinity);

  return (households) => {
    const surveyed = asSurveyed(households);
    const factorOf = (name: string): Float64Array =>
      times(factors.get(name)?.(surveyed) ?? new Float64Array(surveyed.sample.households).fill(1), realWages);
    const nonlaborIncome = newIncome
      ? newIncome(surveyed).map((income) => income / uprating.prices)
      : times(surveyed.nonlaborIncome, uprating.nonlabor_income / uprating.prices);
    return {
      ...surveyed,
      tax,
      nonlaborIncome,
      isIncomeChanged: nonlaborIncome !== surveyed.nonlaborIncome,
      wageFactors: changed.length > 0 ? Object.fromEntries(changed.map((name) => [name, factorOf(name)])) : undefined,
    };
  };
}

/** The households under a tax system as it is written, without balancing. For many blocks, use `bindSystem`. */
export function budgetUnder(households: Budget, system: TaxSystem): Budget {
  return bindSystem(system, households.inputs)(households);
}

/** The same wages, incomes and work costs, with no tax or benefit. */
export function withoutTax(budget: Budget): Budget {
  return { ...budget, tax: { ...bindTax(NO_TAX, budget.inputs), prices: budget.tax.prices } };
}

/** The budget with one worker's wage multiplied by `factor`, on top of any uprating or scenario. */
export function withWageFactor(budget: Budget, worker: string, factor: number): Budget {
  const before = budget.wageFactors?.[worker] ?? new Float64Array(budget.sample.households).fill(1);
  return { ...budget, wageFactors: { ...budget.wageFactors, [worker]: times(before, factor) } };
}

/** The budget in which non-labor income rises by a share of its size, so that those with losses get richer too. */
export function withHigherNonlaborIncome(budget: Budget, share: number): Budget {
  const nonlaborIncome = budget.nonlaborIncome.map((income) => income + share * Math.abs(income));
  return { ...budget, nonlaborIncome, isIncomeChanged: true };
}

/** Whether households have the same real wages and non-labor income under both, so that only the tax can differ. */
export function hasSameResources(baseline: Budget, budget: Budget): boolean {
  const isSame = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-14 * Math.abs(a);
  const factor = ({ wageFactors }: Budget, name: string, i: number): number => wageFactors?.[name]?.[i] ?? 1;
  return baseline.nonlaborIncome.every(
    (income, i) =>
      isSame(income, budget.nonlaborIncome[i]) &&
      baseline.workers.every(({ name }) => isSame(factor(baseline, name, i), factor(budget, name, i))),
  );
}

export function changesNothing(baseline: Budget, budget: Budget): boolean {
  if (!baseline.tax.formula || !budget.tax.formula) return false;
  const [before, after] = merged([baseline.tax.formula, budget.tax.formula]);
  return before === after && hasSameResources(baseline, budget);
}

/** The budget in which each household also gets an untaxed sum, in the survey's prices. It counts as a benefit. */
export function withUntaxedSum(budget: Budget, sums: Float64Array): Budget {
  const { tax, sample } = budget;
  const firstRow = sample.rows.reduce((a, b) => Math.min(a, b));
  const byRow = new Float64Array(sample.rows.reduce((a, b) => Math.max(a, b)) + 1 - firstRow);
  for (let i = 0; i < sums.length; i++) byRow[sample.rows[i] - firstRow] = sums[i];
  const sum: RowInput = { ...input("untaxed sum", HOUSEHOLD), firstRow, byRow };
  return {
    ...budget,
    tax: {
      ...tax,
      formula: tax.formula && subtract(tax.formula, sum),
      inputs: [...tax.inputs, sum],
      evaluate(frame, withRules): Float64Array[] {
        const results = tax.evaluate(frame, withRules);
        const [[netTax], own] = [results, frameColumn(frame, sum)];
        for (let i = 0; i < frame.households; i++) {
          for (let j = frame.starts[i]; j < frame.starts[i + 1]; j++) netTax[j] -= own[i];
        }
        return results;
      },
    },
  };
}
