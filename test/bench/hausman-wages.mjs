// How each way of treating unseen wages biases Hausman's model, on synthetic surveys. It prints the table in
// docs/method/hausman.md: node test/bench/hausman-wages.mjs [surveys] [households]
import { tableFromArrays } from "apache-arrow";
import { estimate, simulate, synthesize } from "../../dist/index.js";
import { randomStream } from "../../dist/numerics/random.js";

const [SURVEYS = 3, HOUSEHOLDS = 10_000] = process.argv.slice(2).map(Number);
/** The tax cut is simulated on so many of each survey's households. */
const SIMULATED = 1000;
const TRUTH = { net_wage: 200, constant: 100, kids: -250, beta_tilt: 5, beta_precision: 60, sigma: 350 };
const FIXED = Object.fromEntries(Object.entries(TRUTH).map(([name, fixed]) => [name, { fixed }]));
const TWO_STAGES = { covariates: ["school"], selection_covariates: ["school", "kids", "other"] };
const WAYS = {
  "all known": undefined,
  "two stages": TWO_STAGES,
  "two stages, for everyone": { ...TWO_STAGES, for: "everyone" },
  joint: { covariates: ["school"], method: "joint" },
};

const taxWith = (scale) => ({
  rules: { tax: `${scale} * schedule([[0, 0.1], [9000, 0.25], [18000, 0.45]], earnings + nonlabor_income)` },
});
const specWith = (impute_wage, parameters) => ({
  model: "hausman",
  workers: { wife: { hours: "hours", wage: "wage", max_hours: 5000, impute_wage } },
  nonlabor_income: "other",
  tax_system: taxWith(1),
  covariates: ["kids"],
  parameters,
});

async function drawSurvey(seed) {
  const { normal, uniform } = randomStream(seed, "Hausman's wages");
  const column = (draw) => Float64Array.from({ length: HOUSEHOLDS }, draw);
  const school = column(() => 8 + Math.floor(9 * uniform()));
  const columns = {
    school,
    hours: column(() => 0),
    wage: column((_, i) => Math.exp(0.6 + 0.1 * school[i] + 0.45 * normal())),
    other: column(() => 1000 + 20000 * uniform() ** 2),
    kids: column(() => Math.floor(3 * uniform())),
  };
  const drawn = await synthesize(specWith(undefined, FIXED), { data: tableFromArrays(columns), seed });
  return { ...columns, hours: drawn.getChild("hours").toArray() };
}

async function figuresOf(spec, columns) {
  const data = tableFromArrays(columns);
  const fit = await estimate(spec, { data });
  if (!fit.converged) throw new Error("A fit did not converge.");
  const { baseline, reform } = await simulate(fit, {
    reform: taxWith(0.7),
    data: data.slice(0, SIMULATED),
    intervals: 0,
  });
  const named = (wanted) => [...fit.parameters, ...fit.derived].find(({ name }) => name === wanted).estimate;
  return {
    net_wage: named("net_wage"),
    beta_mean: named("beta_mean"),
    sigma: named("sigma"),
    hours: reform.hours.wife - baseline.hours.wife,
    participation: reform.participation.wife - baseline.participation.wife,
  };
}

const errors = Object.fromEntries(Object.keys(WAYS).map((way) => [way, []]));
for (let seed = 1; seed <= SURVEYS; seed++) {
  const columns = await drawSurvey(seed);
  const truth = await figuresOf(specWith(undefined, FIXED), columns);
  console.error(`Survey ${seed}: ${columns.hours.filter((hours) => hours > 0).length} work.`, truth);
  const reported = { ...columns, wage: columns.wage.map((wage, i) => (columns.hours[i] > 0 ? wage : 0)) };
  for (const [way, imputation] of Object.entries(WAYS)) {
    const found = await figuresOf(specWith(imputation), imputation ? reported : columns);
    errors[way].push(Object.entries(found).map(([key, value]) => [key, 100 * (value / truth[key] - 1)]));
  }
}

/** The mean error in percent, with its standard error over the surveys. */
function summary(values) {
  const mean = values.reduce((a, b) => a + b) / values.length;
  const variance = values.reduce((total, value) => total + (value - mean) ** 2, 0) / (values.length - 1);
  return `${mean.toFixed(1)}% (${Math.sqrt(variance / values.length).toFixed(1)})`;
}
const rowOf = (surveys) =>
  Object.fromEntries(surveys[0].map(([key], k) => [key, summary(surveys.map((own) => own[k][1]))]));
console.table(Object.fromEntries(Object.entries(errors).map(([way, surveys]) => [way, rowOf(surveys)])));
