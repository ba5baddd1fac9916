// Why a best tax should not be taken as it stands.
import { RATE_KINDS } from "../measures/tax-rates.js";
import type { BestTax } from "./best-tax.js";

/** A greater share of workers outside the data's rates gets a warning. The data's own tax leaves up to 2% there. */
const FAR_OUTSIDE = 0.05;

const short = (value: number): number => Number(value.toPrecision(3));
const inPercent = (share: number): string => `${Math.round(100 * share) + 0}%`;

/** By parameter. */
export interface ParameterFindings {
  readonly isBlocked: readonly boolean[];
  readonly isRegular: readonly boolean[];
}

function parameterWarnings(
  { parameters, uncertainty }: BestTax,
  { isBlocked, isRegular }: ParameterFindings,
): string[] {
  return Object.entries(parameters).flatMap(([name, { estimate, bounds, on_bound, near_best }], k) => {
    if (on_bound)
      return `The best ${name} is its ${on_bound} bound, ${estimate}, so it is no optimum: welfare may rise beyond it. Widen the bounds, unless that is a limit that you mean.`;
    if (isBlocked[k])
      return `The best ${name}, ${short(estimate as number)}, lies beside values at which the tax cannot be balanced or simulated, so it is no optimum, and the search may have stopped short along that edge.`;
    if (near_best[0] === bounds[0] && near_best[1] === bounds[1])
      return `Every ${name} within its bounds comes within a tenth of the best gain, so its best value says little.`;
    return uncertainty.method && !isRegular[k]
      ? `The best ${name} has no interval, because social welfare is too flat or too uneven around it.`
      : [];
  });
}

function rateWarnings({ tax_rates }: BestTax): string[] {
  const findings = RATE_KINDS.flatMap((kind) => {
    if (!tax_rates || tax_rates[kind].share_outside <= FAR_OUTSIDE) return [];
    const { data, share_outside, mean_distance } = tax_rates[kind];
    return `${inPercent(share_outside)} of workers get a ${kind} rate outside the ${inPercent(data.p1)} to ${inPercent(data.p99)} of the data, by ${(100 * mean_distance).toFixed(1)} points on average`;
  });
  if (findings.length === 0) return [];
  return [
    `Under the best tax ${findings.join(", and ")}. Their response rests on the form of utility, and the intervals do not allow for that.`,
  ];
}

export function bestTaxWarnings(tax: BestTax, findings: ParameterFindings): string[] {
  const { search, social_welfare } = tax;
  const peaks = search.other_peaks.map(({ values, gain_percent }) => {
    const where = Object.entries(values).map(([name, value]) => `${name} = ${short(value)}`);
    return `Social welfare has another peak, with a gain of ${short(gain_percent)}% at ${where.join(", ")}. There may be more: raise --starts.`;
  });
  return [
    ...(search.converged
      ? []
      : ["The search was still climbing when it stopped. Narrow the bounds around the result, and search again."]),
    ...(social_welfare.gain_percent < -1e-4
      ? ["The baseline is better than every tax that was found within the bounds."]
      : []),
    ...parameterWarnings(tax, findings),
    ...peaks,
    ...rateWarnings(tax),
  ];
}
