// Turns a tax system's rules into formula graphs over a study's households.
import { add, divide, multiply, subtract } from "../formula/algebra.js";
import { bindFormula, type Scope } from "../formula/bind.js";
import { ALTERNATIVE, apply, constant, type Input, input, inputsOf, type Node, substitute } from "../formula/graph.js";
import { withDefinitions, withValues } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import { faultAt, type Place } from "../input/place.js";
import { type VectorFunction, vectorFunction } from "../kernel/evaluate.js";
import { type Frame, frameColumn, withInputs } from "../kernel/frame.js";
import { CALCULATED_TAX } from "./calculators/calculator.js";
import { moneyInputs, type TaxFrame, type TaxInputs } from "./tax-inputs.js";
import { parameterValues, type TaxSystem, upratingOf } from "./tax-system.js";

/**
 * A tax system, ready to be applied to a study's households. It takes and gives money in the survey's prices: with T
 * the law as it is written and p its price level, net tax on incomes y is T(p y) / p.
 */
export interface Tax {
  readonly title: string;
  readonly place: Place;
  /** The price level of the law's year over the survey's. */
  readonly prices: number;
  /** Net tax as a graph over `TaxInputs` and columns, where the system is written as rules alone. */
  readonly formula?: Node;
  /** The names of the rules that the tax file lists under `report`. */
  readonly reported: readonly string[];
  /** What `evaluate` reads from its frame, besides the `TaxInputs`. */
  readonly inputs: readonly Input[];
  /** Tax less benefits in each job, followed by the reported rules if they are asked for. */
  evaluate(frame: TaxFrame, withRules: boolean): Float64Array[];
}

/** The survey's names, with the workers' hours and the household's incomes before tax. */
export function incomeScope({ workers, nonlaborIncome, scope }: TaxInputs): Scope {
  return withValues(scope, [
    ["earnings", add(...workers.map((worker) => worker.earnings))],
    ["nonlabor_income", nonlaborIncome],
    ...workers.flatMap(({ hours, earnings }) => [hours, earnings].map((node) => [node.name, node] as const)),
  ]);
}

/** Compiles the formulas when they are first needed. */
function byJob(formulas: readonly Node[]): VectorFunction {
  let compute: VectorFunction | undefined;
  return (frame) => {
    compute ??= vectorFunction(formulas.map((node) => apply("spread", node)));
    return compute(frame);
  };
}

export function bindTax(system: TaxSystem, inputs: TaxInputs): Tax {
  const { calculator, report: reported = [] } = system;
  const { prices } = upratingOf(system);
  const calculated = input(CALCULATED_TAX, ALTERNATIVE);
  const given = [...(calculator ? [[CALCULATED_TAX, calculated] as const] : []), ...parameterValues(system)];
  const scope = withDefinitions(withValues(incomeScope(inputs), given), system.rules);
  mapAll([...system.rules], ([name, { place }]) => scope.find(name, place));
  // A survey's column named "benefits" is not the tax system's.
  const own = (name: string): Node => {
    const definition = system.rules.get(name) ?? system.parameters.get(name);
    return definition ? bindFormula(name, definition.place, scope) : constant(0);
  };
  const money = moneyInputs(inputs);
  const formulas = substitute(
    [subtract(own("tax"), own("benefits")), ...reported.map(own)],
    new Map(money.map((node) => [node, multiply(prices, node)])),
  ).map((node) => divide(node, prices));
  const [netTaxAlone, netTaxAndRules] = [byJob(formulas.slice(0, 1)), byJob(formulas)];

  function withCalculatedTax(frame: TaxFrame): Frame {
    if (!calculator) return frame;
    const uprated = money.map((node) => [node, frameColumn(frame, node).map((amount) => prices * amount)] as const);
    return withInputs(frame, [[calculated, calculator.netTax(inputs, { ...frame, ...withInputs(frame, uprated) })]]);
  }
  return {
    title: system.title,
    place: system.place,
    prices,
    formula: calculator ? undefined : formulas[0],
    reported,
    inputs: inputsOf(...formulas),
    evaluate: (frame, withRules) => (withRules ? netTaxAndRules : netTaxAlone)(withCalculatedTax(frame)),
  };
}

/** A spec's own system. It may be written in another year's prices, but cannot change what the survey's people earned. */
export function bindTaxInForce(system: TaxSystem, inputs: TaxInputs): Tax {
  const { prices, wages, nonlabor_income } = upratingOf(system);
  if (wages === prices && nonlabor_income === prices) return bindTax(system, inputs);
  throw faultAt(
    system.place.at("uprating"),
    "A spec's tax system is the one under which the survey's hours were chosen, so it cannot change real wages or incomes. Name the law of the survey's year in the spec, and give this file to --baseline or --reform.",
  );
}
