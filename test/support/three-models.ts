// The three structural models on a few working wives of the PSID.
import { PSID } from "./studies.js";

const common = {
  variables: { worked: "repwage > 0 and participation" },
  data: { file: PSID, where: "age == 41 and worked" },
  nonlabor_income: "500 * heducation",
};
const wife = { hours: "hours", wage: "wage" };

export const THREE_MODELS = {
  "job-choice": {
    ...common,
    model: "job-choice",
    workers: { wife: { ...wife, offers: { points: [0, 1000, 2000] } } },
    utility: "a * log(consumption) + b * wife.hours / 1000",
    parameters: { a: 3, b: -0.5 },
  },
  hausman: { ...common, model: "hausman", workers: { wife: { ...wife, max_hours: 5000 } } },
  dagsvik: {
    ...common,
    model: "dagsvik",
    workers: { wife: { ...wife, max_hours: 5000 } },
    wage_covariates: ["education"],
  },
};

export function meanHours(behavior, budget) {
  let total = 0;
  for (const { hours, probabilities } of behavior.choices(budget)) {
    for (const [j, probability] of probabilities.entries()) total += probability * hours[0][j];
  }
  return total / budget.sample.households;
}
