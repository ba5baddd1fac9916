// Why the likelihood of a named Box-Cox utility may have no maximum.
//
// As the power p of a(xᵖ - 1)/p goes to ±∞ and a to 0, the term becomes a constant on the job with the most or the
// least x. If the data call for such a constant more than for a curve, the likelihood rises along that path for ever.
import type { ModelEstimate } from "../../estimation/maximum-likelihood.js";
import { type Problem, pointAt } from "../../estimation/problem.js";
import type { Offers } from "./offers.js";

/** Once xᵖ varies over the offers by more than e to this power, the term is close to such a constant. */
const EXTREME_LOG_RATIO = 20;
/** The same for consumption, which varies by a factor of about ten. */
const EXTREME_CONSUMPTION_POWER = 10;

/** The causes of failure that are particular to Box-Cox utility, each with its remedy. */
export function boxCoxFailures(
  workers: readonly { readonly name: string; readonly offers: Offers }[],
  problem: Problem,
  { theta, verdict, logLikelihood }: ModelEstimate,
): string[] {
  const { parameters } = problem;
  const hasFailed = verdict !== "converged";
  const positionOf = (name: string): number => parameters.findIndex((parameter) => parameter.name === name);
  const isFree = (name: string): boolean => !parameters[positionOf(name)].fixed;
  const estimateOf = (name: string): number => theta[positionOf(name)];
  function isUnbounded(name: string): boolean {
    const { lower, upper } = parameters[positionOf(name)];
    return isFree(name) && !Number.isFinite(estimateOf(name) > 0 ? upper : lower);
  }
  const noMaximum = (name: string): string =>
    `The likelihood has no maximum: it keeps rising as ${name} goes to ${estimateOf(name) > 0 ? "" : "minus "}infinity (the search reached ${Number(estimateOf(name).toPrecision(3))}).`;

  /** A search can stop on this path where it is flat. Doubling p, with a xᵖ/p held at the extreme x, shows that. */
  function risesFurther(good: string, x: number): boolean {
    const factor = 2 / x ** estimateOf(`${good}_power`);
    const further = parameters.map(({ name }, k) =>
      name === `${good}_power`
        ? 2 * theta[k]
        : name === good || name.startsWith(`${good}:`)
          ? factor * theta[k]
          : theta[k],
    );
    return isFree(good) && pointAt(problem, further).value > logLikelihood - 1e-3;
  }

  const ofLeisure = workers.flatMap(({ name, offers: { points, edges, availability } }) => {
    const [good, power] = [`${name}_leisure`, `${name}_leisure_power`];
    const fix = `hold the power with "${power}: {fixed: -2}" under parameters`;
    if (hasFailed && points?.length === 2 && isFree(good) && isFree(power)) {
      return `With two points of hours, ${good} and ${power} cannot be told apart: both only set the odds of one point against the other. Add a third point, or ${fix}.`;
    }
    const [least, most, endowment] = [edges[0], edges[edges.length - 1], estimateOf("time_endowment")];
    const logRatio = Math.abs(estimateOf(power)) * Math.log((endowment - least) / (endowment - most));
    if (!isUnbounded(power) || !(logRatio > EXTREME_LOG_RATIO)) return [];
    const hours = estimateOf(power) > 0 ? least : most;
    if (!hasFailed && !risesFurther(good, (endowment - hours) / estimateOf(`${good}_scale`))) return [];
    const remedy =
      hours === 0 && !availability
        ? `Add "availability: []" to the offers, which gives not working a constant of its own, or ${fix}`
        : `To get an estimate, ${fix}. offers.peaks where hours are heaped, such as at full time, may also give it a maximum`;
    return `${noMaximum(power)} The leisure term then only shifts the odds of ${hours} hours: the observed hours of "${name}" are not spread as a smooth taste for leisure would spread them. ${remedy}.`;
  });
  const power = "consumption_power";
  const isExtreme = hasFailed && isUnbounded(power) && Math.abs(estimateOf(power)) > EXTREME_CONSUMPTION_POWER;
  const ofConsumption = `${noMaximum(power)} Consumption then matters to only a few extreme households. Check their wages and incomes, or hold the power with "${power}: {fixed: 0}" under parameters.`;
  return [...ofLeisure, ...(isExtreme ? [ofConsumption] : [])];
}
