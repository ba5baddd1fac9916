// A block of households at given parameters, with the quadrature over their wages and hours.
import type { Budget } from "../../budget/budget.js";
import { lazy } from "../../numerics/memoize.js";
import { gaussHermite, gaussLegendre, type QuadratureRule } from "../../numerics/quadrature.js";
import type { Resolution, WageSetting } from "../behavior.js";
import type { DagsvikSample } from "./bound-spec.js";
import { type WageTasteDistribution, wageSteepness, wageTasteDistribution } from "./distribution.js";
import { Envelope } from "./envelope.js";
import { hoursGrid, Line } from "./line.js";
import { lineBuilder, mayJump } from "./line-builders.js";
import type { NamedParameters } from "./parameters.js";
import { type TasteDistribution, truncatedTastes } from "./tastes.js";
import { type BoxCoxPreferences, preferencesOf } from "./utility.js";

const ACCURACY = {
  fine: { cells: 64, hasKinks: true, tasteNodes: 12, wageNodes: { least: 12, most: 64, error: 1e-5 }, tolerance: 1e-7 },
  coarse: {
    cells: 16,
    hasKinks: false,
    tasteNodes: 6,
    wageNodes: { least: 4, most: 16, error: 1e-2 },
    tolerance: 1e-6,
  },
} as const;

/** Simulation spaces its hours as if workers spent this share of `max_hours` at work, whoever is in the block. */
const USUAL_SHARE = 0.18;

/** Near a jump in the budget the variation changes sharply with the taste, which takes so many times the nodes. */
const JUMP_FACTOR = 3;

const legendreRules: QuadratureRule[] = [];

function legendreRule(nodes: number): QuadratureRule {
  legendreRules[nodes] ??= gaussLegendre(nodes, 0, 1);
  return legendreRules[nodes];
}

/** A probability below this is left out. */
export const NEGLIGIBLE = 1e-12;

export interface SolvedLine {
  readonly line: Line;
  readonly envelope: Envelope;
}

/** A household at one node of its wage. */
export interface WageType {
  readonly node: number;
  readonly probability: number;
  readonly tastes: TasteDistribution;
}

/** The budget lines of a run of households at each node of the wage. `i` is a position in the block. */
export interface LinesByWage {
  /** Before the budget's factors. */
  wage(node: number, i: number): number;
  build(line: Line, node: number, i: number): void;
}

export interface DagsvikHouseholds {
  readonly sample: DagsvikSample;
  readonly preferences: BoxCoxPreferences;
  readonly distribution: WageTasteDistribution;
  readonly resolution: Resolution;
  readonly cells: number;
  /** In log κ, for the thresholds of compensated choices. */
  readonly tolerance: number;
  /** On (0, 1), for the equivalent variation between two budgets. */
  tasteRule(baseline: Budget, reform: Budget): QuadratureRule;
  /** For u, the standardized error of the log wage. */
  readonly wageRule: QuadratureRule;
  newSolvedLine(): SolvedLine;
  /** Household i's wages and tastes, when nothing is known of its job. */
  typesOf(i: number): WageType[];
  linesByWage(budget: Budget, from: number, to: number): LinesByWage;
}

/**
 * Hermite's rule integrates a probability such as Φ(a + ρu) with an error of about (ρ²/(1 + ρ²))ⁿ. The number of nodes
 * follows ρ at the `fitted` parameters, so that results are smooth in the others.
 */
export function dagsvikHouseholds(
  sample: DagsvikSample,
  named: NamedParameters<number>,
  fitted: NamedParameters<number>,
  resolution: Resolution,
  setting: WageSetting,
): DagsvikHouseholds {
  const { cells, hasKinks, tasteNodes, wageNodes, tolerance } = ACCURACY[resolution];
  const distribution = wageTasteDistribution(sample, named, setting);
  const { tastes, tasteSd, loading, wageSd } = distribution;
  const needed = Math.ceil(-Math.log(wageNodes.error) / Math.log1p(wageSteepness(fitted, setting) ** -2));
  const wageRule = gaussHermite(setting === "given" ? 1 : Math.min(wageNodes.most, Math.max(wageNodes.least, needed)));
  const preferences = preferencesOf(named, sample.maxHours);
  const grid = hoursGrid({ maxHours: sample.maxHours, usualHours: USUAL_SHARE * sample.maxHours }, cells);
  const newSolvedLine = (): SolvedLine => ({ line: new Line(preferences, grid, hasKinks), envelope: new Envelope() });
  const standard = truncatedTastes(0, 1);
  const likely = [...wageRule.weights.keys()].filter((node) => wageRule.weights[node] > NEGLIGIBLE);
  return {
    sample,
    preferences,
    distribution,
    resolution,
    cells,
    tolerance,
    tasteRule: (baseline, reform) =>
      legendreRule(mayJump(baseline) || mayJump(reform) ? JUMP_FACTOR * tasteNodes : tasteNodes),
    wageRule,
    newSolvedLine,
    typesOf: (i) =>
      likely.map((node) => {
        const mean = tastes[i] + loading * wageRule.nodes[node];
        const { sign, atLow, change } = standard;
        const [low, high] = [mean + tasteSd * standard.low, mean + tasteSd * standard.high];
        return {
          node,
          probability: wageRule.weights[node],
          tastes: { mean, sd: tasteSd, low, high, sign, atLow, change },
        };
      }),
    linesByWage(budget, from, to): LinesByWage {
      const medians = distribution.wages(budget).subarray(from, to);
      const wages = Array.from(wageRule.nodes, (u) => {
        const factor = Math.exp(wageSd * u);
        return medians.map((median) => median * factor);
      });
      const builders = wages.map((own) => lazy(() => lineBuilder(sample, budget, from, own, { grid, hasKinks })));
      return { wage: (node, i) => wages[node][i - from], build: (line, node, i) => builders[node]()(line, i - from) };
    },
  };
}
