// Exact derivatives of choices and welfare with respect to the parameters, for the delta method.
import { add, divide, less, max, min, multiply, subtract } from "../../formula/algebra.js";
import { derivative, scoresOf } from "../../formula/derivative.js";
import { ALTERNATIVE, apply, constant, input, type Node, SCALAR, substitute } from "../../formula/graph.js";
import { vectorFunction } from "../../kernel/evaluate.js";
import { withInputs } from "../../kernel/frame.js";
import { memoize } from "../../numerics/memoize.js";
import type { BoundJobChoiceSpec } from "./bound-spec.js";
import { type Odds, oddsFrom, SHIFT } from "./odds.js";
import type { WeightedChoice } from "./type-shares.js";
import { type BudgetChange, denominatorFormulas, GAP_WIDTH, LOWEST_GAP } from "./welfare.js";

const [PROBABILITIES, GAPS, CONSUMPTION_AFTER] = ["probabilities", "gaps", "consumption after"].map((name) =>
  input(name, ALTERNATIVE),
);
const THRESHOLD = input("threshold", SCALAR);

const total = (node: Node): Node => apply("total", node);
/** A product in which a zero on the left wins over an undefined value on the right. */
const scale = (a: Node, b: Node): Node => apply("scale", a, b);

const probabilityProgram = memoize(({ logOdds, nodes }: BoundJobChoiceSpec) =>
  vectorFunction(
    nodes.map((node) => {
      const score = apply("spread", derivative(logOdds, node));
      const mean = divide(total(scale(PROBABILITIES, score)), total(PROBABILITIES));
      return scale(PROBABILITIES, subtract(score, mean));
    }),
  ),
);

/**
 * By parameter and then job: ∂pⱼ/∂θ = pⱼ (∂vⱼ/∂θ - Σ pₖ ∂vₖ/∂θ + ∂ log share/∂θ), with the sum over the jobs of j's type.
 * Where no share moves, ∂E[x]/∂θ is thus the covariance of x and ∂v/∂θ.
 */
export function probabilityDerivatives(
  { choice: { boundSpec, sets, parameters }, shareScores }: WeightedChoice,
  { consumption }: Odds,
  probabilities: Float64Array,
): Float64Array[] {
  const slopes = probabilityProgram(boundSpec)(
    withInputs(sets.frame, [
      ...parameters,
      [boundSpec.utility.consumption, consumption],
      [PROBABILITIES, probabilities],
    ]),
  );
  for (const [k, scores] of (shareScores?.() ?? []).entries()) {
    const own = slopes[k];
    for (let t = 0, j = 0; t < scores.length; t++) {
      for (const end = j + sets.size; j < end; j++) own[j] += probabilities[j] * scores[t];
    }
  }
  return slopes;
}

/** Adds figure · ∂ log share/∂θ to each type's derivatives, by parameter and figure, so that they sum as the figures do. */
export function withShareDerivatives(
  slopes: Float64Array[][],
  { shareScores }: WeightedChoice,
  figuresOf: () => readonly Float64Array[],
): Float64Array[][] {
  if (!shareScores) return slopes;
  const [scores, figures] = [shareScores(), figuresOf()];
  return slopes.map((own, k) => own.map((column, n) => column.map((slope, t) => slope + figures[n][t] * scores[k][t])));
}

/** The grid on which the expected variation is differentiated has so many pairs of steps. */
const PAIRS = 3;

/** The weight of each grid point in ∫ dk/D(k) up to a job's gap, by Simpson's parabolas. */
function simpsonWeights(): Node[] {
  const position = divide(multiply(PAIRS, subtract(GAPS, LOWEST_GAP)), max(GAP_WIDTH, Number.MIN_VALUE));
  const weights: Node[][] = Array.from({ length: 2 * PAIRS + 1 }, () => []);
  for (let p = 0; p < PAIRS; p++) {
    const x = min(1, max(0, subtract(position, p)));
    const [square, cube] = [multiply(x, x), multiply(x, x, x)];
    weights[2 * p].push(add(x, multiply(-1.5, square), multiply(2 / 3, cube)));
    weights[2 * p + 1].push(add(multiply(2, square), multiply(-4 / 3, cube)));
    weights[2 * p + 2].push(add(multiply(-0.5, square), multiply(2 / 3, cube)));
  }
  return weights.map((parts) => add(...parts));
}

/** The formulas of welfare.ts as graphs, differentiated in reverse mode. */
const welfareProgram = memoize(({ logOdds, nodes, utility: { consumption } }: BoundJobChoiceSpec) => {
  const after = oddsFrom(substitute([logOdds], new Map([[consumption, CONSUMPTION_AFTER]]))[0]);
  const weights = simpsonWeights();
  const terms = denominatorFormulas(logOdds, consumption, after, 2 * PAIRS).map((denominator, m) =>
    divide(total(scale(weights[m], after)), denominator),
  );
  const variation = multiply(divide(GAP_WIDTH, PAIRS), add(...terms));
  const higher = max(after, oddsFrom(logOdds));
  const shareWhere = (test: Node): Node => divide(total(scale(test, higher)), total(higher));
  const figures = [variation, shareWhere(less(THRESHOLD, GAPS)), shareWhere(less(GAPS, multiply(-1, THRESHOLD)))];
  return vectorFunction(figures.flatMap((figure) => scoresOf(figure, constant(1), nodes)));
});

/** By parameter: the derivatives of each type's expected variation, and of its probabilities of a gain and a loss. */
export function welfareDerivatives(change: BudgetChange, threshold: number): Float64Array[][] {
  const { choice, from, to, gaps, lowest, width } = change;
  const { boundSpec, sets, parameters } = choice;
  const columns = welfareProgram(boundSpec)(
    withInputs(sets.frame, [
      ...parameters,
      [boundSpec.utility.consumption, from.consumption],
      [CONSUMPTION_AFTER, to.consumption],
      [SHIFT, to.shift],
      [GAPS, gaps],
      [LOWEST_GAP, lowest],
      [GAP_WIDTH, width],
      [THRESHOLD, threshold],
    ]),
  );
  const count = boundSpec.nodes.length;
  // Where all gaps are the same, the exact derivatives are zero and the computed ones are rounding.
  for (const column of columns) for (let t = 0; t < width.length; t++) if (width[t] === 0) column[t] = 0;
  return boundSpec.nodes.map((_, k) => [0, 1, 2].map((figure) => columns[figure * count + k]));
}
