import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { incomesAt, observedJobs } from "../../src/budget/budget.js";
import { alternatives, budget, estimate, synthesize } from "../../src/index.js";
import { openStudies } from "../../src/specs/segment-studies.js";
import { openSerializedStudies, serializeStudies } from "../../src/specs/serialized-study.js";
import { loadSpecFile } from "../../src/specs/spec-file.js";
import { expectNear } from "../support/gradients.js";
import { inPopulation, populationSpec } from "../support/population.js";
import { allFixed, folderWith, PSID, parametersOf } from "../support/studies.js";

const spec = populationSpec();
const FIT = inPopulation("segments.json");
const saved = JSON.parse(readFileSync(FIT, "utf8"));

/** Each household's gross income and children, straight from the file of persons. */
const HOUSEHOLDS = [];
for (const line of readFileSync(spec.data.file, "utf8").trim().split("\n").slice(1)) {
  const [id, , , parent, , , , , pay, other] = line.split(",").map(Number);
  HOUSEHOLDS[id - 1] ??= { gross: 0, children: 0 };
  HOUSEHOLDS[id - 1].gross += pay + other;
  HOUSEHOLDS[id - 1].children += parent;
}
const disposable = ({ gross, children }) => gross - 0.3 * Math.max(0, gross - 12000) + 4000 + 1500 * children;

function consumptionIn(study) {
  const own = study.model.surveyed(study.sample);
  return incomesAt(own, observedJobs(own)).consumption;
}

it("taxes fixed workers on their earnings, even without hours", async () => {
  const { studies } = await openStudies(loadSpecFile(populationSpec("static")));
  for (const [i, income] of consumptionIn(studies[0]).entries()) expectNear(income, disposable(HOUSEHOLDS[i]), 1e-12);
});

it("gives a thread the selected rows and the sums over members in shared memory", async () => {
  const { studies } = await openStudies(loadSpecFile(spec));
  const sent = structuredClone(serializeStudies(studies, "threads"));
  const sums = new Map(sent[0].survey.members.sums);
  expect(sums.size).toBeGreaterThan(2);
  const opened = await openSerializedStudies(sent);
  expect(opened.map(consumptionIn)).toEqual(studies.map(consumptionIn));
  expect(new Set(opened.map(({ survey }) => survey)).size).toBe(1);
  expect(opened[1].sample.rows.buffer).toBeInstanceOf(SharedArrayBuffer);
  for (const [key, columns] of opened[0].survey.members.sums) {
    expect(columns).toBe(sums.get(key));
    expect(columns[0].buffer).toBeInstanceOf(SharedArrayBuffer);
  }
});

it("budget finds a row's segment, also one that does not choose", async () => {
  const found = await Promise.all([1, 2, 400].map((row) => budget(spec, { row })));
  expect(found.map(({ segment }) => segment)).toEqual(["singles", "couples", "retired"]);
  for (const { row, baseline } of found)
    expectNear(baseline.observed.consumption, disposable(HOUSEHOLDS[row - 1]), 1e-9);
});

it("a calculator's file for all the segments agrees with the rules", async () => {
  const jobs = await alternatives(
    { ...spec, variables: { ...spec.variables, children: "count(dependents)" } },
    { keep: ["children"], elasticities: false },
  );
  const names = jobs.schema.fields.map(({ name }) => name);
  const lines = jobs
    .toArray()
    .map((job) =>
      [...names.map((name) => job[name]), disposable({ gross: job.gross_income, children: job.children })].join(),
    );
  const file = join(folderWith(), "incomes.csv");
  writeFileSync(file, [`${names},disposable_income`, ...lines].join("\n"));
  const outside = { ...spec, tax_system: { calculator: { file } } };
  const fit = await estimate(outside);
  for (const name of ["couples", "singles"])
    expectNear(fit.segments[name].log_likelihood, saved.segments[name].log_likelihood, 1e-8);
  const retired = (await openStudies(loadSpecFile(outside))).studies[2];
  for (const [i, income] of consumptionIn(retired).entries())
    expectNear(income, disposable(HOUSEHOLDS[retired.sample.rows[i]]), 1e-9);
});

describe("synthesize", () => {
  const schemaFor = (data) => parse(data.schema.metadata.get("warnings").match(/persons: .*/)[0]);

  it("draws tax units as persons, from which every segment's parameters come back", async () => {
    const data = await synthesize(FIT, { households: 4000 });
    const fit = await estimate({ ...spec, data: { schema: schemaFor(data) } }, { data, threads: 1 });
    expect(fit).toMatchObject({ converged: true, observations: 4000 });
    for (const { name, estimate: truth } of saved.parameters)
      expectNear(parametersOf(fit)[name].estimate, truth, 0, 3.5 * parametersOf(fit)[name].std_error);
  });

  it("keeps each unit once and in order, and what is not drawn", async () => {
    const data = await synthesize(FIT);
    const [real, drawn] = await Promise.all([
      openStudies(loadSpecFile(spec)),
      openStudies(loadSpecFile({ ...spec, data: { schema: schemaFor(data) } }), { data }),
    ]);
    expect(drawn.studies.map(({ sample }) => sample.rows)).toEqual(real.studies.map(({ sample }) => sample.rows));
    expect(consumptionIn(drawn.studies[2])).toEqual(consumptionIn(real.studies[2]));
    expect(consumptionIn(drawn.studies[0])).not.toEqual(consumptionIn(real.studies[0]));
  });

  it("draws from a spec of fixed parameters, unless the draw would move units between segments", async () => {
    const tobit = (where) => ({
      data: { file: PSID },
      model: "tobit",
      outcome: "hours",
      covariates: [],
      segments: {
        first: { where, parameters: allFixed({ constant: 500, sigma: 100 }) },
        second: { parameters: allFixed({ constant: 2000, sigma: 100 }) },
      },
    });
    const rows = (await synthesize(tobit("age < 40"))).toArray();
    expect(rows).toHaveLength(753);
    expect(rows.every(({ age, hours }) => Math.abs(hours - (age < 40 ? 500 : 2000)) < 500)).toBe(true);
    await expect(synthesize(tobit("hours < 400"))).rejects.toThrow(/Segment "first": .*would leave out/);
  });

  it("refuses a fit in which nobody chooses", async () => {
    await expect(synthesize(inPopulation("static.json"))).rejects.toThrow(/no outcome to draw/);
  });
});
