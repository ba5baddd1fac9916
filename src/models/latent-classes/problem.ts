// The likelihood of latent classes, L = Σ πₖ L(θₖ), from that of a model without them.
import type { Parameter } from "../../estimation/parameters.js";
import type { Problem } from "../../estimation/problem.js";
import { evenStarts, type Frame } from "../../kernel/frame.js";
import { formulaByType, likelihoodByType, mixtureOver } from "../../kernel/type-mixture.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { randomStream } from "../../numerics/random.js";
import { weightedMean } from "../../numerics/statistics.js";
import { using } from "../density.js";
import type { ModelProblem, ProblemContext } from "../model.js";
import { diagnoseClasses } from "./diagnostics.js";
import { areExchangeable, type ClassSettings, reordered, startsAroundPooled } from "./parameters.js";
import { classShares } from "./shares.js";
import type { LatentClasses } from "./spec.js";

/** The model without classes. Its likelihood has one contribution for each person. */
export interface PooledModel {
  /** Its parameters, with whatever starts the model has found for them. */
  readonly parameters: readonly Parameter[];
  /** The caller closes its likelihood. */
  problemWith(parameters: readonly Parameter[]): Problem;
  /** The people's covariates of membership. */
  readonly people: Frame;
}

export type ClassProblem = Problem & Required<Pick<ModelProblem, "diagnose" | "classPosteriors">>;

/** More classes have more peaks. */
const defaultStartsFor = (count: number): number => (count === 1 ? 1 : Math.min(50, 10 * count));

/** The likelihood at any θ. It may treat as a constant only what is fixed at one value in all classes. */
export function classMixture(
  classes: LatentClasses,
  all: readonly Parameter[],
  { problemWith, people }: Omit<PooledModel, "parameters">,
): Omit<ClassProblem, "diagnose"> & { logLikelihoodsByClass(theta: Vector): Float64Array[] } {
  const { within, nodes, positions, logShares } = classes;
  const { likelihood, design } = problemWith(
    within.map(({ name }, j) => {
      const first = all[positions[0][j]];
      return {
        ...first,
        name,
        fixed: positions.every((own) => all[own[j]].fixed && all[own[j]].start === first.start),
      };
    }),
  );
  const starts = evenStarts(people.households, 1);
  const components = positions.map((own, k) => ({
    starts,
    logWeights: formulaByType(logShares[k], nodes)(people),
    logLikelihoods: likelihoodByType(likelihood, own),
  }));
  const mixture = mixtureOver(components, design.weights, likelihood.close);
  return {
    parameters: all,
    likelihood: mixture,
    design,
    classPosteriors: mixture.posteriors,
    logLikelihoodsByClass: (theta) => components.map(({ logLikelihoods }) => logLikelihoods(theta).values.slice()),
  };
}

export function latentClassProblem(
  classes: LatentClasses,
  { within, all }: ClassSettings,
  pooled: PooledModel,
  { seed, keepsStarts }: ProblemContext,
): ClassProblem {
  const { count, varying, positions, terms } = classes;
  const randomStart =
    keepsStarts || all.every(({ fixed }) => fixed)
      ? undefined
      : using(pooled.problemWith(pooled.parameters), (problem) => startsAroundPooled(classes, all, problem));
  const drawn = randomStart?.(randomStream(seed, "start", 0), 0);
  const startedBySpec = positions.flatMap((own) =>
    varying.filter((j) => all[own[j]].start !== within[j].start).map((j) => own[j]),
  );
  const parameters = all.map((own, k) => (drawn && !startedBySpec.includes(k) ? { ...own, start: drawn[k] } : own));
  const { logLikelihoodsByClass, ...problem } = classMixture(classes, parameters, pooled);

  // Without covariates everyone has the same shares.
  const ones = Float64Array.of(1);
  const [people, weights] =
    terms.length > 1
      ? [pooled.people, problem.design.weights]
      : [{ households: 1, values: new Map([[classes.covariates[0], ones]]) }, ones];
  const meanShares = (theta: Vector): number[] =>
    classShares(classes, people, theta).map((own) => weightedMean(own, weights));
  const isRenumbered = areExchangeable(classes, all);
  return {
    ...problem,
    defaultStarts: defaultStartsFor(count),
    randomStart,
    relabeling(reached: Vector): (theta: Vector) => Vector {
      const shares = meanShares(reached);
      const order = [...shares.keys()].sort((a, b) => (isRenumbered ? shares[b] - shares[a] : 0));
      return (theta) => reordered(classes, order, theta);
    },
    diagnose: (estimate) =>
      diagnoseClasses(classes, problem, estimate, {
        meanShares,
        isRenumbered,
        posteriors: problem.classPosteriors(estimate.theta),
        logLikelihoods: logLikelihoodsByClass(estimate.theta),
      }),
  };
}
