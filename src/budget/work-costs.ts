import { bindFormula } from "../formula/bind.js";
import { apply, type Input, inputsOf, type Node } from "../formula/graph.js";
import type { Formula } from "../formula/scope.js";
import type { Place, Placed } from "../input/place.js";
import { vectorFunction } from "../kernel/evaluate.js";
import type { Frame } from "../kernel/frame.js";
import type { TaxInputs } from "../tax/tax-inputs.js";
import { incomeScope } from "../tax/tax-rules.js";

/** What a job costs the household, such as childcare, in the survey's prices. It is spent out of disposable income. */
export interface WorkCosts {
  readonly place: Place;
  readonly formula: Node;
  readonly inputs: readonly Input[];
  /** One value for each job. */
  evaluate(frame: Frame): Float64Array;
}

/** The formula sees the names that tax rules see. */
export function bindWorkCosts({ value, place }: Placed<Formula>, inputs: TaxInputs): WorkCosts {
  const formula = bindFormula(value, place, incomeScope(inputs));
  const compute = vectorFunction([apply("spread", formula)]);
  return { place, formula, inputs: inputsOf(formula), evaluate: (frame) => compute(frame)[0] };
}
