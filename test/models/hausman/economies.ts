import { randomStream } from "../../../src/numerics/random.js";
import { loadSpec } from "../../../src/specs/spec-file.js";
import { openStudy } from "../../../src/specs/study.js";
import { tableOfRows } from "../../support/studies.js";

const brackets = "schedule([[0, 0.1], [9000, 0.25], [18000, 0.45]], earnings + nonlabor_income)";

/** Stylized taxes. The last has a taper above 100%, a cliff, and a bonus for 800 hours. */
export const TAXES = {
  convex: { rules: { tax: brackets } },
  taper: { rules: { tax: brackets, benefits: "max(0, 3000 - 0.6 * earnings)" } },
  cliffs: {
    rules: {
      tax: brackets,
      benefits: "max(0, 1500 - 1.2 * max(0, earnings - 2000)) + 900 * (earnings <= 9000) + 700 * (wife.hours >= 800)",
    },
  },
};

/** Against each of those, some gain and some lose. */
export const REFORM = {
  rules: { tax: "0.33 * earnings + 0.1 * nonlabor_income", benefits: "1400 + min(0.3 * earnings, 900)" },
};

export const SETTINGS = [
  ["a convex budget", { tax_system: TAXES.convex }],
  ["a tapered benefit", { tax_system: TAXES.taper }],
  ["cliffs", { tax_system: TAXES.cliffs }],
  ["convexified cliffs", { tax_system: TAXES.cliffs, budget: "convexified" }],
  ["fixed costs", { tax_system: TAXES.taper, fixed_costs: ["kids"] }],
];

export function specWith(keys) {
  return {
    model: "hausman",
    workers: { wife: { hours: "hours", wage: "wage", max_hours: 3500 } },
    nonlabor_income: "other",
    covariates: ["kids"],
    ...keys,
  };
}

export function thetaFor(keys, [tilt, precision] = [5, 60]) {
  return [110, 900, -200, ...(keys.fixed_costs ? [700, 250] : []), tilt, precision, 350];
}

/** Among them are no other income, and a debt. */
export const FEW = [
  { hours: 0, wage: 5.2, other: 9100, kids: 1 },
  { hours: 1400, wage: 9.1, other: 4000, kids: 0 },
  { hours: 300, wage: 3.3, other: 15000, kids: 2 },
  { hours: 0, wage: 7.4, other: -3500, kids: 2 },
  { hours: 2100, wage: 6.1, other: -2500, kids: 1 },
  { hours: 900, wage: 4.5, other: 0, kids: 0 },
];

export function manyHouseholds(count) {
  const { normal, uniform } = randomStream(3, "households");
  return Array.from({ length: count }, () => ({
    hours: 0,
    wage: Math.exp(1.8 + 0.45 * normal()),
    other: 1000 + 20000 * uniform() ** 2,
    kids: Math.floor(3 * uniform()),
  }));
}

export const studyOf = (keys, rows) => openStudy(loadSpec(specWith(keys)), { data: tableOfRows(rows) });
