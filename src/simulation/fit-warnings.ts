// Where the model's baseline is far from the survey, so that what it says of a reform is in doubt too.
import { count } from "../input/phrases.js";
import { meansOf } from "./means.js";
import { type Moments, meanAndError, type SurveyMoments } from "./measures/survey-moments.js";
import type { RegimeSums } from "./measures/totals.js";
import type { HistogramBar, ModelFit } from "./model-fit.js";
import type { Answer } from "./pass/pass.js";
import type { Simulator } from "./simulator.js";

/** A mean is far from the survey's if it misses by more than this share, and by more than two standard errors. */
const FAR = { work: 0.1, netTax: 0.05 };

const show = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 4 });

function missIn(what: string, predicted: number, moments: Moments, share: number): string[] {
  const [mean, error] = meanAndError(moments);
  const isFar = Math.abs(predicted - mean) > Math.max(share * Math.abs(mean), 2 * error, 1e-9);
  return isFar ? [`${what} of ${show(predicted)} against ${show(mean)}`] : [];
}

/** Fixed workers' earnings are left out: the model predicts them perfectly, which would hide a miss. */
function segmentMisses(
  survey: SurveyMoments,
  sums: RegimeSums,
  where: string,
): { work: string[]; earnings: string[]; isTooLow: boolean } {
  const predicted = meansOf(sums);
  const names = Object.keys(survey.hours);
  const all = `for ${names.map((name) => `"${name}"`).join(" and ")}${where}, mean earnings`;
  const earnings = (sums.earnings - survey.fixedEarnings) / sums.households;
  return {
    work: names.flatMap((name) => [
      ...missIn(`for "${name}"${where}, mean hours`, predicted.hours[name], survey.hours[name], FAR.work),
      ...missIn(
        `for "${name}"${where}, participation`,
        predicted.participation[name],
        survey.participation[name],
        FAR.work,
      ),
    ]),
    earnings: names.length > 0 ? missIn(all, earnings, survey.earnings, FAR.work) : [],
    isTooLow: earnings < meanAndError(survey.earnings)[0],
  };
}

/** There are many bands, so a miss must be larger than a mean's before it counts. */
const FAR_IN_BAND = { share: 0.1, errors: 4 };

/** For each worker, the band of hours above zero that is furthest off. Means can match while a peak is missed. */
function bandMisses({ hours }: ModelFit, survey: SurveyMoments): string[] {
  return Object.entries(hours).flatMap(([name, [, ...bars]]) => {
    const [weight, , squares] = survey.hours[name];
    const gapOf = ({ observed, predicted }: HistogramBar): number => Math.abs(observed - predicted);
    const worst = bars.reduce((a, b) => (gapOf(b) > gapOf(a) ? b : a));
    const share = (worst.observed + worst.predicted) / 2;
    const error = Math.sqrt(share * (1 - share) * squares) / weight;
    if (gapOf(worst) <= Math.max(FAR_IN_BAND.share, FAR_IN_BAND.errors * error)) return [];
    return `for "${name}", a share with hours ${worst.label} of ${show(worst.predicted)} against ${show(worst.observed)}`;
  });
}

/** `predicted` is uncalibrated, under the tax system that the model was estimated under. */
export function poorFitWarnings(
  { fitted }: Simulator,
  survey: Answer<SurveyMoments>,
  predicted: Answer<RegimeSums>,
  modelFit: ModelFit,
): string[] {
  const bySegment = fitted.segments.map(({ name }, s) =>
    segmentMisses(survey.bySegment[s], predicted.bySegment[s], name === null ? "" : ` in "${name}"`),
  );
  const misses = [
    ...bySegment.flatMap(({ work, earnings }) => [...work, ...earnings]),
    ...bandMisses(modelFit, survey.sums),
    ...missIn("mean net tax", meansOf(predicted.sums).net_tax, survey.sums.netTax, FAR.netTax),
  ];
  if (misses.length === 0) return [];
  const isImputed = bySegment.some(
    ({ earnings, isTooLow }, s) =>
      earnings.length > 0 && isTooLow && Object.keys(fitted.segments[s].fit.stages).length > 0,
  );
  const cause = isImputed ? " An imputed wage is the median offer, which lies below the mean." : "";
  return [
    `The model's baseline misses the survey: ${misses.join("; ")}.${cause} Simulated changes may be off by as much, and intervals do not allow for that. To start a reform from the survey's own jobs and totals, simulate it with --calibrate.`,
  ];
}

export function unexplainedWarnings(unexplained: number): string[] {
  if (unexplained === 0) return [];
  return [
    `No taste in the model explains the observed job of ${count(unexplained, "household")}, which the calibration therefore keeps as observed under every tax system.`,
  ];
}
