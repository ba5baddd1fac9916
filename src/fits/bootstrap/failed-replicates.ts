// Replicates that gave no estimate, or one on a bound, as a fit records and explains them.
import { count, listSome } from "../../input/phrases.js";
import { sum } from "../../numerics/statistics.js";
import type { Bootstrap, Fit } from "../fit.js";
import type { FailureReason, Replicate } from "./replicates.js";

const REASONS: Readonly<Record<FailureReason, string>> = {
  inestimable: "could not estimate a term",
  collinear: "had collinear terms",
  separated: "had perfect separation",
  not_converged: "did not converge",
  undefined: "had an undefined likelihood at the full sample's estimate",
  earlier_stage: "failed before the search",
};

export const REPLICATE_REMEDY =
  "Remove or fix a term that rests on few households, or bound a parameter that runs off.";

export function failuresAmong(outcomes: readonly Replicate[], { parameters }: Fit): Bootstrap["failed"] {
  const failed = outcomes.flatMap((outcome, r) => ("failure" in outcome ? [{ ...outcome, number: r + 1 }] : []));
  return (Object.keys(REASONS) as FailureReason[]).flatMap((reason) => {
    const own = failed.filter(({ failure }) => failure === reason);
    if (own.length === 0) return [];
    const names = parameters.filter((_, k) => own.some((one) => one.parameters.includes(k))).map(({ name }) => name);
    return [
      {
        reason,
        replicates: own.map(({ number }) => number),
        detail: own[0].message?.split(". ")[0] ?? listSome(names),
      },
    ];
  });
}

export function explainFailures(failed: Bootstrap["failed"], total: number, noun: string): string {
  const reasons = failed.map(
    ({ reason, replicates, detail }) => `${replicates.length} ${REASONS[reason]}${detail && ` (${detail})`}`,
  );
  return `${sum(failed.map(({ replicates }) => replicates.length))} of ${count(total, noun)} failed: ${reasons.join("; ")}.`;
}

export function boundWarnings({ parameters }: Fit, outcomes: readonly Replicate[], effect: string): string[] {
  const thetas = outcomes.flatMap((outcome) => ("theta" in outcome ? [outcome.theta] : []));
  const bounded = parameters.flatMap(({ name, status, lower, upper }, k) => {
    const hits = thetas.filter((theta) => theta[k] === lower || theta[k] === upper).length;
    return status === "fixed" || status === "on_bound" || hits === 0 ? [] : [`${name} in ${hits}`];
  });
  return bounded.length > 0 ? [`Some replicates ended on a bound, which ${effect}: ${listSome(bounded)}.`] : [];
}
