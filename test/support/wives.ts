import { expect } from "vitest";
import { expectNear } from "./gradients.js";
import { PSID } from "./studies.js";

/** A spec on the PSID file, with the family's other income in thousands as `oi`. */
export const onWives = ({ data, variables, ...spec }) => ({
  ...spec,
  data: { file: PSID, ...data },
  variables: { oi: "(fincome - hours * wage) / 1000", ...variables },
});

export const TOBIT = { model: "tobit", outcome: "hours", covariates: ["oi", "education", "youngkids"] };

export const HECKMAN = {
  model: "heckman",
  outcome: "log(wage)",
  covariates: ["education", "experience"],
  selection: { when: "hours > 0", covariates: ["oi", "education", "age", "youngkids"] },
};

export const IMPUTE = { covariates: HECKMAN.covariates, selection_covariates: HECKMAN.selection.covariates };

/** Wives who choose among four points, with the given keys for the wife. */
export const jobChoiceWith = (wife) => ({
  model: "job-choice",
  workers: { wife: { hours: "hours", wage: "wage", offers: { points: [0, 800, 1600, 2400] }, ...wife } },
  nonlabor_income: "max(1000, 1000 * oi)",
  utility: "c * log(consumption) + (l + kids * youngkids) * wife.hours / 1000 + works * (wife.hours > 0)",
  parameters: { c: 1, l: 0, kids: 0, works: 0 },
});

/** Holds one key of a list of parameters against a list of numbers. */
export function expectColumn(parameters, key, expected, relative = 1e-4) {
  expect(parameters).toHaveLength(expected.length);
  for (const [k, value] of expected.entries()) expectNear(parameters[k][key], value, relative);
}

export function expectRecovery(fit, truth) {
  expect(fit.converged).toBe(true);
  expect(fit.parameters).toHaveLength(truth.length);
  for (const [k, { estimate, std_error }] of fit.parameters.entries())
    expectNear(estimate, truth[k], 0, 3.5 * std_error);
}
