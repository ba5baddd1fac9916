import type { ClassCount } from "../fits/class-counts.js";
import { decimals, percent } from "./formats/figures.js";
import type { Cell, Grid } from "./formats/grid.js";

const HEADER = ["Classes", "Parameters", "Log-likelihood", "AIC", "BIC", "Smallest share", "Starts at best", ""];

function rowOf(own: ClassCount): Cell[] {
  const lowest = own.lowest.map((key) => key.toUpperCase()).join(" and ");
  return [
    String(own.classes),
    decimals(own.parameters, 0),
    decimals(own.log_likelihood, 3),
    decimals(own.aic, 1),
    decimals(own.bic, 1),
    percent(own.smallest_share),
    { value: own.starts_at_best, text: `${own.starts_at_best} of ${own.starts}` },
    own.converged ? lowest && `lowest ${lowest}` : "NOT TRUSTWORTHY",
  ];
}

/** One table for each segment. */
export function classCountGrids(counts: readonly ClassCount[]): Grid[] {
  return [...new Set(counts.map(({ segment }) => segment))].map((segment) => {
    const own = counts.filter((count) => count.segment === segment);
    const isStillFalling = own[own.length - 1].lowest.includes("bic");
    return {
      title: `Number of latent classes${segment === null ? "" : `: ${segment}`}`,
      header: HEADER,
      sections: [own.map(rowOf)],
      notes: [
        `N = ${decimals(own[0].observations, 0).text}. Lower AIC and BIC are better; AIC tends to favor too many classes.`,
        ...(isStillFalling ? ["BIC is lowest at the most classes tried, and may fall further."] : []),
      ],
    };
  });
}

/** A warning that every estimate has is given once. The others say which one they belong to. */
export function classCountWarnings(counts: readonly ClassCount[]): string[] {
  const shared = counts[0].warnings.filter((warning) => counts.every(({ warnings }) => warnings.includes(warning)));
  const separate = counts.flatMap(({ segment, classes, failures, warnings }) =>
    [...failures, ...warnings.filter((warning) => !shared.includes(warning))].map(
      (text) => `${segment === null ? "" : `${segment}: `}With ${classes} class${classes === 1 ? "" : "es"}: ${text}`,
    ),
  );
  return [...shared, ...separate];
}
