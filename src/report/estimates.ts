import type { Fit, FittedParameter } from "../fits/fit.js";
import { splitFit } from "../fits/segment-fits.js";
import { count } from "../input/phrases.js";
import type { WageEquation } from "../models/wages/stage.js";
import { decimals, pValue, significant } from "./formats/figures.js";
import type { Cell, Grid } from "./formats/grid.js";
import { peakGrids } from "./peaks.js";
import { smoothingGrids } from "./smoothing.js";

const REMARKS: Readonly<Record<FittedParameter["status"], string>> = {
  free: "",
  fixed: "fixed",
  on_bound: "on bound",
  on_ridge: "on a ridge",
};

export const ERROR_KINDS: Readonly<Record<Fit["standard_errors"], string>> = {
  hessian: "Standard errors from the Hessian.",
  robust: "Robust (sandwich) standard errors.",
  cluster: "Clustered standard errors.",
  bootstrap: "Bootstrap standard errors and percentile intervals.",
  replicate: "Standard errors from replicate weights.",
};

const VERDICTS: Readonly<Record<Fit["diagnostics"]["verdict"], string>> = {
  converged: "converged",
  inestimable: "NOT TRUSTWORTHY: a term cannot be estimated",
  collinear: "NOT TRUSTWORTHY: terms are collinear",
  separated: "NOT TRUSTWORTHY: perfect separation",
  not_converged: "NOT TRUSTWORTHY: not converged",
  degenerate: "NOT TRUSTWORTHY: the model is degenerate on these data",
  unstable: "NOT TRUSTWORTHY: too many replicates failed",
};

export function verdictOf(fit: Fit): string {
  const { diagnostics, parameters, converged, stages, model, segments } = fit;
  if (segments && !converged) {
    const failed = Object.keys(segments).filter((name) => !segments[name].converged);
    return failed.length > 0
      ? `NOT TRUSTWORTHY in ${failed.length === 1 ? "segment" : "segments"} ${failed.join(", ")}`
      : "INCOMPLETE: a segment has no estimate";
  }
  const { verdict, iterations, warnings } = diagnostics;
  if (Object.values(stages.wages ?? {}).some((equation) => !equation.converged))
    return "NOT TRUSTWORTHY: a wage equation cannot be trusted";
  if (!converged) return VERDICTS[verdict];
  const unestimated = model === "static" ? "nobody chooses" : "evaluated at fixed parameters";
  const outcome = parameters.every(({ status }) => status === "fixed")
    ? unestimated
    : `converged in ${iterations} iterations`;
  return warnings.length === 0
    ? outcome
    : `${outcome}, with ${warnings.length === 1 ? "a warning" : `${warnings.length} warnings`}`;
}

const HEADER = ["Parameter", "Estimate", "Std. error", "t", "p", "95% from", "to", ""];

function rowOf({ name, estimate, std_error, t_value, p_value, interval }: Fit["derived"][number], remark = ""): Cell[] {
  const bounds = [0, 1].map((end) => significant(interval?.[end]));
  return [
    name,
    significant(estimate),
    significant(std_error),
    decimals(t_value, 2),
    pValue(p_value),
    ...bounds,
    remark,
  ];
}

/** One fit's parameter table. Fixed parameters stand apart, below the estimated ones. */
export function estimatesGrid(fit: Fit): Grid {
  const rowsWhere = (fixed: boolean): Cell[][] =>
    fit.parameters
      .filter(({ status }) => (status === "fixed") === fixed)
      .map((parameter) => rowOf(parameter, REMARKS[parameter.status]));
  const sections = [rowsWhere(false), fit.derived.map((derived) => rowOf(derived, "derived")), rowsWhere(true)];
  const fitted = [
    `N = ${decimals(fit.observations, 0).text}`,
    `log-likelihood = ${decimals(fit.log_likelihood, 3).text}`,
    `AIC = ${decimals(fit.aic, 1).text}`,
    `BIC = ${decimals(fit.bic, 1).text}`,
  ];
  return {
    title: fit.title ? `${fit.title} (${fit.model})` : `Model: ${fit.model}`,
    header: HEADER,
    sections: sections.filter((rows) => rows.length > 0),
    notes: [
      fitted.join(", "),
      ...(fit.converged ? [ERROR_KINDS[fit.standard_errors]] : []),
      ...fit.diagnostics.notes,
      `Verdict: ${verdictOf(fit)}.`,
    ],
  };
}

const WAGE_METHODS: Readonly<Record<WageEquation["method"], string>> = {
  "maximum-likelihood": "Heckman, maximum likelihood",
  "two-step": "Heckman, two steps",
  "least-squares": "least squares",
};

/** A table for each worker whose wage is imputed. */
export function wageGrids({ stages }: Fit): Grid[] {
  return Object.entries(stages.wages ?? {}).map(([name, equation]) => {
    const { non_workers, workers_without_wage, workers_with_wage } = equation.imputed;
    const groups = [
      count(non_workers, "non-worker"),
      count(workers_without_wage, "worker without a wage", "workers without a wage"),
      count(workers_with_wage, "worker with a wage", "workers with a wage"),
    ].filter((group) => !group.startsWith("0 "));
    const sections = [
      equation.parameters.map((parameter) => rowOf(parameter, REMARKS[parameter.status])),
      equation.derived.map((derived) => rowOf(derived, "derived")),
    ];
    return {
      title: `Log wage of ${name} (${WAGE_METHODS[equation.method]})`,
      header: HEADER,
      sections: sections.filter((rows) => rows.length > 0),
      notes: [
        `N = ${decimals(equation.observations, 0).text}, wages seen = ${decimals(equation.wages_seen, 0).text}, log-likelihood = ${decimals(equation.log_likelihood, 3).text}`,
        equation.converged ? ERROR_KINDS[equation.standard_errors] : "NOT TRUSTWORTHY.",
        `The median offer is imputed for ${groups.join(" and ") || "nobody"}.`,
      ],
    };
  });
}

/** One row for each segment, or the one row of a fit in which nobody chooses. */
function overviewGrid(whole: Fit): Grid {
  const rows = splitFit(whole).map(({ name, fit }): Cell[] => [
    name ?? "Everyone",
    fit.model,
    decimals(fit.observations, 0),
    decimals(fit.model === "static" ? null : fit.log_likelihood, 3),
    verdictOf(fit),
  ]);
  const total = ["All", "", decimals(whole.observations, 0), decimals(whole.log_likelihood, 3), verdictOf(whole)];
  return {
    title: whole.title ?? (whole.segments ? "Segments" : "Static microsimulation"),
    header: ["Segment", "Model", "N", "Log-likelihood", "Verdict"],
    sections: whole.segments ? [rows, [total]] : [rows],
  };
}

/** All that `estimate` prints. */
export function fitGrids(whole: Fit): Grid[] {
  const grids = splitFit(whole).flatMap(({ name, fit }) => {
    const estimates = fit.model === "static" ? [] : [estimatesGrid(name === null ? fit : { ...fit, title: name })];
    const others = [...peakGrids(fit), ...wageGrids(fit), ...smoothingGrids(fit)];
    return [
      ...estimates,
      ...others.map((grid) => (name === null ? grid : { ...grid, title: `${name}: ${grid.title}` })),
    ];
  });
  return whole.segments || whole.model === "static" ? [...grids, overviewGrid(whole)] : grids;
}
