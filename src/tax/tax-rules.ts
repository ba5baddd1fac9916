import type { Budget } from "../budget/budget.js";
import type { Jobs } from "../budget/jobs.js";
import { add, subtract } from "../formula/algebra.js";
import { bindFormula, type Scope } from "../formula/bind.js";
import { ALTERNATIVE, apply, constant, type Input, input, inputsOf, type Node } from "../formula/graph.js";
import { tableValue, withDefinitions, withValues } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import type { Place } from "../input/place.js";
import { vectorFunction } from "../kernel/evaluate.js";
import { type Frame, withInputs } from "../kernel/frame.js";
import { CALCULATED_TAX } from "./calculators/calculator.js";
import type { TaxSystem } from "./tax-system.js";

/** A worker's hours and earnings vary by alternative, unless the worker is fixed. */
export interface WorkerInputs {
  readonly name: string;
  readonly fixed: boolean;
  readonly hours: Input;
  readonly earnings: Input;
}

/** What tax rules can see. */
export interface TaxInputs {
  readonly workers: readonly WorkerInputs[];
  readonly nonlaborIncome: Input;
  /** The spec's formula for it, which no scenario changes. */
  readonly surveyedIncome: Node;
  /** The survey's columns and the variables. */
  readonly scope: Scope;
}

/** A tax system, ready to be applied to a study's households. */
export interface Tax {
  readonly title: string;
  readonly place: Place;
  /** Net tax as a graph over `TaxInputs` and columns, where the system is written as rules alone. */
  readonly formula?: Node;
  /** What `netTax` reads from its frame, besides the `TaxInputs`. */
  readonly inputs: readonly Input[];
  /** Tax less benefits, for each of the jobs. */
  netTax(budget: Budget, jobs: Jobs, frame: Frame): Float64Array;
}

export function bindTax(system: TaxSystem, { workers, nonlaborIncome, scope: outer }: TaxInputs): Tax {
  const { calculator } = system;
  const calculated = input(CALCULATED_TAX, ALTERNATIVE);
  const incomes = withValues(outer, [
    ...(calculator ? [[CALCULATED_TAX, calculated] as const] : []),
    ["earnings", add(...workers.map((worker) => worker.earnings))],
    ["nonlabor_income", nonlaborIncome],
    ...workers.flatMap(({ hours, earnings }) => [hours, earnings].map((node) => [node.name, node] as const)),
  ]);
  const parameters = [...system.parameters].map(
    ([name, { value }]) => [name, typeof value === "number" ? constant(value) : tableValue(value)] as const,
  );
  const scope = withDefinitions(withValues(incomes, parameters), system.rules);
  mapAll([...system.rules], ([name, { place }]) => scope.find(name, place));
  // A survey's column named "benefits" is not the tax system's.
  const own = (name: string): Node => {
    const definition = system.rules.get(name) ?? system.parameters.get(name);
    return definition ? bindFormula(name, definition.place, scope) : constant(0);
  };
  const formula = subtract(own("tax"), own("benefits"));
  const compute = vectorFunction([apply("spread", formula)]);
  return {
    title: system.title,
    place: system.place,
    formula: calculator ? undefined : formula,
    inputs: inputsOf(formula),
    netTax: (budget, jobs, frame) =>
      compute(calculator ? withInputs(frame, [[calculated, calculator.netTax(budget, jobs, frame)]]) : frame)[0],
  };
}
