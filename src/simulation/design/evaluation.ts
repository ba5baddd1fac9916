// Social welfare and the headline figures of the reform at any values of its parameters.
import { InputError, MemoryError } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { sharedDoubles } from "../../parallel/threads.js";
import { gather } from "../../survey/sample.js";
import type { Baseline } from "../baseline.js";
import { householdOutcomes, householdVariations } from "../measures/by-household.js";
import { regimeDistributions } from "../measures/distributions.js";
import { regimeTotals } from "../measures/totals.js";
import { query } from "../pass/measure.js";
import { runPass, type View } from "../pass/pass.js";
import { positionsIn } from "../population/subsample.js";
import type { Balance } from "../reform/balance.js";
import { balanceIn } from "../reform/balanced-reform.js";
import { comparisonQueries, reformSumsOf } from "../reform/comparison.js";
import { headlineOf, smoothHeadlineOf } from "../reform/headline.js";
import { incomeIndicesOf, povertyLineOf } from "../regime.js";
import { checkCondition, type NamedFigures, namedFigures } from "./conditions.js";
import { type DesignProblem, systemAtPoint } from "./problem.js";
import { distanceIn } from "./search.js";
import { socialWelfare, type WelfareSpread, welfareSpread } from "./social-welfare.js";

/** Households' welfare under one tax system. */
export interface WelfareLevels {
  /** By criterion. NaN for a power mean if some welfare is not above zero. */
  readonly social: Vector;
  /** How many households' welfare is not above zero. */
  readonly notPositive: number;
}

export interface FeasibleTax extends WelfareLevels {
  readonly point: Vector;
  readonly balance?: Balance;
  /** Empty unless there are conditions. */
  readonly figures: NamedFigures;
}

/** The tax cannot be balanced or simulated. */
export interface InfeasibleTax {
  readonly point: Vector;
  readonly fault: string;
}

export interface TaxEvaluator {
  readonly before: WelfareLevels;
  /** Each point is computed once. */
  at(point: Vector): Promise<FeasibleTax | InfeasibleTax>;
  tried(): readonly (FeasibleTax | InfeasibleTax)[];
  /** At a feasible point, or without one under the baseline. */
  spreadAt(point?: Vector): Promise<WelfareSpread>;
}

export interface EvaluatorSettings {
  readonly view: View;
  readonly povertyLine?: number;
  /** Takes Gini and poverty from the income grid, on which they move smoothly with the estimates. */
  readonly isSmooth?: boolean;
  /** An evaluator of nearly the same problem, whose balancing values serve as first guesses. */
  readonly near?: TaxEvaluator;
  onEvaluation?(): void;
}

/** How closely revenue is held, as a share of mean gross income. */
const PRECISION = 1e-10;

export const isFeasibleTax = (tax: FeasibleTax | InfeasibleTax): tax is FeasibleTax => !("fault" in tax);

/** A household's welfare is its expected disposable income under the baseline plus its expected equivalent variation, over its scale. */
export async function openEvaluator(
  baseline: Baseline,
  problem: DesignProblem,
  { view, povertyLine, isSmooth, near, onEvaluation }: EvaluatorSettings,
): Promise<TaxEvaluator> {
  const { simulator } = baseline;
  const { population, gridUnit, baseline: from } = simulator;
  const { households = simulator.simulated } = view;
  const hasConditions = problem.conditions.length > 0;
  const isSharp = hasConditions && !isSmooth;

  const incomes = sharedDoubles(population.weights.length);
  const first = await runPass(
    simulator,
    {
      totals: query(regimeTotals, { regime: from, gridUnit: hasConditions ? gridUnit : undefined }),
      incomes: query(householdOutcomes, { regime: from, into: { consumption: incomes } }),
      distributions: isSharp ? query(regimeDistributions, { regime: from, scope: "incomes" }) : undefined,
    },
    view,
  );
  const before = first.totals.sums;
  const line = povertyLine ?? (first.distributions && povertyLineOf(first.distributions.distribution));

  const positions = positionsIn(households, 0, households.weights.length).filter((_, i) => households.weights[i] > 0);
  const weights = households.weights
    .filter((weight) => weight > 0)
    .map((weight, i) => weight * (population.sizes?.[positions[i]] ?? 1));
  const welfareOf = (gains?: Float64Array): Float64Array =>
    gather(incomes, positions).map(
      (income, i) => (income + (gains?.[positions[i]] ?? 0)) / (population.scales?.[positions[i]] ?? 1),
    );
  const levelsOf = (welfare: Float64Array): WelfareLevels => ({
    social: problem.criteria.map((criterion) => socialWelfare(welfare, weights, criterion)),
    notPositive: welfare.reduce((total, own) => total + Number(!(own > 0)), 0),
  });

  const known = new Map<string, FeasibleTax | InfeasibleTax>();
  function guessAt(point: Vector): Balance | undefined {
    const solved = [...known.values(), ...(near?.tried() ?? [])].filter(isFeasibleTax);
    const distances = solved.map((own) => distanceIn(problem.bounds, own.point, point));
    return solved[distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity))]?.balance;
  }

  async function simulate(point: Vector): Promise<{ tax: FeasibleTax; welfare: Float64Array }> {
    const target = { before, precision: PRECISION, guess: guessAt(point) };
    const { policy, balance } = await balanceIn(simulator, view, systemAtPoint(problem, point), target);
    const gains = sharedDoubles(incomes.length);
    const variations = query(householdVariations, { from, to: policy, into: gains });
    let figures: NamedFigures = new Map();
    if (hasConditions) {
      const distributions = isSharp ? query(regimeDistributions, { regime: policy, scope: "incomes" }) : undefined;
      const answers = await runPass(
        simulator,
        { variations, distributions, ...comparisonQueries(baseline, policy) },
        view,
      );
      const found = reformSumsOf(before, answers, balance?.at);
      // What the balancing leaves over must not decide a condition on revenue.
      const sums = balance ? { ...found, after: { ...found.after, netTax: before.netTax } } : found;
      const [indicesBefore, indicesAfter] = [first, answers].map(
        (own) => own.distributions && incomeIndicesOf(own.distributions.distribution, line as number),
      );
      figures = namedFigures(
        indicesBefore && indicesAfter
          ? headlineOf(sums, [indicesBefore, indicesAfter])
          : smoothHeadlineOf(sums, gridUnit, povertyLine),
      );
    } else await runPass(simulator, { variations }, view);
    const welfare = welfareOf(gains);
    return { tax: { point, balance, figures, ...levelsOf(welfare) }, welfare };
  }

  async function attempt(point: Vector): Promise<FeasibleTax | InfeasibleTax> {
    try {
      return (await simulate(point)).tax;
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof MemoryError) throw error;
      return { point, fault: error.faults[0] };
    }
  }

  return {
    before: levelsOf(welfareOf()),
    async at(point): Promise<FeasibleTax | InfeasibleTax> {
      const key = point.join();
      const found = known.get(key);
      if (found) return found;
      const tax = await attempt(point);
      if (isFeasibleTax(tax)) for (const condition of problem.conditions) checkCondition(condition, tax.figures);
      known.set(key, tax);
      onEvaluation?.();
      return tax;
    },
    tried: () => [...known.values()],
    spreadAt: async (point) => welfareSpread(point ? (await simulate(point)).welfare : welfareOf(), weights),
  };
}

/** Refuses a baseline against which no gain can be measured. */
export function requireBaselineWelfare({ social, notPositive }: WelfareLevels): void {
  if (social.some(Number.isNaN)) {
    throw new InputError(
      `${count(notPositive, "household has", "households have")} a disposable income of zero or less under the baseline, and such welfare has no power mean. Weigh by rank with --ranks gini or --ranks aaberge in place of --aversion.`,
    );
  }
  if (social.some((level) => level <= 0)) {
    throw new InputError(
      `Social welfare is not above zero under the baseline, so it has no gain in percent. ${count(notPositive, "household has", "households have")} no disposable income: check the spec's incomes.`,
    );
  }
}
