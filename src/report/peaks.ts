import type { Fit } from "../fits/fit.js";
import type { LikelihoodPeak } from "../fits/peaks.js";
import { count } from "../input/phrases.js";
import { decimals } from "./formats/figures.js";
import type { Grid } from "./formats/grid.js";

const REASONS: Readonly<Record<NonNullable<LikelihoodPeak["passed_over"]>, string>> = {
  lower_likelihood: "lower",
  prefers_less_income: "households prefer less income",
  not_chosen: "the spec asks for another",
};

const MOST_LISTED = 10;

/** A table of the likelihood's local maxima, if the starts found more than one. */
export function peakGrids({ diagnostics: { peaks = [] } }: Fit): Grid[] {
  if (peaks.length < 2) return [];
  const hasShares = peaks.some((peak) => peak.negative_marginal_utility !== null);
  const listed = peaks.filter(({ peak, passed_over }) => peak <= MOST_LISTED || passed_over === null);
  const rows = listed.map(({ peak, log_likelihood, starts, negative_marginal_utility: share, passed_over }) => [
    String(peak),
    decimals(log_likelihood, 3),
    decimals(starts, 0),
    ...(hasShares ? [decimals(100 * (share ?? 0), 1)] : []),
    passed_over ? `passed over: ${REASONS[passed_over]}` : "reported",
  ]);
  const unlisted = peaks.length - listed.length;
  return [
    {
      title: "Peaks of the likelihood",
      header: ["Peak", "Log-likelihood", "Starts", ...(hasShares ? ["% preferring less income"] : []), ""],
      sections: [rows],
      notes: [
        ...(unlisted > 0 ? [`The fitted model lists ${count(unlisted, "more peak")}.`] : []),
        'To report another, write its number in the spec, as in "peak: 1".',
      ],
    },
  ];
}
