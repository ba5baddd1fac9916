// Single women who choose among six points of weekly hours, under a stylized tax with a tapered benefit.
import { bestAlternative, between, hideWages, meanEffect, ownWage, wagesAsSurveyed } from "../surveys.mjs";

const POINTS = [0, 10, 20, 30, 40, 50];
const TASTES = { b_consumption: 3, b_leisure: 3, b_leisure_kids: 1, b_work: -1 };
const WAGES = {
  "woman_wage:constant": 1.1,
  "woman_wage:education": 0.09,
  "woman_wage:experience": 0.015,
  "woman_wage:sigma": 0.5,
};
/** The rate at which the benefit is withdrawn, before and after the reform. */
const TAPERS = [0.6, 0.4];

const taxFile = (taper) => ({
  rules: {
    gross: "earnings + nonlabor_income",
    tax: "schedule([[100, 0.2], [500, 0.4]], gross)",
    benefits: `max(0, 120 + 30 * kids - ${taper} * gross)`,
  },
});

const netTax = (gross, kids, taper) =>
  0.2 * Math.max(0, gross - 100) + 0.2 * Math.max(0, gross - 500) - Math.max(0, 120 + 30 * kids - taper * gross);

const logWage = ({ education, experience }, z) =>
  WAGES["woman_wage:constant"] +
  WAGES["woman_wage:education"] * education +
  WAGES["woman_wage:experience"] * experience +
  WAGES["woman_wage:sigma"] * z;

const LOG_LEISURE = POINTS.map((hours) => Math.log(1 - hours / 80));

/** `peak` is the utility of a job of 40 hours, and `taste` is added to the weight of leisure. */
function jobsOf({ kids, other_income, peak, taste }, wage, taper) {
  return POINTS.map((hours, j) => {
    const gross = wage * hours + other_income;
    const tax = netTax(gross, kids, taper);
    const utility =
      TASTES.b_consumption * Math.log(gross - tax) +
      (TASTES.b_leisure + TASTES.b_leisure_kids * kids + taste) * LOG_LEISURE[j] +
      (hours > 0 ? TASTES.b_work : 0) +
      (hours === 40 ? peak : 0);
    return { hours, tax, utility };
  });
}

function expected(row, wage, taper) {
  let [total, working, hours, revenue] = [0, 0, 0, 0];
  for (const job of jobsOf(row, wage, taper)) {
    const odds = Math.exp(job.utility);
    total += odds;
    working += job.hours > 0 ? odds : 0;
    hours += odds * job.hours;
    revenue += odds * job.tax;
  }
  return { hours: hours / total, participation: working / total, revenue: revenue / total };
}

/** With `tasteByWage`, a wage one standard deviation above its prediction adds so much to the weight of leisure. */
function drawWoman(random, { peak = 0, tasteByWage = 0 } = {}) {
  const z = random.normal();
  const woman = {
    education: Math.max(6, Math.min(20, Math.round(12.5 + 2.5 * random.normal()))),
    experience: between(random, 0, 30),
    kids: [0.4, 0.7, 0.9, 1].findIndex(
      (
        (u) => (share) =>
          u < share
      )(random.uniform()),
    ),
    other_income: random.uniform() < 0.4 ? 0 : Math.round(-110 * Math.log(random.uniform())),
    peak,
    taste: tasteByWage * z,
  };
  const wage = Math.exp(logWage(woman, z));
  const utilities = jobsOf(woman, wage, TAPERS[0]).map(({ utility }) => utility);
  return { ...woman, wage, hours: POINTS[bestAlternative(utilities, random)] };
}

const TERMS = {
  b_consumption: "b_consumption * log(consumption)",
  b_leisure: "b_leisure * log(1 - woman.hours / 80)",
  b_leisure_kids: "b_leisure_kids * kids * log(1 - woman.hours / 80)",
  b_work: "b_work * (woman.hours > 0)",
};
const STARTS = { b_consumption: 1, b_leisure: 1 };

const specOf = (impute_wage, more = {}, terms = TERMS) => ({
  model: "job-choice",
  workers: { woman: { hours: "hours", wage: "wage", offers: { points: POINTS }, impute_wage } },
  nonlabor_income: "other_income",
  tax_system: taxFile(TAPERS[0]),
  utility: Object.values(terms).join(" + "),
  parameters: Object.fromEntries(Object.keys(terms).map((name) => [name, STARTS[name] ?? 0])),
  ...more,
});

const JOINT = { covariates: ["education", "experience"] };
const HECKMAN = { ...JOINT, selection_covariates: ["education", "experience", "kids", "other_income"] };

const known = (rows) => meanEffect(rows, TAPERS, expected, ownWage);
const surveyed = (rows) => meanEffect(rows, TAPERS, expected, wagesAsSurveyed(logWage));
const hidden = (label, spec, sizes) => ({ label, spec, observe: hideWages, trueEffect: surveyed, ...sizes });

const drawWith = (departure) => (random, households) =>
  Array.from({ length: households }, () => drawWoman(random, departure));

const COMMON = { households: 1500, reform: taxFile(TAPERS[1]), draw: drawWith({}), trueEffect: known };
const TWO_STAGES = { households: 500, simulated: 100 };

export const jobChoice = {
  ...COMMON,
  parameters: { ...TASTES, ...WAGES },
  estimators: {
    known: { label: "Wages known", spec: specOf() },
    joint: hidden("Joint (default)", specOf(JOINT)),
    heckman: hidden("Heckman", specOf(HECKMAN), TWO_STAGES),
    everyone: hidden("Heckman, `for: everyone`", specOf({ ...HECKMAN, for: "everyone" }), TWO_STAGES),
    ignore: hidden("Heckman, `wage_errors: ignore`", specOf(HECKMAN, { wage_errors: "ignore" }), TWO_STAGES),
    "least-squares": hidden("Least squares", specOf({ ...JOINT, method: "least-squares" }), TWO_STAGES),
  },
};

const { b_work: _, ...NO_COST_OF_WORK } = TERMS;

/** Wages are known, so that each estimator has one fault only. */
export const wrongModel = {
  ...COMMON,
  parameters: TASTES,
  estimators: {
    "cost-of-work": { label: "Cost of work left out", spec: specOf(undefined, {}, NO_COST_OF_WORK) },
    peak: { label: "Full-time peak left out", draw: drawWith({ peak: 1.5 }), spec: specOf() },
    tastes: { label: "Tastes go with wages", draw: drawWith({ tasteByWage: -1 }), spec: specOf() },
  },
};
