// Solves a reform's `balance` parameter by passes over the households.
import { InputError } from "../../input/errors.js";
import { parameterValue, type TaxSystem, withParameter } from "../../tax/tax-system.js";
import type { Baseline } from "../baseline.js";
import type { OutcomeSums } from "../means.js";
import { regimeTotals, revenueTotals } from "../measures/totals.js";
import { query } from "../pass/measure.js";
import { type PassRunner, runPass, type View } from "../pass/pass.js";
import { type Policy, policyOf } from "../pass/policy.js";
import { type HouseholdSet, systematicSample } from "../population/subsample.js";
import { type Balance, solveBalance } from "./balance.js";

export interface BalancedReform {
  /** With the balancing parameter at its solved value. */
  readonly system: TaxSystem;
  readonly policy: Policy;
  readonly balance?: Balance;
}

export interface BalanceTarget {
  /** The baseline's, in the same view. */
  readonly before: OutcomeSums;
  /** How closely to balance, as a share of mean gross income. */
  readonly precision: number;
  readonly guess?: Balance;
}

/** The reform, balanced against the baseline's net revenue if it asks for that. */
export async function balanceIn(
  runner: PassRunner,
  view: View,
  system: TaxSystem,
  { before, precision, guess }: BalanceTarget,
): Promise<BalancedReform> {
  const name = system.balance;
  if (name === undefined) return { system, policy: policyOf(system) };
  const place = system.place.at("balance");
  // The last trial's policy is the answer, and threads still hold its budgets.
  const policies = new Map<number, Policy>();
  const at = (value: number): Policy =>
    policies.get(value) ?? (policies.set(value, policyOf(withParameter(system, name, value))).get(value) as Policy);
  const income = (Math.abs(before.consumption) + Math.abs(before.netTax)) / before.households;
  const problem = {
    name,
    place,
    start: parameterValue(system, name, place),
    tolerance: precision * income,
    jump: 1e-4 * income,
    async surplus(value: number): Promise<number> {
      const { revenue } = await runPass(runner, { revenue: query(revenueTotals, { policy: at(value) }) }, view);
      return (revenue.sums.netTax - before.netTax) / before.households;
    },
    async direction(value: number): Promise<number> {
      const [chosenUnder, higher] = [at(value), at(value + (1e-3 * Math.abs(value) || 1e-3))];
      const { here, above } = await runPass(
        runner,
        {
          here: query(revenueTotals, { policy: chosenUnder }),
          above: query(revenueTotals, { policy: higher, chosenUnder }),
        },
        view,
      );
      return Math.sign(above.sums.netTax - here.sums.netTax);
    },
  };
  const balance = await solveBalance(problem, guess);
  return { system: withParameter(system, name, balance.at), policy: at(balance.at), balance };
}

/** A first guess is found on a fiftieth of the households, within these limits. */
const ROUGH = { share: 0.02, least: 500, most: 10_000 };

/** By the baseline's incomes, so that threads keep the blocks of one set. */
const roughSets = new WeakMap<Float64Array, HouseholdSet>();

async function roughBalance({ simulator, incomes }: Baseline, system: TaxSystem): Promise<Balance | undefined> {
  const { simulated, seed, baseline } = simulator;
  const size = Math.min(ROUGH.most, Math.max(ROUGH.least, Math.round(ROUGH.share * simulated.weights.length)));
  const households = roughSets.get(incomes) ?? systematicSample(simulated, size, incomes, seed);
  roughSets.set(incomes, households);
  const view = { households, resolution: "coarse" } as const;
  try {
    const { before } = await runPass(simulator, { before: query(regimeTotals, { regime: baseline }) }, view);
    return (await balanceIn(simulator, view, system, { before: before.sums, precision: 1e-7 })).balance;
  } catch (error) {
    // The precise search has the last word, and gives the message.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** `balanceIn` on all the simulated households, at the estimate. It takes few passes, from `guess` or from a rough solution. */
export async function balanceReform(baseline: Baseline, system: TaxSystem, guess?: Balance): Promise<BalancedReform> {
  const start = system.balance === undefined ? undefined : (guess ?? (await roughBalance(baseline, system)));
  const view = { task: `Balancing by ${system.balance}` };
  return balanceIn(baseline.simulator, view, system, { before: baseline.totals.sums, precision: 1e-10, guess: start });
}
