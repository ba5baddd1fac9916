// The benchmark without distortion: each household pays the head tax that leaves it its utility, and no other tax.
import type { Baseline } from "../baseline.js";
import type { Distribution } from "../distribution/distribution.js";
import { HISTOGRAMS, regimeDistributions } from "../measures/distributions.js";
import { lumpSumIncomes } from "../measures/drawn-outcomes.js";
import { regimeTotals } from "../measures/totals.js";
import { query } from "../pass/measure.js";
import { runPass } from "../pass/pass.js";
import { type Regime, regimeOf } from "../regime.js";
import type { DrawPlan } from "./taste-draws.js";

/** Means, and the inequality of hours and gross incomes, are sums. Disposable income needs draws, as the tax differs by draw. */
export async function lumpSumRegime(
  { simulator, totals: baseline }: Baseline,
  { households, count, seed }: DrawPlan,
  povertyLine: number,
): Promise<Regime> {
  const regime = { lumpSumFor: simulator.baseline };
  const task = "Simulating lump-sum taxes";
  const { totals, summed } = await runPass(
    simulator,
    { totals: query(regimeTotals, { regime }), summed: query(regimeDistributions, { regime, scope: "all" }) },
    { task },
  );
  const incomes = query(lumpSumIncomes, { count, seed, policy: simulator.baseline });
  const { drawn } = await runPass(simulator, { drawn: incomes }, { households, task });
  const distribution = (...names: readonly string[]): Distribution =>
    (names[0] === HISTOGRAMS.disposable || names[0] === HISTOGRAMS.children ? drawn : summed).distribution(...names);
  const found = regimeOf("Lump-sum taxes", totals.sums, distribution, povertyLine);
  const tax = (baseline.sums.headTax as number) / baseline.sums.households;
  return { ...found, net_tax: tax, consumption: found.gross_income - tax };
}
