// Wives with linear labor supply and a random income coefficient, under a stylized progressive tax.
import { normalCdf, normalPdf } from "../../../dist/numerics/normal.js";
import { gaussLegendre } from "../../../dist/numerics/quadrature.js";
import { bestHours, between, hideWages, meanEffect, ownWage, wagesAsSurveyed } from "../surveys.mjs";

const MAX_HOURS = 5000;
const [ALPHA, CONSTANT, KIDS, SIGMA] = [200, 100, -250, 350];
/** β is normal with this mean and standard deviation, truncated to below zero. */
const [MU, SIGMA_BETA] = [-0.04, 0.06];
const BELOW_ZERO = normalCdf(-MU / SIGMA_BETA);
const WAGES = { "wife_wage:constant": 0.6, "wife_wage:school": 0.1, "wife_wage:sigma": 0.45 };
const BRACKETS = [
  [0, 0.1],
  [9000, 0.25],
  [18_000, 0.45],
];
/** The reform cuts every rate by 30%. */
const SCALES = [1, 0.7];

const taxFile = (scale) => ({
  rules: { tax: `${scale} * schedule(${JSON.stringify(BRACKETS)}, earnings + nonlabor_income)` },
});

const RISES = BRACKETS.map(([from, rate], k) => ({ from, rise: rate - (BRACKETS[k - 1]?.[1] ?? 0) }));
const taxOn = (gross, scale) =>
  scale * RISES.reduce((tax, { from, rise }) => tax + rise * Math.max(0, gross - from), 0);

const logWage = ({ school }, z) =>
  WAGES["wife_wage:constant"] + WAGES["wife_wage:school"] * school + WAGES["wife_wage:sigma"] * z;

function drawWife(random) {
  const wife = { school: between(random, 8, 16), kids: between(random, 0, 2) };
  const other = 1000 + 20_000 * random.uniform() ** 2;
  const wage = Math.exp(logWage(wife, random.normal()));
  let beta = 0;
  while (beta >= 0) beta = MU + SIGMA_BETA * random.normal();
  const s = CONSTANT + KIDS * wife.kids;
  // The utility of docs/method/hausman.md, whose supply is h = α w + β y + s.
  const desired = bestHours((h) => {
    const gross = wage * h + other;
    const x = (-beta * h) / ALPHA;
    const curvature = x < 1e-5 ? 1 / 2 - x / 3 : (x - Math.log1p(x)) / x ** 2;
    return (ALPHA * (gross - taxOn(gross, 1)) + h * (s - h)) / (ALPHA - beta * h) + (h ** 2 / ALPHA) * curvature;
  }, MAX_HOURS);
  return { ...wife, other, wage, hours: desired > 0 ? Math.max(0, desired + SIGMA * random.normal()) : 0 };
}

/** E max(0, mean + η). */
const positivePart = (mean) => mean * normalCdf(mean / SIGMA) + SIGMA * normalPdf(mean / SIGMA);
const RULE = gaussLegendre(12);

/** The budget is convex, so supply is found segment by segment. β is integrated from where work begins. */
function expected({ kids, other }, wage, scale) {
  const s = CONSTANT + KIDS * kids;
  const segments = BRACKETS.flatMap(([from, rate], k) => {
    if ((BRACKETS[k + 1]?.[0] ?? Infinity) <= other) return [];
    const gross = Math.max(from, other);
    const [start, netWage] = [(gross - other) / wage, wage * (1 - scale * rate)];
    const rise = scale * (from > other ? RISES[k].rise : rate);
    return { start, netWage, rise, virtualIncome: gross - taxOn(gross, scale) - netWage * start };
  });
  const lowest = Math.max(MU - 4.5 * SIGMA_BETA, -(ALPHA * segments[0].netWage + s) / segments[0].virtualIncome);
  const result = { hours: 0, participation: 0, revenue: taxOn(other, scale) };
  for (let n = 0; lowest < 0 && n < RULE.nodes.length; n++) {
    const beta = (lowest * (1 + RULE.nodes[n])) / 2;
    const weight = ((-lowest / 2) * RULE.weights[n] * normalPdf((beta - MU) / SIGMA_BETA)) / (SIGMA_BETA * BELOW_ZERO);
    let desired = 0;
    for (const [k, { start, netWage, virtualIncome }] of segments.entries()) {
      const supply = ALPHA * netWage + beta * virtualIncome + s;
      if (supply > start) desired = Math.min(supply, segments[k + 1]?.start ?? Infinity, MAX_HOURS);
    }
    result.hours += weight * positivePart(desired);
    result.participation += weight * normalCdf(desired / SIGMA);
    for (const { start, rise } of segments) result.revenue += weight * rise * wage * positivePart(desired - start);
  }
  return result;
}

const specOf = (impute_wage) => ({
  model: "hausman",
  workers: { wife: { hours: "hours", wage: "wage", max_hours: MAX_HOURS, impute_wage } },
  nonlabor_income: "other",
  tax_system: taxFile(SCALES[0]),
  covariates: ["kids"],
});

const known = (rows) => meanEffect(rows, SCALES, expected, ownWage);
const surveyed = (rows) => meanEffect(rows, SCALES, expected, wagesAsSurveyed(logWage));
const hidden = (label, spec) => ({ label, spec, observe: hideWages, trueEffect: surveyed });

const MILLS = normalPdf(MU / SIGMA_BETA) / BELOW_ZERO;

export const hausman = {
  households: 400,
  simulated: 30,
  draw: (random, households) => Array.from({ length: households }, () => drawWife(random)),
  parameters: {
    net_wage: ALPHA,
    constant: CONSTANT,
    kids: KIDS,
    beta_mean: MU - SIGMA_BETA * MILLS,
    beta_sd: SIGMA_BETA * Math.sqrt(1 + (MU / SIGMA_BETA) * MILLS - MILLS ** 2),
    sigma: SIGMA,
    ...WAGES,
  },
  reform: taxFile(SCALES[1]),
  estimators: {
    known: { label: "Wages known", spec: specOf(), trueEffect: known },
    joint: { ...hidden("Joint (default)", specOf({ covariates: ["school"] })), households: 250 },
    heckman: hidden("Heckman", specOf({ covariates: ["school"], selection_covariates: ["school", "kids", "other"] })),
  },
};
