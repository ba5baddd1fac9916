import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { estimate, simulate, sweep } from "../../../src/index.js";
import { loadSurvey } from "../../../src/survey/load.js";
import { mockSlurm } from "../../support/mock-slurm.js";
import { folderWith, PSID } from "../../support/studies.js";

const flat = (rate) => ({ parameters: { rate }, rules: { tax: "rate * earnings" } });
const SPEC = {
  model: "job-choice",
  data: { file: PSID, where: "age < 40" },
  tax_system: flat(0.2),
  workers: {
    wife: {
      hours: "hours",
      wage: "wage",
      impute_wage: { covariates: ["education"], method: "least-squares", for: "everyone" },
      offers: { points: [0, 1000, 2000] },
    },
  },
  nonlabor_income: "max(1000, fincome - hours * wage)",
  utility: "income * log(consumption) + work * wife.hours / 1000",
  parameters: { income: 1, work: 0 },
};

const fit = await estimate(SPEC, { bootstrap: 10 });

const revenueOf = (result) => result.points[0].net_tax;
const AT_30 = { parameter: "rate", values: [0.3] };

it("takes a simulation's errors from the replicates, each with its own wage equation", async () => {
  const revenues = [];
  for (const { theta, stages } of fit.bootstrap.replicates) {
    const parameters = fit.parameters.map((own, k) => ({ ...own, estimate: theta[k] }));
    revenues.push(revenueOf(await sweep({ ...fit, parameters, stages }, { ...AT_30, intervals: 0 })).estimate);
  }
  const mean = revenues.reduce((a, b) => a + b) / 10;
  const deviation = Math.sqrt(revenues.reduce((sum, revenue) => sum + (revenue - mean) ** 2, 0) / 9);
  const result = await sweep(fit, AT_30);
  expect(result.uncertainty).toMatchObject({ source: "bootstrap", draws: 10, failed: 0 });
  expect(revenueOf(result).std_error / deviation).toBeCloseTo(1, 1);
});

it("says so when more draws are asked for than there are replicates", async () => {
  const { uncertainty, warnings } = await simulate(fit, { reform: flat(0.3), intervals: 50, draws: 2 });
  expect(uncertainty.draws).toBe(10);
  expect(warnings.join()).toMatch("The fit has only 10 bootstrap replicates");
});

it.skipIf(process.platform === "win32")("sweeps on Slurm to the same bits, and resumes no other sweep", async () => {
  const calls = mockSlurm();
  const folder = folderWith();
  const reform = join(folder, "reform.json");
  writeFileSync(reform, JSON.stringify(flat(0.3)));
  const { table: data } = await loadSurvey({ source: PSID });
  const options = { parameter: "rate", values: [0.1, 0.5, 0.3], reform, data, intervals: 0 };
  const checkpoint = join(folder, "saved");
  expect(await sweep(fit, { ...options, checkpoint, slurm: { tasks: 1 } })).toEqual(await sweep(fit, options));
  expect(calls()).toHaveLength(1);
  await expect(sweep(fit, { ...options, checkpoint, values: [0.2] })).rejects.toThrow(/a sweep with other values/);
});
