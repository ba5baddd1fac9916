// Women who choose hours freely under a flat tax, and whose unobserved ability raises both wage and taste for leisure.
import { normalCdf } from "../../../dist/numerics/normal.js";
import { gaussLegendre } from "../../../dist/numerics/quadrature.js";
import { bestHours, between, hideWages, meanEffect, normalGrid } from "../surveys.mjs";

const [MAX_HOURS, SUBSISTENCE] = [5000, 1000];
const TRUTH = {
  "wage:constant": 0.9,
  "wage:school": 0.06,
  "wage:experience": 0.025,
  "taste:constant": -3.1,
  "taste:children": 0.2,
  sigma_wage: 0.4,
  sigma_taste: 0.45,
  theta: 0.4,
  leisure_power: -1.5,
  consumption_power: 0.5,
};
/** The tax rate on earnings, before and after the reform. */
const RATES = [0.25, 0.15];

const taxFile = (rate) => ({ rules: { tax: `${rate} * earnings` } });
const boxCox = (x, power) => (x ** power - 1) / power;

const meanLogWage = ({ school, experience }) =>
  TRUTH["wage:constant"] + TRUTH["wage:school"] * school + TRUTH["wage:experience"] * experience;
const meanLogTaste = (row, wage) =>
  TRUTH["taste:constant"] + TRUTH["taste:children"] * row.children + TRUTH.theta * (Math.log(wage) - meanLogWage(row));

function drawWoman(random) {
  const woman = {
    school: between(random, 8, 16),
    experience: between(random, 0, 25),
    children: between(random, 0, 3),
    income: 1500 + 5000 * Math.exp(0.7 * random.normal()),
  };
  const wage = Math.exp(meanLogWage(woman) + TRUTH.sigma_wage * random.normal());
  const taste = Math.exp(meanLogTaste(woman, wage) + TRUTH.sigma_taste * random.normal());
  const utility = (hours) =>
    boxCox(woman.income + (1 - RATES[0]) * wage * hours - SUBSISTENCE, TRUTH.consumption_power) +
    taste * MAX_HOURS * boxCox(1 - hours / MAX_HOURS, TRUTH.leisure_power);
  return { ...woman, wage, hours: bestHours(utility, MAX_HOURS) };
}

const RULE = gaussLegendre(12);

/** She works more than x hours if her taste for leisure is below that at which x is best. E h = ∫ P(h > x) dx. */
function expected(row, wage, rate) {
  const netWage = (1 - rate) * wage;
  const index = Math.log(netWage) - meanLogTaste(row, wage);
  const worksMoreThan = (x) => {
    const consumption = (TRUTH.consumption_power - 1) * Math.log(row.income + netWage * x - SUBSISTENCE);
    const leisure = (1 - TRUTH.leisure_power) * Math.log(1 - x / MAX_HOURS);
    return normalCdf((consumption + leisure + index) / TRUTH.sigma_taste);
  };
  const half = MAX_HOURS / 2;
  const hours = RULE.nodes.reduce((sum, node, n) => sum + half * RULE.weights[n] * worksMoreThan(half * (1 + node)), 0);
  return { hours, participation: worksMoreThan(0), revenue: rate * wage * hours };
}

const GRID = normalGrid(0.9);

/** By default this model's simulation takes everyone's wage from the equation, and so does the truth. */
const wagesOf = (row) => ({
  wages: GRID.map(({ z, weight }) => ({ wage: Math.exp(meanLogWage(row) + TRUTH.sigma_wage * z), weight })),
});

export const dagsvik = {
  households: 1000,
  simulated: 30,
  draw: (random, households) => Array.from({ length: households }, () => drawWoman(random)),
  parameters: TRUTH,
  reform: taxFile(RATES[1]),
  estimators: {
    "first-order": {
      label: "First-order (default)",
      spec: {
        model: "dagsvik",
        workers: { woman: { hours: "hours", wage: "wage", max_hours: MAX_HOURS } },
        nonlabor_income: "income",
        tax_system: taxFile(RATES[0]),
        subsistence: SUBSISTENCE,
        wage_covariates: ["school", "experience"],
        taste_covariates: ["children"],
      },
      observe: hideWages,
      trueEffect: (rows) => meanEffect(rows, RATES, expected, wagesOf),
    },
  },
};
