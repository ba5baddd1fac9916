import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { resampler } from "../../../src/estimation/resample.js";
import { estimate, loadFit, saveFit } from "../../../src/index.js";
import { randomStream } from "../../../src/numerics/random.js";
import { TRAVEL_LOGIT } from "../../support/long-work.js";
import { allFixed, folderWith, inProject, PSID, parametersOf, tableOfRows, US_1975 } from "../../support/studies.js";

const WIVES = {
  model: "job-choice",
  tax_system: US_1975,
  variables: { children: "youngkids + oldkids" },
  wage_errors: "ignore",
  workers: {
    wife: {
      hours: "hours",
      wage: "wage",
      impute_wage: {
        covariates: ["education", "experience"],
        selection_covariates: ["education", "experience", "youngkids", "age"],
        method: "two-step",
        for: "everyone",
      },
      offers: { points: [0, 1000, 2000, 3000] },
    },
    husband: { hours: "hhours", wage: "hwage", fixed: true },
  },
  nonlabor_income: "max(0, fincome - hours * wage - hhours * hwage)",
  utility: { form: "quadratic", shifters: { wife: ["youngkids"] } },
};

function psidRows() {
  const [names, ...lines] = readFileSync(PSID, "utf8")
    .trim()
    .replaceAll('"', "")
    .split("\n")
    .map((line) => line.split(","));
  return lines.map((cells) => Object.fromEntries(names.map((name, j) => [name, Number(cells[j])])));
}

/** Censored outcomes whose errors and covariate are shared within clusters of five, two clusters to a stratum. */
function clustered(households = 600) {
  return Array.from({ length: households }, (_, i) => {
    const cluster = Math.floor(i / 5);
    const [own, shared] = [randomStream(3, "own", i), randomStream(3, "shared", cluster)];
    const x = shared.normal() + 0.3 * own.normal();
    const y = Math.max(0, 1 + x + shared.normal() + 0.5 * own.normal());
    return { x, y, cluster, stratum: Math.floor(cluster / 2), weight: 1 + own.uniform() };
  });
}
/** The clusters in which no outcome is censored. */
const employedClusters = (rows) =>
  [...new Set(rows.map(({ cluster }) => cluster))].filter((own) =>
    rows.every(({ cluster, y }) => cluster !== own || y > 0),
  );

const TOBIT = { model: "tobit", outcome: "y", covariates: ["x"] };

describe("the bootstrap", () => {
  it("gives each replicate what a fresh estimate gives on copies of the households drawn", async () => {
    const rows = psidRows();
    const fit = await estimate(WIVES, { data: tableOfRows(rows), bootstrap: 3 });
    const scales = fit.parameters.filter(({ status }) => status === "fixed");
    expect(scales.map(({ name }) => name)).toContain("consumption_scale");
    const spec = { ...WIVES, parameters: allFixed(Object.fromEntries(scales.map((p) => [p.name, p.estimate]))) };
    const draw = resampler({ weights: new Float64Array(rows.length) });
    for (const [r, { theta, stages }] of fit.bootstrap.replicates.entries()) {
      const factors = draw(randomStream(1, "bootstrap", r));
      const copies = rows.flatMap((row, i) => new Array(Math.round(factors[i])).fill(row));
      expect(copies).toHaveLength(rows.length - 1);
      const fresh = await estimate(spec, { data: tableOfRows(copies) });
      for (const [k, { estimate, std_error }] of fresh.parameters.entries())
        expect(Math.abs(theta[k] - estimate)).toBeLessThanOrEqual(1e-3 * (std_error ?? 0));
      const [own, full, expected] = [stages, fit.stages, fresh.stages].map((s) => s.wages.wife.parameters[1].estimate);
      expect(own).toBeCloseTo(expected, 5);
      expect(own).not.toBeCloseTo(full, 5);
    }
    expect(fit.bootstrap.replicates).toHaveLength(3);
  });

  it.each([
    ["household", {}],
    ["cluster", { cluster: "cluster", strata: "stratum", weight: "weight" }],
  ])("by %s agrees with the sandwich", async (unit, design) => {
    const data = tableOfRows(clustered());
    const spec = { ...TOBIT, data: design, standard_errors: "robust" };
    const [sandwich, fit] = [await estimate(spec, { data }), await estimate(spec, { data, bootstrap: 250 })];
    expect(fit).toMatchObject({ standard_errors: "bootstrap", converged: true, diagnostics: { warnings: [] } });
    expect(fit.bootstrap).toMatchObject({ requested: 250, unit, stratified: unit === "cluster", failed: [] });
    const [found, expected] = [fit, sandwich].map(({ parameters, derived }) => [...parameters, ...derived]);
    for (const [k, { estimate, std_error, interval }] of expected.entries()) {
      expect(found[k].estimate).toBe(estimate);
      expect(Math.abs(found[k].std_error / std_error - 1)).toBeLessThan(0.15);
      for (const end of [0, 1]) expect(Math.abs(found[k].interval[end] - interval[end])).toBeLessThan(0.7 * std_error);
    }
    expect(Math.sqrt(fit.covariance[1][1])).toBe(fit.parameters[1].std_error);
  });

  it("resamples the persons of a panel, each with all of their choices", async () => {
    // Each person's choices lie apart in the file, and repeat one another, so resampling choices would halve the errors.
    const rows = [0, 1, 2, 3].flatMap((round) =>
      Array.from({ length: 150 }, (_, person) => {
        const random = randomStream(5, "person", person);
        const xs = [random.normal(), random.normal()];
        const first = Number(xs[0] + random.gumbel() > xs[1] + random.gumbel());
        return xs.map((x, j) => ({ person, choice: 150 * round + person, x, chosen: j === 0 ? first : 1 - first }));
      }).flat(),
    );
    const plain = { model: "logit", group: "choice", chosen: "chosen", utility: "b * x", parameters: { b: 0 } };
    const panel = {
      ...plain,
      person: "person",
      random: { b: "normal" },
      draws: 2,
      parameters: { b: 0, "b:sd": { fixed: 0.01 } },
    };
    const data = tableOfRows(rows);
    const fit = await estimate(panel, { data, bootstrap: 25 });
    const expected = await estimate({ ...plain, data: { cluster: "person" } }, { data });
    expect(fit.bootstrap.unit).toBe("person");
    expect(Math.abs(fit.parameters[0].std_error / expected.parameters[0].std_error - 1)).toBeLessThan(0.25);
  });

  it("gives a derived quantity the spread of its own replicates, and survives a file", async () => {
    const selection = { when: "hours > 0", covariates: ["education", "youngkids", "age"] };
    const spec = { model: "heckman", method: "two-step", outcome: "log(wage)", covariates: ["education"], selection };
    const fit = await estimate(spec, { data: PSID, bootstrap: 39 });
    const rhos = fit.bootstrap.replicates.map(({ theta }) => theta.at(-1) / theta.at(-2));
    expect(fit.derived[0]).toMatchObject({
      name: "rho",
      interval: [Math.min(...rhos), Math.max(...rhos)].map((end) => expect.closeTo(end, 12)),
    });
    expect(fit.diagnostics.warnings.join()).toMatch(/With 39 replicates the standard errors are rough/);
    const file = join(folderWith(), "fit.json");
    saveFit(fit, file);
    expect(loadFit(file)).toEqual(fit);
  });

  it("counts the resamples that miss the only clusters behind a term", async () => {
    const rows = clustered(150);
    const [a, b] = employedClusters(rows);
    const variables = { rare: `cluster == ${a} or cluster == ${b}` };
    const spec = { ...TOBIT, data: { cluster: "cluster" }, variables, covariates: ["x", "rare"] };
    const fit = await estimate(spec, { data: tableOfRows(rows), bootstrap: 40 });
    const draw = resampler({ weights: new Float64Array(30) });
    const missed = Array.from({ length: 40 }, (_, r) => draw(randomStream(1, "bootstrap", r))).flatMap((factors, r) =>
      factors[a] + factors[b] === 0 ? [r + 1] : [],
    );
    expect(fit.bootstrap.failed).toEqual([{ reason: "inestimable", replicates: missed, detail: "rare" }]);
    expect(fit.bootstrap.replicates).toHaveLength(40 - missed.length);
    expect(fit.diagnostics.warnings[0]).toMatch(`${missed.length} of 40 bootstrap replicates failed`);
    expect(fit.diagnostics.warnings[0]).toMatch("may be too small");
  });

  it("counts a wage equation that fails, although the second stage would converge", async () => {
    const rows = psidRows().map((row, i) => ({ ...row, block: Math.floor(i / 5), rare: Number(i < 5) }));
    const impute_wage = { covariates: ["education", "rare"], method: "least-squares" };
    const spec = {
      ...WIVES,
      data: { cluster: "block" },
      workers: { ...WIVES.workers, wife: { ...WIVES.workers.wife, impute_wage } },
    };
    const { bootstrap } = await estimate(spec, { data: tableOfRows(rows), bootstrap: 8 });
    expect(bootstrap.failed).toMatchObject([{ reason: "earlier_stage", detail: expect.stringMatching(/wage:rare/) }]);
  });

  it("gives no standard errors when most replicates fail", async () => {
    const rows = clustered(150);
    const lone = employedClusters(rows).slice(0, 5);
    const spec = {
      ...TOBIT,
      data: { cluster: "cluster" },
      covariates: ["x", ...lone.map((own) => `cluster == ${own}`)],
    };
    const fit = await estimate(spec, { data: tableOfRows(rows), bootstrap: 12 });
    expect(fit).toMatchObject({ converged: false, covariance: null, diagnostics: { verdict: "unstable" } });
    expect(fit.parameters.map(({ std_error }) => std_error)).toEqual(fit.parameters.map(() => null));
    expect(fit.diagnostics.failures[0]).toMatch(/of 12 bootstrap replicates failed/);
  });

  it("holds a parameter on its bound, and says when only some replicates reach one", async () => {
    const data = tableOfRows(clustered(150));
    const held = await estimate({ ...TOBIT, parameters: { x: { upper: 0.2 } } }, { data, bootstrap: 10 });
    expect(parametersOf(held).x).toMatchObject({ status: "on_bound", std_error: null, interval: null });
    expect(new Set(held.bootstrap.replicates.map(({ theta }) => theta[1]))).toEqual(new Set([0.2]));
    const upper = parametersOf(await estimate(TOBIT, { data })).x.estimate + 0.01;
    const near = await estimate({ ...TOBIT, parameters: { x: { upper } } }, { data, bootstrap: 10 });
    expect(near.diagnostics.warnings.join()).toMatch(/ended on a bound.*x in \d/);
  });

  it("is not run on an estimate that cannot be trusted", async () => {
    const fit = await estimate(
      { ...TOBIT, covariates: ["x", "2 * x"] },
      { data: tableOfRows(clustered(150)), bootstrap: 9 },
    );
    expect(fit.bootstrap).toBeUndefined();
    expect(fit.diagnostics.warnings.join()).toMatch("The bootstrap was not run");
  });

  it.each([
    [{}, { bootstrap: 1 }, /bootstrap is 1. Give a whole number, 2 or more/],
    [{}, { bootstrap: 1e7 }, /has room for [\d,]+ replicates/],
    [{ parameters: allFixed(TRAVEL_LOGIT.parameters) }, { bootstrap: 9 }, /nothing to bootstrap/],
    [{}, { slurm: {}, checkpoint: "unused" }, /One search cannot be spread/],
    [{}, { slurm: {}, bootstrap: 9 }, /need a folder that the nodes share/],
  ])("refuses %j with %j", async (change, options, message) => {
    await expect(estimate({ ...TRAVEL_LOGIT, ...change }, options)).rejects.toThrow(message);
  });
});

it("starts elsewhere when a resample's wages make the full sample's estimate impossible", async () => {
  const { bootstrap } = await estimate(inProject("estimations/psid-1975/wives-hausman.yaml"), { bootstrap: 12 });
  expect(bootstrap.failed).toEqual([]);
});
