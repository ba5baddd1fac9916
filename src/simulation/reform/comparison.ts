// Reforms against the baseline: the sums behind their headline figures, and the errors of those.
import { InputError } from "../../input/errors.js";
import { Z_95 } from "../../numerics/normal.js";
import { withParameter } from "../../tax/tax-system.js";
import type { Baseline } from "../baseline.js";
import { type Errors, errorsOf } from "../intervals/uncertainty.js";
import { type RegimeSums, type RevenueSums, regimeTotals, revenueTotals } from "../measures/totals.js";
import { type WelfareSums, welfareTotals } from "../measures/welfare.js";
import type { ReformOptions } from "../options.js";
import { type Query, query } from "../pass/measure.js";
import { type Answers, joinSlopes, runPass, runPasses, type Slopes, type View } from "../pass/pass.js";
import { type Policy, policyOf } from "../pass/policy.js";
import { addSums } from "../pass/sums.js";
import { type BalancedReform, balanceIn } from "./balanced-reform.js";
import { type Headline, type ReformSums, smoothHeadlineOf } from "./headline.js";

export type ReformComparisonOptions = Pick<ReformOptions, "intervals" | "lumpSum" | "povertyLine">;

export type ComparisonQueries = {
  readonly after: Query<RegimeSums>;
  readonly unmoved: Query<RevenueSums>;
  readonly welfare: Query<WelfareSums>;
};

/** A gain or loss below a millionth of mean income is rounding. */
export function leastGain({ totals: { sums } }: Baseline): number {
  return (1e-6 * Math.abs(sums.consumption)) / sums.households;
}

export function comparisonQueries(
  baseline: Baseline,
  policy: Policy,
  lumpSum?: boolean,
  slopes?: boolean,
): ComparisonQueries {
  const { simulator, groupings } = baseline;
  const from = simulator.baseline;
  return {
    after: query(regimeTotals, { regime: policy, gridUnit: simulator.gridUnit, lumpSum }, { slopes }),
    unmoved: query(revenueTotals, { policy, chosenUnder: from }, { slopes }),
    welfare: query(welfareTotals, { from, to: policy, threshold: leastGain(baseline), groupings }, { slopes }),
  };
}

export function reformSumsOf(before: RegimeSums, answers: Answers<ComparisonQueries>, balancedAt?: number): ReformSums {
  return {
    before,
    after: answers.after.sums,
    unmoved: answers.unmoved.sums,
    welfare: answers.welfare.sums,
    balancedAt,
  };
}

/**
 * By the implicit function theorem the balancing value τ moves by dτ = (dR₀ - dR₁) / (∂R₁/∂τ), with R₀ and R₁ the
 * revenue of the baseline and of the reform. Every sum S then moves by a further dτ ∂S/∂τ.
 */
async function withMovingBalance(
  baseline: Baseline,
  { system, balance }: BalancedReform,
  slopes: Slopes<ReformSums>,
  lumpSum?: boolean,
): Promise<Slopes<ReformSums>> {
  if (!balance || slopes.byDirection.length === 0) return slopes;
  const { sums: before } = baseline.totals;
  const shortfalls = slopes.byDirection.map((own) => own.before.netTax - own.after.netTax);
  // About one standard error of τ, across which shares of winners, which move in steps, have a meaningful slope.
  const wanted = Math.hypot(...shortfalls) / Math.abs(before.households * balance.slope);
  const size = Math.abs(balance.at) || 0.01;
  const step = Math.min(0.05 * size, Math.max(wanted, 1e-6 * size));
  const at = (value: number): Policy => policyOf(withParameter(system, system.balance as string, value));
  const riseAcross = async (reach: number): Promise<ReformSums> => {
    const values = [balance.at - reach, balance.at + reach];
    const sides = await runPasses(
      baseline.simulator,
      values.map((value) => comparisonQueries(baseline, at(value), lumpSum)),
      { resolution: "coarse", task: "Computing intervals" },
    );
    const [below, above] = sides.map((answers, n) => reformSumsOf(before, answers, values[n]));
    return addSums(above, below, -1);
  };
  let rise = await riseAcross(step);
  // Where τ may well be zero, a share of it is too short a step to see all who pay it turn from losers into winners.
  const error = (2 * step * Math.hypot(...shortfalls)) / Math.abs(rise.after.netTax);
  if (error > step && error < Infinity && Math.abs(balance.at) < Z_95 * error) {
    rise = await riseAcross(error).catch((fault: unknown) => {
      if (fault instanceof InputError) return rise;
      throw fault;
    });
  }
  if (rise.after.netTax === 0) return { byDirection: [], fault: `revenue does not move with "${system.balance}".` };
  return { byDirection: slopes.byDirection.map((own, d) => addSums(own, rise, shortfalls[d] / rise.after.netTax)) };
}

export interface ComparedReform extends BalancedReform {
  readonly answers: Answers<ComparisonQueries>;
  readonly sums: ReformSums;
}

async function slopesOf(baseline: Baseline, reform: ComparedReform, lumpSum?: boolean): Promise<Slopes<ReformSums>> {
  const { after, unmoved, welfare } = reform.answers;
  const parts = [after.slopes, baseline.totals.slopes, unmoved.slopes, welfare.slopes];
  const atFixedTax = joinSlopes(parts, (along) => ({
    before: along(baseline.totals.slopes),
    after: along(after.slopes),
    unmoved: along(unmoved.slopes),
    welfare: along(welfare.slopes),
  }));
  return withMovingBalance(baseline, reform, atFixedTax, lumpSum);
}

/** The whole comparison again, balancing included. */
async function repeatIn(
  baseline: Baseline,
  view: View,
  reforms: readonly BalancedReform[],
  lumpSum?: boolean,
): Promise<ReformSums[]> {
  const { simulator } = baseline;
  const totals = query(regimeTotals, { regime: simulator.baseline, gridUnit: simulator.gridUnit, lumpSum });
  const { sums: before } = (await runPass(simulator, { totals }, view)).totals;
  const balanced: BalancedReform[] = [];
  for (const reform of reforms) {
    const target = { before, precision: 1e-7, guess: reform.balance };
    balanced.push(reform.balance ? await balanceIn(simulator, view, reform.system, target) : reform);
  }
  const queries = balanced.map(({ policy }) => comparisonQueries(baseline, policy, lumpSum));
  const answers = await runPasses(simulator, queries, view);
  return answers.map((own, r) => reformSumsOf(before, own, balanced[r].balance?.at));
}

/** The errors of every reform's headline. The baseline and the answers must have slopes if the delta method is used. */
export async function headlineErrors(
  baseline: Baseline,
  reforms: readonly ComparedReform[],
  { intervals, lumpSum, povertyLine }: ReformComparisonOptions,
): Promise<Errors<Headline[]>> {
  const byReform: Slopes<ReformSums>[] = [];
  for (const reform of reforms) byReform.push(await slopesOf(baseline, reform, lumpSum));
  const analysis = {
    sums: reforms.map(({ sums }) => sums),
    slopes: joinSlopes(byReform, (along) => byReform.map(along)),
    figuresOf: (all: ReformSums[]) =>
      all.map((sums) => smoothHeadlineOf(sums, baseline.simulator.gridUnit, povertyLine)),
    sumsIn(view: View, centre?: ReformSums[]): Promise<ReformSums[]> {
      const started = reforms.map(({ system, policy, balance }, r) => ({
        system,
        policy,
        balance: balance && { ...balance, at: centre?.[r].balancedAt ?? balance.at },
      }));
      return repeatIn(baseline, view, started, lumpSum);
    },
  };
  return errorsOf(baseline, analysis, intervals);
}
