// Couples who each choose among seven points of hours, and whose wages are seen only if they work.
import { join } from "node:path";
import { tableFromArrays } from "apache-arrow";
import { estimate, synthesize } from "../../dist/index.js";
import { randomStream } from "../../dist/numerics/random.js";
import { answerOf, requireTruth } from "./answers.mjs";
import { blankColumns, writeCsv } from "./columns.mjs";
import { apart, timed } from "./measure.mjs";
import { multiple, row } from "./rows.mjs";

const TASTES = {
  ...{ income: 2.5, his_leisure: 0.9, his_work: -1.2, his_full_time: 1.8 },
  ...{ her_leisure: 0.9, her_kids: 0.4, her_work: -1.2, her_full_time: 1.5 },
};
const WAGES = {
  ...{ "he_wage:constant": 2.1, "he_wage:his_education": 0.09, "he_wage:age": 0.005, "he_wage:sigma": 0.6 },
  ...{ "she_wage:constant": 1.8, "she_wage:her_education": 0.1, "she_wage:age": 0.003, "she_wage:sigma": 0.55 },
};

function workerOf(whose, method) {
  const covariates = [`${whose}_education`, "age"];
  const selection = method === "joint" ? {} : { selection_covariates: [...covariates, "kids", "other"] };
  return {
    hours: `${whose}_hours`,
    wage: `${whose}_wage`,
    offers: { points: [0, 520, 1040, 1560, 2080, 2600, 3120] },
    impute_wage: { covariates, ...selection },
  };
}

/** The tax is stylized. */
export const specOf = (method) => ({
  model: "job-choice",
  workers: { he: workerOf("his", method), she: workerOf("her", method) },
  nonlabor_income: "other",
  tax_system: {
    rules: {
      gross: "earnings + nonlabor_income",
      tax: "schedule([[29000, 0.12], [120000, 0.22], [230000, 0.3]], gross) + 0.08 * earnings",
      benefits: "max(0, 9000 + 3000 * kids - 0.3 * gross)",
    },
  },
  utility: `income * log(consumption)
    + his_leisure * boxcox(1 - he.hours / 8760, -4) + his_work * (he.hours > 0) + his_full_time * (he.hours == 2080)
    + (her_leisure + her_kids * kids) * boxcox(1 - she.hours / 8760, -4) + her_work * (she.hours > 0)
    + her_full_time * (she.hours == 2080)`,
  parameters: { ...Object.fromEntries(Object.keys(TASTES).map((name) => [name, 0])), income: 1 },
  starts: 1,
});

export async function draw(path, households) {
  const { uniform } = randomStream(1, "joint wages benchmark");
  const outcomes = ["his_hours", "her_hours", "his_wage", "her_wage"];
  const columns = blankColumns([...outcomes, "his_education", "her_education", "age", "kids", "other"], households);
  for (let i = 0; i < households; i++) {
    for (const name of ["his_education", "her_education"]) columns[name][i] = 9 + Math.floor(10 * uniform());
    columns.age[i] = 25 + Math.floor(36 * uniform());
    columns.kids[i] = Math.floor(4 * uniform() ** 2);
    columns.other[i] = Math.round(40_000 * uniform() ** 3);
  }
  const parameters = Object.fromEntries(
    Object.entries({ ...TASTES, ...WAGES }).map(([name, fixed]) => [name, { fixed }]),
  );
  const drawn = await synthesize({ ...specOf("joint"), parameters }, { data: tableFromArrays(columns) });
  for (const name of outcomes) columns[name] = Float64Array.from(drawn.getChild(name), (value) => value || 0);
  writeCsv(path, columns);
  return {};
}

export async function fit(data, method) {
  const { result, ...times } = await timed(() => estimate(specOf(method), { data }));
  return { ...times, ...answerOf(result) };
}

export function* rows({ folder, full }) {
  const [households, data] = [full ? 15_900 : 1590, join(folder, "joint-wages.csv")];
  apart(import.meta.url, "draw", data, households);
  const [joint, twoStages] = ["joint", "two stages"].map((method) => apart(import.meta.url, "fit", data, method));
  requireTruth(joint, { ...TASTES, ...WAGES });
  const ratio = joint.cpu / twoStages.cpu;
  yield row(`Joint wages, ${households.toLocaleString("en-US")} couples × 49`, joint, {
    peerName: "two stages",
    peer: twoStages,
    ratio: `${multiple(ratio)} the processor time`,
    goal: "at most 1×",
    isMet: ratio <= 1,
  });
}
