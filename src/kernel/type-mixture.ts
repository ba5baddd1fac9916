// Finite mixtures. A household is of one of several types, which the survey does not show: a latent class, or a node
// of the integral over an unknown wage. With weights πₜ that may depend on the parameters,
//
//     L = Σ πₜ Lₜ          ∂ log L = Σ (πₜ Lₜ / L) (∂ log πₜ + ∂ log Lₜ)
import { scoresOf } from "../formula/derivative.js";
import { constant, inputsOf, type Node } from "../formula/graph.js";
import type { Vector } from "../numerics/linear-algebra.js";
import { reusingVectorFunction } from "./evaluate.js";
import { type Frame, withInputs } from "./frame.js";
import { type Contributions, type Likelihood, likelihoodFrom } from "./likelihood.js";

/** A value for each type, and its derivatives with respect to the parameters at some positions in θ. */
export interface TypeValues {
  readonly values: Float64Array;
  readonly scores: readonly (readonly [position: number, Float64Array])[];
}

/** The arrays are overwritten by the next call. */
export type TypeFunction = (theta: Vector) => TypeValues;

/** Some of the types of every household. */
export interface MixtureComponent {
  /** Household i has the types from starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array;
  readonly logWeights: TypeFunction;
  readonly logLikelihoods: TypeFunction;
}

export interface Mixture extends Likelihood {
  /** By component and then household: its posterior probability. */
  posteriors(theta: Vector): Float64Array[];
}

/** A likelihood with one contribution for each type, whose own parameters lie at `positions` in θ. */
export function likelihoodByType(
  likelihood: Pick<Likelihood, "contributions">,
  positions: readonly number[],
): TypeFunction {
  return (theta) => {
    const { values, scores } = likelihood.contributions(positions.map((k) => theta[k]));
    return { values, scores: positions.map((k, own) => [k, scores[own]] as const) };
  };
}

/** Compiles a formula and its derivatives, for frames in which each type counts as a household. `nodes` stand for θ. */
export function formulaByType(formula: Node, nodes: readonly Node[]): (types: Frame) => TypeFunction {
  const inputs = new Set<Node>(inputsOf(formula));
  const used = nodes.filter((node) => inputs.has(node));
  const positions = used.map((node) => nodes.indexOf(node));
  const compute = reusingVectorFunction([formula, ...scoresOf(formula, constant(1), used)]);
  return (types) => (theta) => {
    const parameters = used.map((node, n) => [node, theta[positions[n]]] as const);
    const [values, ...scores] = compute(withInputs(types, parameters));
    return { values, scores: positions.map((k, n) => [k, scores[n]] as const) };
  };
}

/** Gives log Σ πₜ Lₜ over one component's types, and its scores, by household. A type whose likelihood is undefined has none. */
function sumOverTypes({ starts, logWeights, logLikelihoods }: MixtureComponent): TypeFunction {
  const households = starts.length - 1;
  const values = new Float64Array(households);
  const posterior = new Float64Array(starts[households]);
  const columns: Float64Array[] = [];
  return (theta) => {
    const [prior, own] = [logWeights(theta), logLikelihoods(theta)];
    for (let i = 0; i < households; i++) {
      let largest = -Infinity;
      let total = 0;
      for (let t = starts[i]; t < starts[i + 1]; t++) {
        posterior[t] = prior.values[t] + own.values[t];
        if (posterior[t] > largest) largest = posterior[t];
      }
      for (let t = starts[i]; t < starts[i + 1]; t++) {
        posterior[t] = Math.exp(posterior[t] - largest) || 0;
        total += posterior[t];
      }
      for (let t = starts[i]; t < starts[i + 1]; t++) posterior[t] /= total;
      values[i] = largest + Math.log(total);
    }
    const scores = [...prior.scores, ...own.scores].map(([position, byType], n) => {
      columns[n] ??= new Float64Array(households);
      const column = columns[n];
      for (let i = 0; i < households; i++) {
        let score = 0;
        for (let t = starts[i]; t < starts[i + 1]; t++) if (posterior[t] > 0) score += posterior[t] * byType[t];
        column[i] = score;
      }
      return [position, column] as const;
    });
    return { values, scores };
  };
}

/** `close` frees the components' likelihoods. They may be one and the same, at different positions in θ. */
export function mixtureOver(
  components: readonly MixtureComponent[],
  weights: Float64Array,
  close: () => void,
): Mixture {
  const households = weights.length;
  const sums = components.map(sumOverTypes);
  const values = new Float64Array(households);
  const posteriors = components.map(() => new Float64Array(households));
  const scores: Float64Array[] = [];

  function contributions(theta: Vector): Contributions {
    const parts = sums.map((sum) => sum(theta));
    for (let i = 0; i < households; i++) {
      let largest = -Infinity;
      let total = 0;
      for (const part of parts) if (part.values[i] > largest) largest = part.values[i];
      for (let c = 0; c < parts.length; c++) {
        posteriors[c][i] = Math.exp(parts[c].values[i] - largest) || 0;
        total += posteriors[c][i];
      }
      for (const posterior of posteriors) posterior[i] /= total;
      values[i] = largest + Math.log(total);
    }
    for (const k of theta.keys()) scores[k] = scores[k]?.fill(0) ?? new Float64Array(households);
    for (const [c, posterior] of posteriors.entries()) {
      for (const [position, column] of parts[c].scores) {
        const total = scores[position];
        for (let i = 0; i < households; i++) if (posterior[i] > 0) total[i] += posterior[i] * column[i];
      }
    }
    return { values, scores };
  }

  return {
    ...likelihoodFrom(contributions, weights, close),
    posteriors(theta: Vector): Float64Array[] {
      contributions(theta);
      return posteriors.map((posterior) => posterior.slice());
    },
  };
}
