// Totals for the whole population, with the weights as the survey gives them.
import { sum } from "../../numerics/statistics.js";
import { participationOf } from "../means.js";
import type { RegimeSums, RevenueSums } from "../measures/totals.js";

export interface RevenueTotals {
  readonly net_tax: number;
  /** Each rule that the baseline or the reform lists under `report`. A system that lacks the rule has 0. */
  readonly rules: Readonly<Record<string, number>>;
}

export interface RegimeTotals extends RevenueTotals {
  readonly earnings: number;
  readonly consumption: number;
  /** Of all workers, the fixed ones too. */
  readonly hours: number;
  readonly employed: number;
}

export interface TotalChange extends RegimeTotals {
  /** The change if everyone kept the baseline's job, and the rest. */
  readonly mechanical: RevenueTotals;
  readonly behavioral: RevenueTotals;
  readonly equivalent_variation: number;
}

export interface PopulationTotals {
  readonly households: number;
  /** Null unless the spec has a `household_size`. */
  readonly persons: number | null;
  /** The two parts of the change in net tax. */
  readonly mechanical_change: number;
  readonly behavioral_change: number;
  readonly baseline: RegimeTotals;
  readonly reform: RegimeTotals;
  readonly change: TotalChange;
}

const ruleIn = ({ rules }: RevenueSums, name: string): number => (Object.hasOwn(rules, name) ? rules[name] : 0);

export function totalsOf(
  before: RegimeSums,
  after: RegimeSums,
  unmoved: RevenueSums,
  variation: number,
): Pick<PopulationTotals, "baseline" | "reform" | "change"> {
  const names = [...new Set([...Object.keys(before.rules), ...Object.keys(after.rules)])];
  const revenue = (to: RevenueSums, from: RevenueSums = { netTax: 0, rules: {} }): RevenueTotals => ({
    net_tax: to.netTax - from.netTax,
    rules: Object.fromEntries(names.map((name) => [name, ruleIn(to, name) - ruleIn(from, name)])),
  });
  const [baseline, reform] = [before, after].map((sums): RegimeTotals => {
    const workers = Object.values(sums.workers);
    return {
      ...revenue(sums),
      earnings: sums.earnings,
      consumption: sums.consumption,
      hours: sum(workers.map(({ hours }) => hours)),
      employed: sum(workers.map((worker) => worker.households * participationOf(worker))),
    };
  });
  const change = {
    ...revenue(after, before),
    earnings: reform.earnings - baseline.earnings,
    consumption: reform.consumption - baseline.consumption,
    hours: reform.hours - baseline.hours,
    employed: reform.employed - baseline.employed,
    mechanical: revenue(unmoved, before),
    behavioral: revenue(after, unmoved),
    equivalent_variation: variation,
  };
  return { baseline, reform, change };
}
