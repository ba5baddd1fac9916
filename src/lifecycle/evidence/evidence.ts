import { sum, weightedMean } from "../../numerics/statistics.js";
import {
  type ElasticityKind,
  EVIDENCE_SOURCE,
  EXTENSIVE_ESTIMATES,
  type ExtensiveEstimate,
  OTHER_ESTIMATES,
  type OtherEstimate,
} from "./studies.js";

export interface PooledEstimate {
  readonly studies: number;
  /** Unweighted, as in the source. */
  readonly mean: number;
  /** From the spread of the estimates: s/√n. */
  readonly std_error: number;
  /** Over the studies that give a standard error. `between_sd` is the spread of the true elasticities. */
  readonly random_effects: { readonly mean: number; readonly std_error: number; readonly between_sd: number };
}

/** Elasticities of workers' hours, of employment, and of total hours, which is their sum. */
export interface ElasticitiesByMargin {
  readonly intensive: number;
  readonly extensive: number;
  readonly aggregate: number;
}

export interface Evidence {
  readonly source: string;
  readonly estimates: readonly ExtensiveEstimate[];
  readonly pooled: Readonly<Record<ElasticityKind | "all", PooledEstimate>>;
  readonly micro: Readonly<Record<ElasticityKind, ElasticitiesByMargin>>;
  readonly macro: Readonly<Record<ElasticityKind, ElasticitiesByMargin>>;
  readonly other_estimates: readonly OtherEstimate[];
}

function meanOf(estimates: readonly { readonly elasticity: number }[]): number {
  return sum(estimates.map(({ elasticity }) => elasticity)) / estimates.length;
}

/**
 * DerSimonian and Laird. With w = 1/se² and Q = Σ w (y - ȳ_w)², the variance between studies is
 * τ² = max(0, (Q - k + 1)/(Σw - Σw²/Σw)), and each study then weighs 1/(se² + τ²).
 */
function randomEffects(estimates: readonly ExtensiveEstimate[]): PooledEstimate["random_effects"] {
  const known = estimates.flatMap(({ elasticity, std_error }) => (std_error ? [[elasticity, std_error ** 2]] : []));
  const values = known.map(([value]) => value);
  const precisions = known.map(([, variance]) => 1 / variance);
  const centre = weightedMean(values, precisions);
  const q = sum(values.map((value, i) => precisions[i] * (value - centre) ** 2));
  const scale = sum(precisions) - weightedMean(precisions, precisions);
  const between = Math.max(0, (q - known.length + 1) / scale);
  const weights = known.map(([, variance]) => 1 / (variance + between));
  return { mean: weightedMean(values, weights), std_error: sum(weights) ** -0.5, between_sd: Math.sqrt(between) };
}

function pool(estimates: readonly ExtensiveEstimate[]): PooledEstimate {
  const n = estimates.length;
  const mean = meanOf(estimates);
  const variance = sum(estimates.map(({ elasticity }) => (elasticity - mean) ** 2)) / (n - 1);
  return { studies: n, mean, std_error: Math.sqrt(variance / n), random_effects: randomEffects(estimates) };
}

function extensiveOf(kind: ElasticityKind): ExtensiveEstimate[] {
  return EXTENSIVE_ESTIMATES.filter((estimate) => estimate.kind === kind);
}

function otherMean(kind: ElasticityKind, level: OtherEstimate["level"], margin: OtherEstimate["margin"]): number {
  return meanOf(OTHER_ESTIMATES.filter((e) => e.kind === kind && e.level === level && e.margin === margin));
}

function margins(intensive: number, extensive: number): ElasticitiesByMargin {
  return { intensive, extensive, aggregate: intensive + extensive };
}

/** What the micro evidence finds on each margin: Hicksian 0.33 and 0.25, Frisch 0.54 and 0.32. */
export function benchmarks(): Readonly<Record<ElasticityKind, ElasticitiesByMargin>> {
  const micro = (kind: ElasticityKind): ElasticitiesByMargin =>
    margins(otherMean(kind, "micro", "intensive"), meanOf(extensiveOf(kind)));
  return { hicksian: micro("hicksian"), frisch: micro("frisch") };
}

/** Fifteen quasi-experimental estimates of the extensive margin, their pooled means, and micro against macro. */
export function evidence(): Evidence {
  const micro = benchmarks();
  return {
    source: EVIDENCE_SOURCE,
    estimates: structuredClone(EXTENSIVE_ESTIMATES),
    pooled: {
      hicksian: pool(extensiveOf("hicksian")),
      frisch: pool(extensiveOf("frisch")),
      all: pool(EXTENSIVE_ESTIMATES),
    },
    micro,
    macro: {
      hicksian: margins(otherMean("hicksian", "macro", "intensive"), otherMean("hicksian", "macro", "extensive")),
      // Business-cycle models give only the sum: the extensive margin is what the micro intensive margin leaves.
      frisch: margins(micro.frisch.intensive, otherMean("frisch", "macro", "aggregate") - micro.frisch.intensive),
    },
    other_estimates: structuredClone(OTHER_ESTIMATES),
  };
}
