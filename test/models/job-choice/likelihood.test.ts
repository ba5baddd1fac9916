import { describe, expect, test } from "vitest";
import { randomStream } from "../../../src/numerics/random.js";
import { estimate } from "../../../src/study/estimate.js";
import { expectGradientToMatch, expectNear } from "../../support/gradients.js";
import { outcomesOf } from "../../support/outcomes.js";
import { allFixed, parametersOf, tableOfRows, usingProblem } from "../../support/studies.js";
import { economyOn, NON_CONVEX } from "./economies.js";

/** JOB_CHOICE_HOUSEHOLDS=20000 runs the recovery tests at full size. */
const FULL_SIZE = Number(process.env.JOB_CHOICE_HOUSEHOLDS ?? 0);

const POINTS = { points: [0, 500, 1000, 1500, 2000, 2500] };
const RANGE = { range: [0, 3000], peaks: { full_time: [1974, 2026] } };
const wife = (offers) => ({ wife: { hours: "hours", wage: "wage", offers } });
const husband = (offers) => ({ husband: { hours: "his_hours", wage: "his_wage", offers } });
const LOG = "c * log(consumption) + (l + l_kids * kids) * log(1 - wife.hours / 4000)";
const BOTH = `${LOG} + m * log(1 - husband.hours / 4000)`;
const TASTES = { c: 3, l: 2, l_kids: 0.8 };
const OFFERED = {
  "wife_wage:constant": 2,
  "wife_wage:school": 0.25,
  "wife_wage:sigma": 0.35,
  "wife_wage:lowest": 2,
  "wife_wage:highest": 40,
};
const AVAILABLE = { "wife_availability:constant": -0.5, "wife_availability:school": 0.6 };
const named = (form, offers, [endowment, leisure], truth, more = {}) => ({
  workers: wife(offers),
  utility: { form, shifters: { wife: ["kids"] } },
  ...more,
  truth: {
    ...{ consumption: 2.5, wife_leisure: 4, "wife_leisure:kids": 1.5 },
    ...{ consumption_scale: 20_000, time_endowment: endowment, wife_leisure_scale: leisure },
    ...truth,
  },
});
const SQUARES = { "consumption^2": -0.3, "consumption*wife_leisure": 0.4, "wife_leisure^2": -6 };

const MODELS = {
  points: { workers: wife(POINTS), utility: LOG, truth: TASTES },
  "points, sampled": { workers: wife(POINTS), utility: LOG, alternatives: 4, truth: TASTES },
  range: { workers: wife(RANGE), utility: LOG, alternatives: "exact", truth: { ...TASTES, full_time: 2 } },
  "range, sampled": { workers: wife(RANGE), utility: LOG, alternatives: 10, truth: { ...TASTES, full_time: 2 } },
  "two on points": { workers: { ...wife(POINTS), ...husband(POINTS) }, utility: BOTH, truth: { ...TASTES, m: 1 } },
  "two on ranges": {
    workers: { ...wife(RANGE), ...husband({ range: [0, 3000] }) },
    utility: BOTH,
    alternatives: "exact",
    truth: { ...TASTES, m: 1, full_time: 2 },
    households: 300,
  },
  "two on ranges, sampled": {
    workers: { ...wife(RANGE), ...husband({ range: [0, 3000] }) },
    utility: BOTH,
    truth: { ...TASTES, m: 1, full_time: 2 },
    households: 600,
  },
  "box-cox": named("box-cox", POINTS, [8760, 7500], { consumption_power: 0.4, wife_leisure_power: -3 }),
  "box-cox, weekly": named(
    "box-cox",
    { points: [0, 10, 20, 30, 40, 50] },
    [168, 140],
    { consumption_power: 0.4, wife_leisure_power: -3, consumption_scale: 400 },
    { weeks: 50, tax_system: { rules: { tax: "0.3 * max(0, earnings - 150)" } } },
  ),
  quadratic: named("quadratic", POINTS, [8760, 7500], SQUARES),
  translog: named("translog", POINTS, [8760, 7500], SQUARES),
  availability: {
    workers: wife({ ...RANGE, availability: ["school"] }),
    utility: LOG,
    alternatives: "exact",
    truth: { ...TASTES, full_time: 2, ...AVAILABLE },
  },
  "wage offers on points": {
    workers: wife({ ...POINTS, wage_covariates: ["school"] }),
    utility: LOG,
    alternatives: "exact",
    truth: { ...TASTES, ...OFFERED },
  },
  "the full model": {
    workers: wife({ ...RANGE, availability: ["school"], wage_covariates: ["school"] }),
    utility: LOG,
    alternatives: "exact",
    truth: { ...TASTES, full_time: 2, ...AVAILABLE, ...OFFERED },
    households: 500,
  },
  "the full model for one of two, sampled": {
    workers: {
      ...wife({ ...RANGE, availability: ["school"], wage_covariates: ["school"] }),
      ...husband({ points: [1000, 2000] }),
    },
    utility: BOTH,
    alternatives: 40,
    truth: { ...TASTES, m: 1, full_time: 2, ...AVAILABLE, ...OFFERED },
    households: 800,
  },
  "random coefficients": {
    workers: wife(POINTS),
    utility: `${LOG} + works * (wife.hours > 0)`,
    random: { l: "normal" },
    draws: 50,
    truth: { ...TASTES, c: 5, l: 4, works: 0.5, "l:sd": 2.5 },
  },
  "a log-normal coefficient on a range": {
    workers: wife({ range: [0, 3000] }),
    utility: LOG,
    random: { l: "log-normal" },
    draws: 30,
    truth: { ...TASTES, c: 8, l: 6, "l:log_sd": 0.6 },
    households: 600,
  },
};

function people(count, weeks) {
  const random = randomStream(5, "people");
  return Array.from({ length: count }, () => ({
    kids: Math.floor(3 * random.uniform()),
    school: random.normal(),
    other: (3000 + 12_000 * random.uniform()) / weeks,
    wage: 4 + 20 * random.uniform() ** 2,
    his_wage: 5 + 15 * random.uniform(),
    hours: 1000 / weeks,
    his_hours: 2000,
  }));
}

const COLUMNS = { "wife.hours": "hours", "wife.wage": "wage", "husband.hours": "his_hours" };
const isScale = (name) => /scale|endowment|lowest|highest/.test(name);

describe.each(Object.entries(MODELS))("%s", (_, { truth, households = 1500, weeks = 1, ...keys }) => {
  const spec = { model: "job-choice", nonlabor_income: "other", tax_system: NON_CONVEX, ...keys };
  const known = { ...spec, parameters: allFixed(truth) };
  const entries = Object.entries(truth);
  const scales = allFixed(Object.fromEntries(entries.filter(([name]) => isScale(name))));
  const starts = (pick) => ({ ...Object.fromEntries(entries.flatMap(pick)), ...scales });
  const offers = Object.values(spec.workers).map((worker) => worker.offers);

  async function drawn(count) {
    const rows = people(count, weeks);
    for (const { key, values } of (await economyOn(known, rows)).synthesize(11)) {
      for (const [i, row] of rows.entries()) row[COLUMNS[key.slice(1).join(".")]] = values[i];
    }
    return rows;
  }

  // A sample's chances are conditional on it, and two ranges have too many outcomes to list.
  const canBeSummed = typeof spec.alternatives !== "number" && !offers[1]?.range;
  if (canBeSummed)
    test("the chances of all outcomes sum to one, and their mean is the simulation's", async () => {
      const [person] = people(1, weeks);
      const midpoints = (from, to, n) =>
        Array.from({ length: n }, (_, i) => [from + ((i + 0.5) * (to - from)) / n, (to - from) / n]);
      const cells = offers[0].wage_covariates ? 25 : 300;
      const hours = offers[0].points?.map((point) => [point, 1]) ?? [
        ...(offers[0].availability ? [[0, 1]] : []),
        ...[
          [0, 1974],
          [1974, 2026],
          [2026, 3000],
        ].flatMap(([from, to]) => midpoints(from, to, cells)),
      ];
      const offered = midpoints(Math.log(2), Math.log(40), offers[0].points ? 200 : 16).map(([log, width]) => [
        Math.exp(log),
        Math.exp(log) * width,
      ]);
      const outcomes = hours.flatMap(([h, width]) =>
        (offers[0].wage_covariates && h > 0 ? offered : [[person.wage, 1]]).flatMap(([wage, height]) =>
          (offers[1]?.points ?? [0]).map((his_hours) => ({
            ...person,
            hours: h,
            wage,
            his_hours,
            size: width * height,
          })),
        ),
      );
      const many = spec.random ? { ...known, draws: 1000 } : known;
      const chances = await usingProblem(many, tableOfRows(outcomes), ({ likelihood, parameters }) =>
        [...likelihood.contributions(parameters.map(({ start }) => start)).values].map(
          (log, i) => outcomes[i].size * Math.exp(log),
        ),
      );
      // The budget's cliff falls between the nodes of any quadrature.
      const tolerance = offers.every((own) => own.points && !own.wage_covariates) && !spec.random ? 1e-12 : 0.008;
      expectNear(
        chances.reduce((a, b) => a + b),
        1,
        tolerance,
      );
      const { baseline, behavior } = await economyOn(known, new Array(20).fill(person));
      const [simulated] = outcomesOf(baseline, behavior.choices(baseline)).hours;
      const mean = chances.reduce((sum, chance, i) => sum + chance * outcomes[i].hours, 0);
      expectNear(simulated.reduce((a, b) => a + b) / 20, mean, tolerance);
    });

  test("the gradient matches differences", async () => {
    const free = { ...spec, parameters: starts((entry) => [entry]) };
    await usingProblem(free, tableOfRows(await drawn(12)), ({ likelihood, parameters }) =>
      expectGradientToMatch(
        likelihood,
        parameters.map(({ start }) => start),
      ),
    );
  });

  test("recovers the parameters of households that maximize utility on a non-convex budget", {
    timeout: 600_000,
  }, async () => {
    const declared = starts(([name]) => (typeof spec.utility === "string" && /^\w+$/.test(name) ? [[name, 0]] : []));
    const fit = await estimate(
      { ...spec, parameters: declared },
      { data: tableOfRows(await drawn(FULL_SIZE || households)), threads: 1 },
    );
    expect(fit.diagnostics.failures).toEqual([]);
    const found = parametersOf(fit);
    const misses = entries
      .filter(([name]) => !isScale(name))
      .map(([name, value]) => Math.abs(found[name].estimate - value) / found[name].std_error);
    if (FULL_SIZE) console.log(`The largest miss is ${Math.max(...misses).toFixed(2)} standard errors.`);
    expect(Math.max(...misses), JSON.stringify(misses)).toBeLessThan(3.5);
  });
});
