// Which of several local maxima to report: the highest at which households prefer more income, or the spec's `peak`.
import { z } from "zod";
import { concludeSearch, type EstimationOptions, type ModelEstimate } from "../estimation/maximum-likelihood.js";
import { bestOf, type Search } from "../estimation/search.js";
import { count, listSome } from "../input/phrases.js";
import { faultAt, type Placed } from "../input/place.js";
import type { ModelDiagnostics, ModelProblem } from "../models/model.js";
import type { CommonSpec } from "../models/spec.js";

export const peakSchema = z.object({
  peak: z.int().describe("Its rank by log-likelihood, which the spec's key peak takes"),
  log_likelihood: z.number(),
  starts: z.int().describe("How many starts ended here"),
  negative_marginal_utility: z
    .number()
    .nullable()
    .describe("The share of households that prefer less income; null if the model rules that out"),
  passed_over: z
    .enum(["lower_likelihood", "prefers_less_income", "not_chosen"])
    .nullable()
    .describe("Why it is not the one reported; null for the one that is"),
  estimates: z.array(z.number()).readonly().describe("In the order of the parameters"),
});

export type LikelihoodPeak = z.infer<typeof peakSchema>;

export interface PeakChoice {
  readonly found: ModelEstimate;
  /** The log-likelihood that each start reached. */
  readonly starts: readonly number[];
  /** Present if there were several starts and the estimate can be trusted. */
  readonly peaks?: readonly LikelihoodPeak[];
  readonly notes: readonly string[];
}

/** The searches that ended at one log-likelihood, and the estimate there. */
interface EndPoint {
  readonly searches: readonly Search[];
  readonly found: ModelEstimate;
  readonly isPeak: boolean;
  readonly satiated?: number;
}

/** Log-likelihoods this close count as one peak. */
const SAME_PEAK = 0.01;
/** A peak is passed over if the share that prefers less income is this much higher than at another. */
const SATIATED_MARGIN = 0.05;

/** The highest group comes first, and each keeps the order of the starts. */
function groupedByValue(searches: readonly Search[]): Search[][] {
  const groups: Search[][] = [];
  for (const search of searches.toSorted((a, b) => b.point.value - a.point.value)) {
    const last = groups.at(-1);
    if (last && last[0].point.value - search.point.value < SAME_PEAK) last.push(search);
    else groups.push([search]);
  }
  return groups.map((group) => searches.filter((search) => group.includes(search)));
}

/** The share of households that prefer less income, in a model that allows it. */
export function satiatedIn(diagnosed: ModelDiagnostics | undefined): number | undefined {
  const share = diagnosed?.diagnostics?.negative_marginal_utility;
  return typeof share === "number" ? share : undefined;
}

function endPointOf(problem: ModelProblem, searches: readonly Search[], options: EstimationOptions): EndPoint {
  const found = concludeSearch(problem, bestOf(searches), { ...options, crossCheck: false });
  const diagnosed = problem.diagnose?.(found, options.errors);
  return {
    searches,
    found,
    isPeak: found.verdict === "converged" && !diagnosed?.failures?.length,
    satiated: satiatedIn(diagnosed),
  };
}

/** The Newton steps of the verdict can take a search that stopped short to a peak that others had reached. */
function merged(ends: readonly EndPoint[]): EndPoint[] {
  const kept: EndPoint[] = [];
  for (const end of ends.toSorted((a, b) => b.found.logLikelihood - a.found.logLikelihood)) {
    const k = kept.findIndex(({ found }) => found.logLikelihood - end.found.logLikelihood < SAME_PEAK);
    if (k < 0) kept.push(end);
    else kept[k] = { ...(kept[k].isPeak ? kept[k] : end), searches: [...kept[k].searches, ...end.searches] };
  }
  return kept;
}

const shown = ({ found }: EndPoint): string => found.logLikelihood.toFixed(2);

function explainChoice(
  chosen: EndPoint,
  ends: readonly EndPoint[],
  peaks: readonly LikelihoodPeak[],
  total: number,
): string[] {
  const rank = peaks.findIndex(({ passed_over }) => passed_over === null);
  const higher = peaks.slice(0, rank).map(({ peak, log_likelihood, negative_marginal_utility, passed_over }) => {
    const share = `${(100 * (negative_marginal_utility ?? 0)).toFixed(0)}% of households prefer less income there`;
    return `Peak ${peak} of the likelihood is higher than the one reported (${log_likelihood.toFixed(2)} against ${shown(chosen)}), ${passed_over === "not_chosen" ? `but the spec asks for peak ${rank + 1}.` : `but ${share}. To report it all the same, write "peak: ${peak}".`}`;
  });
  const failed = ends.slice(0, ends.indexOf(chosen)).filter(({ isPeak }) => !isPeak);
  const runs = failed.flatMap(({ searches }) => searches).length;
  const noMaximum = `${runs} of ${total} starts reached a higher log-likelihood (${listSome(failed.map(shown))}) than the one reported, ${shown(chosen)}, but no maximum that can be trusted. The estimate is only a local maximum.`;
  return [...higher, ...(runs > 0 ? [noMaximum] : [])];
}

function explainLowerPeaks(chosen: EndPoint, lower: readonly EndPoint[], total: number): string[] {
  const ended = lower.flatMap(({ searches }) => searches).length;
  if (ended === 0) return [];
  return [
    `${ended} of ${total} starts ended at a lower log-likelihood (${listSome(lower.map(shown))}) than the one reported, ${shown(chosen)}. There may be a higher one still: raise "starts".`,
  ];
}

function requirePeak({ value: spec, place }: Placed<CommonSpec>, peaks: number, starts: number): void {
  if ((spec.peak ?? 0) <= peaks) return;
  throw faultAt(
    place.at("peak"),
    `${count(starts, "start")} found only ${count(peaks, "peak")}. Remove this key to see them listed, or raise "starts".`,
  );
}

/**
 * A search that finds no maximum fails the fit if it went highest and began where the spec or the model put it. One
 * from a generic random start is only warned of, since such starts can lie anywhere.
 */
export function choosePeak(
  problem: ModelProblem,
  searches: readonly Search[],
  options: EstimationOptions,
  spec: Placed<CommonSpec>,
): PeakChoice {
  const starts = searches.map(({ point }) => point.value);
  if (searches.length === 1) {
    const found = concludeSearch(problem, searches[0], options);
    if (found.verdict === "converged") requirePeak(spec, 1, 1);
    return { found, starts, notes: [] };
  }
  const worthJudging = searches.filter(
    ({ end, point }) => end !== "limit" || problem.randomStart || !(point.value < starts[0]),
  );
  const ends = merged(groupedByValue(worthJudging).map((group) => endPointOf(problem, group, options)));
  const maxima = ends.filter(({ isPeak }) => isPeak);
  const least = Math.min(...maxima.map(({ satiated = 0 }) => satiated));
  const prefersLess = ({ satiated = 0 }: EndPoint): boolean => satiated > least + SATIATED_MARGIN;
  const counts = (end: EndPoint): boolean =>
    end.isPeak || problem.randomStart !== undefined || end.searches.includes(searches[0]);
  const { peak: asked, starts: askedStarts } = spec.value;
  if (maxima.length > 0) requirePeak(spec, maxima.length, searches.length);
  const chosen = (asked && maxima[asked - 1]) || (ends.find((end) => counts(end) && !prefersLess(end)) as EndPoint);
  if (!chosen.isPeak) return { found: chosen.found, starts, notes: [] };

  const rank = maxima.indexOf(chosen);
  const reasonFor = (end: EndPoint, k: number): LikelihoodPeak["passed_over"] => {
    if (k >= rank) return k === rank ? null : "lower_likelihood";
    return prefersLess(end) ? "prefers_less_income" : "not_chosen";
  };
  const peaks = maxima.map((end, k) => ({
    peak: k + 1,
    log_likelihood: end.found.logLikelihood,
    starts: end.searches.length,
    negative_marginal_utility: end.satiated ?? null,
    passed_over: reasonFor(end, k),
    estimates: end.found.theta,
  }));
  const found = options.crossCheck ? concludeSearch(problem, bestOf(chosen.searches), options) : chosen.found;
  // Lower peaks are to be expected of a model that asks for several starts, so long as the best is reached again.
  const isRoutine = asked !== undefined || (askedStarts === undefined && chosen.searches.length > 1);
  const warnings = [
    ...found.warnings,
    ...explainChoice(chosen, ends, peaks, searches.length),
    ...(isRoutine ? [] : explainLowerPeaks(chosen, maxima.slice(rank + 1), searches.length)),
  ];
  return {
    found: { ...found, warnings },
    starts,
    peaks,
    notes: [`${chosen.searches.length} of ${searches.length} starts reached this maximum.`],
  };
}
