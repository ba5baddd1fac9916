// Synthetic households and stylized taxes, each tax both as rules and as plain code for brute force.

import { randomStream } from "../../../src/numerics/random.js";
import { loadSpec } from "../../../src/specs/spec-file.js";
import { openStudy } from "../../../src/specs/study.js";
import { loadTaxSystem } from "../../../src/tax/tax-file.js";
import { bindTax } from "../../../src/tax/tax-rules.js";
import { allFixed, tableOfRows } from "../../support/studies.js";

export const MAX_HOURS = 5000;
export const SUBSISTENCE = 1000;

const tax = (rules, netTax) => ({ system: { rules }, netTax });
const progressive = (e) => 0.1 * e + 0.2 * Math.max(0, e - 8000);

export const TAXES = {
  flat: tax({ tax: "0.25 * earnings" }, (e) => 0.25 * e),
  progressive: tax({ tax: "0.1 * earnings + 0.2 * max(0, earnings - 8000)" }, progressive),
  taper: tax(
    { tax: "0.1 * earnings + 0.2 * max(0, earnings - 8000)", benefits: "max(0, 2000 - 0.5 * earnings)" },
    (e) => progressive(e) - Math.max(0, 2000 - 0.5 * e),
  ),
  cliff: tax(
    { tax: "0.2 * earnings", benefits: "if(earnings <= 6000, 1500, 0)" },
    (e) => 0.2 * e - (e <= 6000 ? 1500 : 0),
  ),
  hoursRule: tax(
    { tax: "0.25 * earnings + if(she.hours > 0, 400, 0)", benefits: "if(she.hours >= 800, 900, 0)" },
    (e, h) => 0.25 * e + (h > 0 ? 400 : 0) - (h >= 800 ? 900 : 0),
  ),
  curved: tax(
    { tax: "earnings - 3 * ((earnings + 500)^0.85 - 500^0.85)" },
    (e) => e - 3 * ((e + 500) ** 0.85 - 500 ** 0.85),
  ),
};

export const TRUTH = {
  "wage:constant": 0.9,
  "wage:school": 0.06,
  "wage:experience": 0.025,
  "taste:constant": -3.35,
  "taste:school": 0.02,
  "taste:children": 0.2,
  sigma_wage: 0.4,
  sigma_taste: 0.45,
  theta: 0.4,
  leisure_power: -1.5,
  consumption_power: 0.5,
};

export function specOf(own, more = {}) {
  return {
    model: "dagsvik",
    workers: { she: { hours: "hours", wage: "wage", max_hours: MAX_HOURS } },
    nonlabor_income: "income",
    tax_system: own.system,
    subsistence: SUBSISTENCE,
    wage_covariates: ["school", "experience"],
    taste_covariates: ["school", "children"],
    ...more,
  };
}

export const PERSON = { school: 12, experience: 10, children: 1, income: 7000, hours: 1200, wage: 7 };

export function people(count) {
  return Array.from({ length: count }, (_, i) => {
    const random = randomStream(1, "people", i);
    const upTo = (most) => Math.floor((most + 1) * random.uniform());
    const income = 1500 + 5000 * Math.exp(0.7 * random.normal());
    return { ...PERSON, school: 8 + upTo(8), experience: upTo(25), children: upTo(3), income };
  });
}

const thetaOf = (values) => Object.values({ ...TRUTH, interaction: 0, ...values });
const open = (own, rows, values) =>
  openStudy(loadSpec(specOf(own, { ...own.keys, parameters: allFixed({ ...TRUTH, ...values }) })), {
    data: tableOfRows(rows),
  });

/** A survey drawn from the model. */
export async function surveyOf(own, count, values = {}, seed = 1) {
  const rows = people(count);
  const { model, sample } = await open(own, rows, values);
  const [hours, wages] = model.synthesize(sample, {}, thetaOf(values), seed).map((outcome) => outcome.values);
  return rows.map((row, i) => ({ ...row, hours: hours[i], wage: wages[i] }));
}

export async function economyOf(own, rows, values = {}) {
  const { model, sample } = await open(own, rows, values);
  const theta = thetaOf(values);
  const { baseline, behavior } = model.economy(sample, {}, theta);
  return {
    baseline,
    under: (other) => ({ ...baseline, tax: bindTax(loadTaxSystem(other.system), baseline.inputs) }),
    behavior: (wages, resolution = "fine") => behavior(theta, resolution, { wages }),
    calibrated: (resolution) => behavior(theta, resolution, { calibrate: true }),
    behaviorAt: (others, resolution, settings) => behavior(thetaOf({ ...values, ...others }), resolution, settings),
  };
}

export const wageIndex = ({ school, experience }) => 0.9 + 0.06 * school + 0.025 * experience;
export const tasteIndex = ({ school, children }, constant = TRUTH["taste:constant"]) =>
  constant + 0.02 * school + 0.2 * children;

const boxcox = (x, power) => (power === 0 ? Math.log(x) : (x ** power - 1) / power);

/** The best of evenly spaced hours, by the paper's (2.2) as it stands, as a function of log κ and an untaxed sum. */
export function bruteForce(own, { income, wage }, values = {}, step = 5) {
  const { consumption_power, leisure_power, interaction = 0 } = { ...TRUTH, ...values };
  const points = Array.from({ length: MAX_HOURS / step }, (_, k) => k * step).map((hours) => ({
    hours,
    surplus: income + wage * hours - own.netTax(wage * hours, hours) - SUBSISTENCE,
    v2: MAX_HOURS * boxcox(1 - hours / MAX_HOURS, leisure_power),
  }));
  return (logTaste, sum = 0) => {
    const taste = Math.exp(logTaste);
    const best = { utility: -Infinity, hours: Number.NaN };
    for (const { hours, surplus, v2 } of points) {
      const v1 = surplus + sum > 0 ? boxcox(surplus + sum, consumption_power) : Number.NaN;
      const utility = v1 + taste * v2 + interaction * taste * v1 * v2;
      if (utility > best.utility) Object.assign(best, { utility, hours });
    }
    return best;
  };
}

/** Where a test that holds at `low` and fails at `high` turns. */
export function bisect(holds, low, high, rounds = 30) {
  const middle = (low + high) / 2;
  if (rounds === 0) return middle;
  return holds(middle) ? bisect(holds, middle, high, rounds - 1) : bisect(holds, low, middle, rounds - 1);
}
