// One law, three ways: as rules, as a function, and as a file of incomes. Every model must give the same figures.
import { join } from "node:path";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { expect, it } from "vitest";
import { alternatives, elasticities, estimate, simulate } from "../../src/index.js";
import { expectNear } from "../support/gradients.js";
import { allFixed, folderWith, PSID } from "../support/studies.js";

/** A tax with one kink, and a credit for wives who work at least 1,000 hours. */
const lawOf = (credit, rate = 0.3) => ({
  rules: { rules: { tax: `${rate} * max(0, earnings + nonlabor_income - 15000) - ${credit} * (wife.hours >= 1000)` } },
  netTax: (gross, hours) => rate * Math.max(0, gross - 15000) - credit * (hours >= 1000),
});
const asFunction = (law) => (job) => law.netTax(job.earnings + job.nonlaborIncome, job.workers.wife.hours);

/** Plays the outside program, which answers in cents. */
function asFile(law, jobs) {
  const columns = Object.fromEntries(jobs.schema.fields.map(({ name }) => [name, jobs.getChild(name).toArray()]));
  const disposable_income = columns.gross_income.map(
    (gross, j) => Math.round(100 * (gross - law.netTax(gross, columns.wife_hours[j]))) / 100,
  );
  const content = tableToIPC(tableFromArrays({ ...columns, disposable_income }), "file");
  return { calculator: { file: join(folderWith({ "incomes.arrow": content }), "incomes.arrow") } };
}

const HUSBAND = { hours: "hhours", wage: "hwage", fixed: true };
const POINTS = { points: [0, 1000, 2000] };
const GIVEN = { hours: "hours", wage: "exp(0.09 * education)" };
const IMPUTED = { hours: "hours", wage: "wage", impute_wage: { method: "least-squares", covariates: ["education"] } };
const SAMPLE = {
  data: { file: PSID, where: "age == 41 and hours < 3000" },
  nonlabor_income: "max(0, fincome - hours * wage - hhours * hwage)",
};
const jobChoice = (wife, keys = {}, husband = HUSBAND) => ({
  ...SAMPLE,
  model: "job-choice",
  workers: { wife, husband },
  utility: "a * log(consumption) + b * wife.hours / 1000",
  parameters: { a: { fixed: 3 }, b: 0 },
  ...keys,
});
const HAUSMAN = {
  ...SAMPLE,
  model: "hausman",
  workers: { wife: { ...GIVEN, max_hours: 4000 }, husband: HUSBAND },
  max_iterations: 0,
};
const DAGSVIK = {
  ...SAMPLE,
  data: { file: PSID, where: "age == 41 and hours > 0" },
  model: "dagsvik",
  likelihood: "binned",
  bins: 3,
  wage_covariates: ["education"],
  parameters: {
    "wage:constant": -0.2,
    "wage:education": 0.12,
    "taste:constant": -4.8,
    sigma_wage: 0.6,
    sigma_taste: 1,
    theta: 0.5,
    leisure_power: -1,
    consumption_power: 0.5,
  },
  workers: { wife: { hours: "hours", wage: "wage", max_hours: 5000 }, husband: HUSBAND },
  max_iterations: 0,
};
const OFFERED = { hours: "hours", wage: "wage", offers: { ...POINTS, wage_covariates: [] } };
const RANGE = { range: [0, 3000], availability: [] };
const RANDOM = { random: { b: "normal" }, draws: 10, parameters: allFixed({ a: 3, b: -0.5, "b:sd": 0.3 }) };

async function figuresOf(spec, baseline, reform, options = {}) {
  const fit = await estimate({ ...spec, tax_system: baseline }, { threads: 1 });
  const common = { force: true, intervals: 0, ...(typeof baseline === "function" && { taxFunction: baseline }) };
  const result = await simulate(fit, { ...common, reform, draws: 2, ...options });
  const { wage, nonlabor_income } = (await elasticities(fit, common)).elasticities.wife;
  return {
    relative: [fit.log_likelihood, result.baseline.hours.wife, result.reform.hours.wife],
    cost: result.reform.net_tax - result.baseline.net_tax,
    elasticities: [wage.wife.uncompensated, wage.wife.compensated, wage.husband.uncompensated, nonlabor_income].map(
      ({ total }) => total.estimate,
    ),
  };
}

function expectSame(found, wanted, tolerance) {
  for (const [k, value] of wanted.relative.entries()) expectNear(found.relative[k], value, tolerance);
  expectNear(found.cost, wanted.cost, tolerance, 0.01);
  for (const [k, value] of wanted.elasticities.entries())
    expectNear(found.elasticities[k], value, 0, 1e-4 + 3 * tolerance);
}

const CREDIT = [lawOf(200), lawOf(600)];
const RATE_CUT = [lawOf(0), lawOf(0, 0.2)];
const COUPLE = { hours: "hhours", wage: "hwage", offers: { points: [1500, 2500] } };

it.each([
  ["points", jobChoice({ ...GIVEN, offers: POINTS }), CREDIT, 1e-5],
  ["a wage error", jobChoice({ ...IMPUTED, offers: POINTS }), CREDIT, 1e-5],
  ["a wage error in a couple", jobChoice({ ...IMPUTED, offers: POINTS }, {}, COUPLE), CREDIT, 1e-5],
  ["joint wages", jobChoice({ ...IMPUTED, impute_wage: { covariates: [] }, offers: POINTS }), CREDIT, 1e-3],
  ["a wage error and random tastes", jobChoice({ ...IMPUTED, offers: POINTS }, RANDOM), CREDIT, 1e-5],
  ["a range", jobChoice({ ...GIVEN, offers: RANGE }), CREDIT, 1e-5],
  ["wage offers", jobChoice(OFFERED), CREDIT, 1e-4],
  ["Hausman's model", HAUSMAN, RATE_CUT, 1e-4],
  ["Hausman's model with a jump", HAUSMAN, CREDIT, 0.01, { gridPoints: 241 }],
  ["Dagsvik's model", DAGSVIK, RATE_CUT, 1e-3],
])("a file and a function agree with rules: %s", async (_, spec, laws, tolerance, grid = {}) => {
  const jobs = await alternatives(spec, grid);
  const wanted = await figuresOf(spec, ...laws.map((law) => law.rules));
  expectSame(await figuresOf(spec, ...laws.map((law) => asFile(law, jobs))), wanted, tolerance);
  expectSame(await figuresOf(spec, ...laws.map(asFunction)), wanted, Math.min(tolerance, 1e-3));
});

it("they agree under uprating and a scenario whose jobs were exported, and in intervals", async () => {
  const spec = jobChoice({ ...IMPUTED, offers: POINTS });
  const scenario = {
    uprating: { prices: 1.2, wages: 1.3 },
    wage_factors: { wife: 1.1, husband: 0.9 },
    nonlabor_income: "nonlabor_income + 500",
  };
  const file = asFile(CREDIT[0], await alternatives(spec, { reform: scenario, elasticities: false }));
  const [wanted, ...found] = await Promise.all(
    [CREDIT[0].rules, file, asFunction(CREDIT[0])].map(async (tax_system) => {
      const taxFunction = typeof tax_system === "function" ? tax_system : undefined;
      return simulate(await estimate({ ...spec, tax_system }), {
        reform: scenario,
        taxFunction,
        intervals: 10,
        draws: 2,
      });
    }),
  );
  for (const { reform } of found) {
    expectNear(reform.net_tax, wanted.reform.net_tax, 1e-5);
    expectNear(reform.hours.wife, wanted.reform.hours.wife, 1e-5);
  }
  const [byFile, byFunction] = found;
  expectNear(byFunction.headline.change.hours.wife.std_error, wanted.headline.change.hours.wife.std_error, 0.01);
  expectNear(byFile.headline.change.hours.wife.std_error, wanted.headline.change.hours.wife.std_error, 0.01);
});

it.each([
  ["a jump between distant jobs", HAUSMAN, /jumps between two.*--grid-points 241/],
  ["a law of hours between distant wages", DAGSVIK, /too far apart.*--(wage|grid)-points/],
])("a file is refused for %s", async (_, spec, message) => {
  const jobs = await alternatives(spec, { elasticities: false });
  await expect(figuresOf(spec, RATE_CUT[0].rules, asFile(CREDIT[1], jobs))).rejects.toThrow(message);
});
