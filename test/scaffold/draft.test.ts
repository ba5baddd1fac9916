import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { draftStudy, estimate, saveDraft, simulate } from "../../src/index.js";
import { randomStream } from "../../src/numerics/random.js";
import { yamlOf } from "../../src/scaffold/commented.js";
import { hoursPointsOf, periodOf } from "../../src/scaffold/hours.js";
import { folderWith, laborlab, PSID, US_1975 } from "../support/studies.js";

const WIVES = {
  hours: ["hours"],
  wage: ["wage"],
  nonlaborIncome: "fincome - hours * wage",
  covariates: ["youngkids", "oldkids", "age", "education", "experience"],
};

const [header, ...lines] = readFileSync(PSID, "utf8").trim().split("\n");
const ROWS = lines.map((line) =>
  Object.fromEntries(line.split(",").map((cell, j) => [header.split(",")[j], Number.isNaN(+cell) ? cell : +cell])),
);

/** The PSID, with each row rewritten. */
function surveyWith(rewrite) {
  const rows = ROWS.map(rewrite);
  const line = (cells) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(",");
  const text = [Object.keys(rows[0]), ...rows.map(Object.values)].map(line).join("\n");
  return join(folderWith({ "survey.csv": text }), "survey.csv");
}

/** Drafts and saves a study, and estimates it from its files. */
async function drafted(file, options) {
  const folder = folderWith();
  const draft = await draftStudy(file, { ...options, folder });
  saveDraft(draft);
  const texts = Object.fromEntries(draft.files.map(({ kind, text }) => [kind, text]));
  const fit = await estimate(join(folder, "spec.yaml"));
  expect([draft.status, fit.converged]).toEqual(["ready", true]);
  return {
    ...draft,
    folder,
    texts,
    spec: parse(texts.spec),
    fit,
    said: [...draft.notes, ...draft.warnings].join("\n"),
  };
}

describe("a draft with hours and wages", () => {
  it("imputes wages, and simulates the observed hours under its baseline", async () => {
    const { spec, fit, folder, texts } = await drafted(PSID, WIVES);
    expect(spec.workers.worker.impute_wage).toEqual({ covariates: ["age", "education", "experience"] });
    expect(spec.utility.shifters.worker).toEqual(["youngkids", "oldkids", "age"]);
    expect(fit.observations).toBe(753);
    expect(texts.tax).toMatch(/STYLIZED/);
    const { baseline, reform } = await simulate(fit, { reform: join(folder, "reform.yaml"), intervals: 0 });
    // mean(d$hours) is 740.6
    expect(Math.abs(baseline.hours.worker / 740.6 - 1)).toBeLessThan(0.05);
    expect(reform.net_tax).toBeLessThan(baseline.net_tax);
  });

  it.each(["hausman", "dagsvik", "tobit", "heckman"])("runs as a %s model", async (model) => {
    const { fit } = await drafted(PSID, { ...WIVES, model });
    expect(fit).toMatchObject({ model, observations: 753 });
  });

  it("keeps only workers, and says so, when nothing explains the wage", async () => {
    const { fit, texts, said } = await drafted(PSID, { hours: ["hours"], wage: ["wage"] });
    expect(fit.observations).toBe(428);
    expect(texts.spec).toMatch(/# Leaves out 325 households/);
    expect(said).toMatch(/Only households where worker works.*--wage-covariates/);
  });

  it("lets both spouses choose, and leaves out only those with large losses", async () => {
    const { spec, fit } = await drafted(PSID, {
      ...WIVES,
      hours: ["hours", "hhours"],
      wage: ["wage", "hwage"],
      names: ["wife", "husband"],
      nonlaborIncome: "fincome - hours * wage - hhours * hwage",
    });
    expect(spec.workers.wife.offers.points).toContain(0);
    expect(spec.workers.husband.offers.points).not.toContain(0);
    const least = Number(spec.data.where.split(">=")[1]);
    const kept = ROWS.filter((row) => row.fincome - row.hours * row.wage - row.hhours * row.hwage >= least);
    expect(fit.observations).toBe(kept.length);
    expect(kept.length).toBeGreaterThan(740);
  });

  it("takes weekly hours, odd names, categories, weights, and workers without a wage", async () => {
    const file = surveyWith((row, i) => ({
      'hours: "usual" #1': Math.round(row.hours / 52),
      "pay / hour": row.hours > 0 && i % 10 > 0 ? row.wage : "",
      not: i % 7 === 0 ? 0 : (row.fincome - row.hours * row.wage) / 52,
      consumption: row.youngkids,
      "12": row.education,
      true: 1 + (i % 3),
      "- region, [1]": ["north", 'the "south"', "it's: west"][i % 3],
      age: row.age,
      experience: row.age - row.education - 6 + Number(i === 5),
    }));
    const { spec, fit, said } = await drafted(file, {
      hours: ['hours: "usual" #1'],
      wage: ["pay / hour"],
      nonlaborIncome: "not",
      weight: "true",
      covariates: ["consumption", "- region, [1]"],
      wageCovariates: ["12", "age", "experience"],
    });
    expect(fit).toMatchObject({ observations: 753, standard_errors: "robust" });
    expect(spec.workers.worker.offers.points).toContain(40);
    expect(spec.workers.worker.impute_wage).toMatchObject({ covariates: ["`12`", "age"], fill_missing: true });
    expect(spec.utility.shifters.worker).toHaveLength(3);
    expect(said).toMatch(/hours a week[\s\S]*collinear.*: experience/);
  });

  it("reads likely codes as missing, and says so in the schema, the warnings and the counts", async () => {
    const file = surveyWith((row, i) => ({
      ...row,
      hours: i < 3 ? -9 : i < 5 ? "refused" : row.hours,
      wage: row.hours > 0 ? row.wage : -1,
      education: i === 700 ? 99 : row.education,
    }));
    const { texts, said, fit } = await drafted(file, WIVES);
    expect(parse(texts.schema).columns).toMatchObject({ hours: { missing: ["refused", -9] }, wage: { missing: [-1] } });
    expect(texts.schema).toMatch(/CHECK.*"refused", -9, in 5 rows/);
    expect(said).toMatch(/hours \("refused", -9\), education \(99\), wage \(-1\)/);
    expect(fit.sample.left_out).toEqual([
      { reason: "missing hours", rows: 5 },
      { reason: "missing education", rows: 1 },
    ]);
  });

  it("uses a schema that the user has, with its variables", async () => {
    const options = { ...WIVES, schema: "data-schemas/psid-1975.yaml", covariates: ["children", "education"] };
    const { files, spec } = await drafted(PSID, options);
    expect(files.map(({ kind }) => kind)).toEqual(["tax", "reform", "spec"]);
    expect(spec.utility.shifters.worker).toEqual(["children"]);
  });

  it.each([
    [{ wage: ["wage * hours"] }, /in proportion to hours/],
    [{ nonlaborIncome: "fincome" }, /almost never below them/],
    [{ nonlaborIncome: "fincome / 1000" }, /same period and in the same money/],
    [{ hours: ["if(hours > 0, hours, log(-1))"] }, /missing in 325 rows and never 0/],
  ])("warns of %j", async (options, warning) => {
    const { warnings } = await draftStudy(PSID, { ...WIVES, model: "tobit", ...options });
    expect(warnings.join("\n")).toMatch(warning);
  });

  it.each([
    [{ hours: ["huors"] }, /Did you mean "hours"/],
    [{ hours: ["participation"] }, /fewer than two different values/],
    [{ wage: ["wage", "hwage"] }, /hours for 1 worker, but wages for 2/],
    [{ hours: ["hours", "hhours / 52"], wage: ["wage", "hwage"] }, /hours a year, but .* hours a week/],
    [{ model: "dagsvik", covariates: [] }, /--wage-covariates/],
  ])("refuses %j", async (options, message) => {
    await expect(draftStudy(PSID, { ...WIVES, ...options })).rejects.toThrow(message);
  });
});

it("fits points to the period, the standard week and the spread of hours", () => {
  const random = randomStream(1, "hours", 0);
  const weekly = Float64Array.from({ length: 1000 }, (_, i) => (i % 2 ? 37.5 : 8 + 44 * random.uniform()));
  const periods = [1 / 5, 1, 4.33, 52].map((factor) => periodOf(weekly.map((hours) => hours * factor)));
  expect(periods.map(({ name }) => name)).toEqual(["day", "week", "month", "year"]);
  expect(hoursPointsOf(weekly, periods[1], true)).toEqual({
    points: [0, 10, 20, 30, 37.5, 50],
    peak: 37.5,
    roundedToZero: 0,
  });
});

it("keeps any name a name, and any label a comment", () => {
  const piece = fc.constantFrom(
    ...`#:"'\n\r\t -{}[],&*!|>%@\\\0\u0085\u2028\uFEFFa1é`,
    "null",
    "<<",
    "\nmodel: x",
    "\n---\n",
  );
  const text = fc.array(piece, { minLength: 1 }).map((pieces) => pieces.join(""));
  const property = fc.property(text, text, (name, label) => {
    const value = { columns: { [name]: { missing: [label] }, last: {} } };
    const written = yamlOf({ heading: [label], value, comments: [[["columns", name], label]] }, "survey", ".");
    expect(parse(written, { merge: true })).toEqual(value);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it("as a command, suggests columns, points editors at real files, and overwrites only when told to", () => {
  const folder = folderWith();
  const spec = join(folder, "a study", "spec.yaml");
  const init = (...args) => laborlab(["init", PSID, "--out", "a study", ...args], folder);
  expect(init()).toMatchObject({ status: 0, stdout: expect.stringMatching(/--hours +hours hhours\n +--wage +wage/) });
  for (const name of readdirSync(join(folder, "a study"))) {
    const [, address] = readFileSync(join(folder, "a study", name), "utf8").match(
      /^# yaml-language-server: \$schema=(\S+)\n/,
    );
    expect(existsSync(fileURLToPath(new URL(address, pathToFileURL(spec))))).toBe(true);
  }
  expect(laborlab(["estimate", spec])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/:\d+:\d+ .*FILL_IN/),
  });

  writeFileSync(spec, "mine");
  expect(init()).toMatchObject({ status: 2, stderr: expect.stringMatching(/nothing was written/) });
  expect(readFileSync(spec, "utf8")).toBe("mine");
  expect(init("--overwrite", "--hours", "hhours", "--wage", "hwage").stdout).toMatch(/estimate 'a study\/spec.yaml'/);
});

it("never overwrites the survey that it reads", async () => {
  const folder = folderWith({ "tax.yaml": "a,b\n1,2\n" });
  await expect(draftStudy(join(folder, "tax.yaml"), { folder })).rejects.toThrow(/which it reads/);
});

it("says which worker a real tax file needs, when it replaces the drafted one", async () => {
  const { spec } = await drafted(PSID, { hours: ["hours"], wage: ["wage"], names: ["wife"] });
  const real = { ...spec, data: { file: PSID }, variables: { children: "youngkids" }, tax_system: US_1975 };
  await expect(estimate(real)).rejects.toThrow(/no worker "husband", only wife/);
});
