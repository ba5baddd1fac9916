// One tax parameter at several values: a Laffer curve.
import { InputError } from "../input/errors.js";
import { namedPlace } from "../input/place.js";
import type { BatchOptions } from "../parallel/batch.js";
import type { TaxFile } from "../tax/tax-file.js";
import { parameterValue, type TaxSystem, warningsOf, withParameter } from "../tax/tax-system.js";
import { type Baseline, simulateBaseline } from "./baseline.js";
import { type Estimate, estimated } from "./intervals/intervals.js";
import { errorsOf, type Uncertainty, usesDeltaMethod } from "./intervals/uncertainty.js";
import { type Means, meansOf } from "./means.js";
import { regimeTotals, revenueTotals } from "./measures/totals.js";
import { variationTotal } from "./measures/welfare.js";
import type { AnalysisOptions, CalibrationOption } from "./options.js";
import { query } from "./pass/measure.js";
import { type Answer, joinSlopes, runPass, runPasses, type View } from "./pass/pass.js";
import { type Policy, policyOf } from "./pass/policy.js";
import { balanceReform } from "./reform/balanced-reform.js";
import { checkSystem } from "./reform/checks.js";
import type { Coverage, Simulator } from "./simulator.js";

export interface SweepOptions extends AnalysisOptions, CalibrationOption, BatchOptions {
  /** The tax file whose parameter is swept, or its content. The default is the baseline. */
  readonly reform?: string | TaxFile;
  readonly parameter: string;
  readonly values: readonly number[];
}

/** The figures are null, and `fault` says why, where the tax cannot be simulated or balanced at the value. */
export interface SweepPoint {
  readonly value: number;
  readonly reform: Means | null;
  readonly balanced_at: number | null;
  /** Net revenue if nobody changed jobs. */
  readonly mechanical_net_tax: number | null;
  readonly equivalent_variation: number | null;
  readonly fault: string | null;
}

export interface Sweep extends Coverage {
  readonly title: string;
  readonly parameter: string;
  readonly balanced_by: string | null;
  readonly calibrated: boolean;
  readonly baseline: Means;
  readonly points: readonly (SweepPoint & { readonly net_tax: Estimate })[];
  /** Where revenue is highest. Null if that is at an end of the sweep, or if every point is balanced. */
  readonly peak: { readonly value: Estimate; readonly net_tax: Estimate } | null;
  readonly uncertainty: Uncertainty;
  readonly warnings: readonly string[];
}

const MOST_POINTS = 1000;

/** The system at one value. A parameter that is swept is no longer solved for. */
function systemAt(system: TaxSystem, parameter: string, value: number): TaxSystem {
  return {
    ...withParameter(system, parameter, value),
    balance: system.balance === parameter ? undefined : system.balance,
  };
}

/** A sweep whose options are found sound, with its baseline simulated. */
export interface OpenSweep {
  readonly baseline: Baseline;
  readonly system: TaxSystem;
  readonly parameter: string;
  /** Distinct, and in ascending order. */
  readonly values: readonly number[];
  readonly warnings: readonly string[];
}

export async function openSweep(simulator: Simulator, { parameter, values }: SweepOptions): Promise<OpenSweep> {
  const [system = simulator.baselineSystem] = simulator.reforms;
  parameterValue(system, parameter, namedPlace("--sweep"));
  if (values.length === 0 || values.length > MOST_POINTS || !values.every(Number.isFinite)) {
    throw new InputError(`A sweep takes from 1 to ${MOST_POINTS} numbers. Give them as in --sweep rate=0:0.8:17.`);
  }
  const warnings = [...new Set([simulator.baselineSystem, system])].flatMap((own) => checkSystem(simulator, own));
  const baseline = await simulateBaseline(simulator, {});
  return { baseline, system, parameter, values: [...new Set(values)].sort((a, b) => a - b), warnings };
}

/** The n-th point, which rests on no other. */
export async function sweepPoint({ baseline, system, parameter, values }: OpenSweep, n: number): Promise<SweepPoint> {
  const { simulator, totals } = baseline;
  const value = values[n];
  try {
    const swept = systemAt(system, parameter, value);
    // Rates in percent are refused here as in any reform.
    checkSystem(simulator, swept);
    const { policy, balance } = await balanceReform(baseline, swept);
    const { after, unmoved, variation } = await runPass(simulator, {
      after: query(regimeTotals, { regime: policy }),
      unmoved: query(revenueTotals, { policy, chosenUnder: simulator.baseline }),
      // In fine resolution welfare would take most of a sweep's time.
      variation: query(variationTotal, { from: simulator.baseline, to: policy }, { resolution: "coarse" }),
    });
    return {
      value,
      reform: meansOf(after.sums),
      balanced_at: balance?.at ?? null,
      mechanical_net_tax: unmoved.sums.netTax / totals.sums.households,
      equivalent_variation: variation.sums / totals.sums.households,
      fault: null,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const blank = { reform: null, balanced_at: null, mechanical_net_tax: null, equivalent_variation: null };
    return { value, ...blank, fault: error.faults[0] };
  }
}

interface Curve {
  readonly revenues: readonly (number | null)[];
  readonly peak: { readonly value: number | null; readonly net_tax: number | null };
}

/** The peak is the top of the parabola through the highest point and its two neighbours. */
function curveOf(values: readonly number[], revenues: readonly (number | null)[]): Curve {
  const top = revenues.indexOf(Math.max(...revenues.map((revenue) => revenue ?? -Infinity)));
  const [a, b, c] = [top - 1, top, top + 1].map((n) => ({ x: values[n], y: revenues[n] ?? Number.NaN }));
  const slope = (b.y - a.y) / (b.x - a.x);
  const bend = ((c.y - b.y) / (c.x - b.x) - slope) / (c.x - a.x);
  if (!(bend < 0 && c.y < b.y)) return { revenues, peak: { value: null, net_tax: null } };
  const value = (a.x + b.x - slope / bend) / 2;
  return { revenues, peak: { value, net_tax: a.y + (value - a.x) * (slope + bend * (value - b.x)) } };
}

/** A thread keeps only so many tax systems bound at once. */
const POLICIES_A_PASS = 32;

async function revenuesUnder(
  simulator: Simulator,
  policies: readonly Policy[],
  view: View,
  slopes?: "only",
): Promise<Answer<{ readonly netTax: number }>[]> {
  const answers: Answer<{ readonly netTax: number }>[] = [];
  for (let from = 0; from < policies.length; from += POLICIES_A_PASS) {
    const some = policies.slice(from, from + POLICIES_A_PASS);
    const queries = some.map((policy) => ({ own: query(revenueTotals, { policy }, { slopes }) }));
    answers.push(...(await runPasses(simulator, queries, view)).map(({ own }) => own));
  }
  return answers;
}

/** Joins the points, and gives revenue its intervals. */
export async function joinSweep(open: OpenSweep, points: readonly SweepPoint[], intervals?: number): Promise<Sweep> {
  const { baseline, system, parameter, values } = open;
  const { simulator, totals } = baseline;
  const faults = points
    .filter(({ fault }) => fault !== null)
    .map(({ value, fault }) => `At ${parameter} = ${value}: ${fault}`);
  if (faults.length === points.length) throw new InputError(faults[0]);
  const balancedBy = systemAt(system, parameter, 0).balance;
  const sound = points.filter(({ reform }) => reform);
  // A balanced point raises what the baseline does.
  const policies = balancedBy
    ? [simulator.baseline]
    : sound.map(({ value }) => policyOf(systemAt(system, parameter, value)));
  const meanRevenues = (all: readonly { readonly netTax: number }[]): number[] =>
    sound.map((_, n) => all[balancedBy ? 0 : n].netTax / totals.sums.households);
  const derived = usesDeltaMethod(simulator, intervals)
    ? (await revenuesUnder(simulator, policies, { task: "Computing intervals" }, "only")).map(({ slopes }) => slopes)
    : [];
  const analysis = {
    sums: sound.map(({ reform }) => reform?.net_tax as number),
    slopes: joinSlopes(derived, (along) => meanRevenues(derived.map(along))),
    figuresOf: (revenues: number[]) =>
      curveOf(
        values,
        points.map((point) => revenues[sound.indexOf(point)] ?? null),
      ),
    sumsIn: async (view: View) =>
      meanRevenues((await revenuesUnder(simulator, policies, view)).map(({ sums }) => sums)),
  };
  const errors = await errorsOf(baseline, analysis, intervals);
  const { revenues, peak } = estimated(analysis.figuresOf(analysis.sums), errors);
  return {
    ...simulator.coverage,
    title: system.title,
    parameter,
    balanced_by: balancedBy ?? null,
    calibrated: simulator.calibrate,
    baseline: meansOf(totals.sums),
    points: points.map((point, n) => ({ ...point, net_tax: revenues[n] })),
    peak: balancedBy || peak.value.estimate === null ? null : peak,
    uncertainty: errors.uncertainty,
    warnings: [
      ...new Set([...baseline.warnings, ...warningsOf(system), ...open.warnings, ...faults, ...errors.warnings]),
    ],
  };
}
