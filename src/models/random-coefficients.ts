// Coefficients that differ between people in ways that the survey does not show. With z standard normal and Λ lower
// triangular, a normal coefficient is b + (Λz)ₖ, and a log-normal one is b · exp((Λz)ₖ). Either way b is the median.
import { z } from "zod";
import { freeParameter, type Parameter } from "../estimation/parameters.js";
import { type Problem, pointAt } from "../estimation/problem.js";
import { add, exp, multiply } from "../formula/algebra.js";
import { HOUSEHOLD, type Input, input, type Node, parameter, substitute } from "../formula/graph.js";
import { mapAll } from "../input/errors.js";
import { LIMITS } from "../input/limits.js";
import { count, suggest } from "../input/phrases.js";
import { faultAt, type Placed } from "../input/place.js";
import type { Vector } from "../numerics/linear-algebra.js";
import { derivedByClass } from "./latent-classes/diagnostics.js";
import type { LatentClasses } from "./latent-classes/spec.js";
import type { ModelDiagnostics } from "./model.js";
import type { CommonSpec } from "./spec.js";

const randomSchema = z.object({
  random: z
    .record(z.string(), z.enum(["normal", "log-normal"]))
    .optional()
    .describe("name: normal or log-normal, for each of utility's parameters that differs between people"),
  correlated: z
    .union([z.boolean(), z.array(z.string()).min(2)])
    .optional()
    .describe("true if all the random coefficients are correlated, or a list of those that are"),
  draws: z
    .int()
    .min(2)
    .max(LIMITS.haltonDraws)
    .optional()
    .describe("Halton draws of the random coefficients for each person (default 500 in logit, 100 in job-choice)"),
});

export const randomKeys = randomSchema.shape;

export interface RandomCoefficient {
  readonly name: string;
  readonly isLogNormal: boolean;
  readonly isCorrelated: boolean;
  /** Its row of Λ: a parameter for each shock that moves it. Its own shock comes last. */
  readonly loadings: readonly { readonly node: Input; readonly shock: Input }[];
}

export interface Tastes {
  readonly coefficients: readonly RandomCoefficient[];
  /** z: one for each coefficient, and none if there are no random coefficients. */
  readonly shocks: readonly Input[];
  /** The entries of Λ. They come last in θ. */
  readonly nodes: readonly Input[];
  readonly draws: number;
}

type RandomSpec = Placed<z.infer<typeof randomSchema> & Pick<CommonSpec, "parameters">>;

export function bindTastes({ value: spec, place }: RandomSpec, defaultDraws: number): Tastes {
  const names = Object.keys(spec.random ?? {});
  if (names.length === 0 && (spec.correlated || spec.draws !== undefined)) {
    const key = spec.correlated ? "correlated" : "draws";
    throw faultAt(place.at(key), `"${key}" is for random coefficients. List some under "random", or remove it.`);
  }
  if (spec.correlated === true && names.length === 1) {
    throw faultAt(place.at("correlated"), "One random coefficient has nothing to be correlated with. Remove this key.");
  }
  const together = spec.correlated === true ? names : spec.correlated || [];
  mapAll(together, (name, i) => {
    if (!names.includes(name))
      throw faultAt(place.at("correlated", i), `"${name}" is not listed under "random". ${suggest(name, names)}`);
    if (together.indexOf(name) < i) throw faultAt(place.at("correlated", i), `"${name}" is listed twice. Remove one.`);
  });

  const shocks = names.map((name) => input(`${name} shock`, HOUSEHOLD, true));
  const coefficients = names.map((name, k): RandomCoefficient => {
    const isLogNormal = spec.random?.[name] === "log-normal";
    const isCorrelated = together.includes(name);
    const loadings = isCorrelated
      ? names.flatMap((other, l) =>
          l <= k && together.includes(other)
            ? [{ node: parameter(`${name}:cholesky:${other}`), shock: shocks[l] }]
            : [],
        )
      : [{ node: parameter(spreadName({ name, isLogNormal })), shock: shocks[k] }];
    return { name, isLogNormal, isCorrelated, loadings };
  });
  mapAll(coefficients.map(ownLoading), ({ name }) => {
    const setting = spec.parameters?.[name];
    if ((typeof setting === "number" ? setting : setting?.start) !== 0) return;
    throw faultAt(
      place.at("parameters", name),
      `"${name}" cannot start at 0, where the likelihood is flat. Leave it out to have a start found, or write {fixed: 0}.`,
    );
  });
  const nodes = coefficients.flatMap(({ loadings }) => loadings.map(({ node }) => node));
  return { coefficients, shocks, nodes, draws: spec.draws ?? defaultDraws };
}

function spreadName({ name, isLogNormal }: Pick<RandomCoefficient, "name" | "isLogNormal">): string {
  return `${name}:${isLogNormal ? "log_sd" : "sd"}`;
}

export const ownLoading = ({ loadings }: RandomCoefficient): Input => loadings[loadings.length - 1].node;

/** Utility with each random one of its `parameters` replaced by the person's own coefficient. */
export function withTastes(
  utility: Placed<Node>,
  parameters: readonly Input[],
  { coefficients }: Tastes,
  { place }: RandomSpec,
): Placed<Node> {
  const names = parameters.map(({ name }) => name);
  const personal = mapAll(coefficients, ({ name, isLogNormal, loadings }): [Node, Node] => {
    const median = parameters[names.indexOf(name)];
    if (!median) throw faultAt(place.at("random", name), `Utility has no parameter "${name}". ${suggest(name, names)}`);
    const departure = add(...loadings.map(({ node, shock }) => multiply(node, shock)));
    return [median, isLogNormal ? multiply(median, exp(departure)) : add(median, departure)];
  });
  return { ...utility, value: substitute([utility.value], new Map(personal))[0] };
}

/** The start of a spread until `withFoundStarts` finds one. */
export const NO_START_YET = Number.MIN_VALUE;

/** Λ's entries. The sign of a shock means nothing, so the diagonal is kept from being negative. */
export function tasteParameters({ coefficients }: Tastes): Parameter[] {
  return coefficients.flatMap((own) =>
    own.loadings.map(({ node }) =>
      node === ownLoading(own) ? freeParameter(node.name, NO_START_YET, 0) : freeParameter(node.name),
    ),
  );
}

/** The moments that the parameters imply: s.d.s and correlations from Λ, and those of log-normal coefficients. */
function moments({ coefficients }: Tastes, nodes: readonly Input[]): NonNullable<ModelDiagnostics["derived"]> {
  const covariance = (a: RandomCoefficient, b: RandomCoefficient, theta: Vector): number =>
    a.loadings.reduce((sum, { node, shock }) => {
      const other = b.loadings.find((loading) => loading.shock === shock);
      return other ? sum + theta[nodes.indexOf(node)] * theta[nodes.indexOf(other.node)] : sum;
    }, 0);
  return coefficients.flatMap((own, k) => {
    const median = nodes.findIndex((node) => node.name === own.name);
    const variance = (theta: Vector): number => covariance(own, own, theta);
    const mean = (theta: Vector): number => theta[median] * Math.exp(variance(theta) / 2);
    const logNormal = [
      { name: `${own.name}:log_mean`, of: (theta: Vector) => Math.log(Math.abs(theta[median])) },
      { name: `${own.name}:mean`, of: mean },
      { name: `${own.name}:sd`, of: (theta: Vector) => Math.abs(mean(theta)) * Math.sqrt(Math.expm1(variance(theta))) },
    ];
    const partners = coefficients.slice(0, k).filter((other) => own.isCorrelated && other.isCorrelated);
    return [
      ...(own.isCorrelated ? [{ name: spreadName(own), of: (theta: Vector) => Math.sqrt(variance(theta)) }] : []),
      ...(own.isLogNormal ? logNormal : []),
      ...partners.map((other) => ({
        name: `${own.name}:correlation:${other.name}`,
        of: (theta: Vector) =>
          covariance(own, other, theta) / Math.sqrt(variance(theta) * covariance(other, other, theta)),
      })),
    ];
  });
}

/** Near zero a spread's slope is only simulation noise, which can hold a search on the bound below a higher maximum. */
function spuriousBoundFailures(
  { coefficients }: Tastes,
  nodes: readonly Input[],
  problem: Problem,
  theta: Vector,
): string[] {
  return coefficients.flatMap((own) => {
    const k = nodes.indexOf(ownLoading(own));
    const spread = problem.parameters[k];
    // A spread that differs by class is not among the nodes, and is tried from many starts anyway.
    if (!spread || spread.fixed || theta[k] > 0) return [];
    const here = pointAt(problem, theta).value;
    const higher = [1, 0.5, 0.25]
      .map((share) => share * spread.start)
      .find((value) => pointAt(problem, theta.with(k, value)).value > here + 0.01);
    return higher === undefined
      ? []
      : [
          `The search stopped with ${spread.name} at 0, but the likelihood is higher at ${Number(higher.toPrecision(2))}. Start it there, or try "starts: 10".`,
        ];
  });
}

/** With classes, `nodes` are the parameters of one. */
export function diagnoseTastes(
  tastes: Tastes,
  nodes: readonly Input[],
  problem: Problem,
  theta: Vector,
  classes?: LatentClasses,
): ModelDiagnostics {
  if (tastes.shocks.length === 0) return {};
  const derived = moments(tastes, nodes);
  return {
    derived: classes ? derivedByClass(classes, derived, theta) : derived,
    failures: spuriousBoundFailures(tastes, classes?.nodes ?? nodes, problem, theta),
    notes: [`Random coefficients are integrated out by ${count(tastes.draws, "Halton draw")} each.`],
  };
}
