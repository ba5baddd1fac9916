// Budgets other than the baseline's.
import type { Budget } from "../budget/budget.js";
import { subtract } from "../formula/algebra.js";
import { bindFormula } from "../formula/bind.js";
import { constant, HOUSEHOLD, input, inputsOf, merged, type Node } from "../formula/graph.js";
import { type Formula, tableValue, withValues } from "../formula/scope.js";
import { suggest } from "../input/phrases.js";
import { faultAt, type Placed } from "../input/place.js";
import { type ColumnInput, isColumn } from "../survey/columns.js";
import { positionsWhere, rowsOf, type Sample, valuesIn } from "../survey/sample.js";
import { bindTax } from "../tax/tax-rules.js";
import type { TaxSystem } from "../tax/tax-system.js";

/** The households' values, in the form of a column of their survey. */
function asColumn(name: string, { rows }: Sample, byHousehold: Float64Array): ColumnInput {
  const values = new Float64Array(rows.reduce((last, row) => Math.max(last, row), 0) + 1);
  for (let i = 0; i < rows.length; i++) values[rows[i]] = byHousehold[i];
  return { ...input(name, HOUSEHOLD), values };
}

/** A scenario's formula sees columns, variables, tax parameters, and the baseline's `nonlabor_income` and `NAME.wage`. */
function scenarioValues(
  baseline: Budget,
  system: TaxSystem,
  { value, place }: Placed<Formula>,
  above: number,
): Float64Array {
  const { sample, workers, inputs } = baseline;
  const column = (name: string, values: Float64Array): [string, Node] => [name, asColumn(name, sample, values)];
  const scope = withValues(inputs.scope, [
    column("nonlabor_income", baseline.nonlaborIncome),
    ...workers.map((worker) => column(`${worker.name}.wage`, worker.wages)),
    ...[...system.parameters].map(
      ([name, own]) => [name, typeof own.value === "number" ? constant(own.value) : tableValue(own.value)] as const,
    ),
  ]);
  const node = bindFormula(value, place, scope);
  if (!inputsOf(node).every(isColumn)) {
    throw faultAt(place, "This cannot depend on the hours that a worker chooses. Use the survey's own columns.");
  }
  const [values] = valuesIn(sample.rows, [node]);
  const bad = positionsWhere(values.length, (i) => !(values[i] > above && values[i] < Infinity));
  if (bad.length === 0) return values;
  throw faultAt(
    place,
    `This is undefined${above === 0 ? " or not above zero" : ""} for ${rowsOf(sample, bad)} of ${sample.name}. Guard it with if(...).`,
  );
}

/** The baseline's households under a reform as it is written, without balancing. */
export function budgetUnder(baseline: Budget, system: TaxSystem): Budget {
  const names = baseline.workers.map((worker) => worker.name);
  const factors = [...(system.wageFactors ?? [])].map(([name, formula]) => {
    if (!names.includes(name)) throw faultAt(formula.place, `No worker is named "${name}". ${suggest(name, names)}`);
    return [name, scenarioValues(baseline, system, formula, 0)] as const;
  });
  return {
    ...baseline,
    tax: bindTax(system, baseline.inputs),
    ...(factors.length > 0 && { wageFactors: Object.fromEntries(factors) }),
    ...(system.nonlaborIncome && {
      nonlaborIncome: scenarioValues(baseline, system, system.nonlaborIncome, -Infinity),
    }),
  };
}

/** Whether households have the baseline's wages and non-labor income, so that only the tax can differ. */
export function hasSameResources(baseline: Budget, budget: Budget): boolean {
  return (
    Object.values(budget.wageFactors ?? {}).every((factors) => factors.every((factor) => factor === 1)) &&
    budget.nonlaborIncome.every((income, i) => income === baseline.nonlaborIncome[i])
  );
}

export function changesNothing(baseline: Budget, budget: Budget): boolean {
  if (!baseline.tax.formula || !budget.tax.formula) return false;
  const [before, after] = merged([baseline.tax.formula, budget.tax.formula]);
  return before === after && hasSameResources(baseline, budget);
}

/** The budget in which each household also gets an untaxed sum. */
export function withUntaxedSum(budget: Budget, sums: Float64Array): Budget {
  const { tax, sample } = budget;
  const column = asColumn("untaxed sum", sample, sums);
  return {
    ...budget,
    tax: {
      ...tax,
      formula: tax.formula && subtract(tax.formula, column),
      inputs: [...tax.inputs, column],
      netTax(taxed, jobs, frame): Float64Array {
        const netTax = tax.netTax(taxed, jobs, frame);
        const own = frame.values.get(column) as Float64Array;
        for (let i = 0; i < jobs.households; i++) {
          for (let j = jobs.starts[i]; j < jobs.starts[i + 1]; j++) netTax[j] -= own[i];
        }
        return netTax;
      },
    },
  };
}
