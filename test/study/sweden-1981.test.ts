import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { csvOf, drawCouples } from "../../estimations/sweden-1981/draw.mjs";
import { paper } from "../../estimations/sweden-1981/paper.mjs";
import { reformTables } from "../../estimations/sweden-1981/tables.mjs";
import { estimate, simulate } from "../../src/index.js";
import { folderWith, inProject, parametersOf } from "../support/studies.js";

const inStudy = (name) => inProject(`estimations/sweden-1981/${name}`);
const printed = Object.values(paper.tables[2].rows).map(([value], k) => [`alpha${k + 1}`, value]);

test("the committed couples are the seeded draw from the estimated model at the paper's table 2", async () => {
  const [free, fixed] = ["couples.yaml", "couples-printed.yaml"].map((name) =>
    parse(readFileSync(inStudy(name), "utf8")),
  );
  const { title, alternatives } = free;
  const parameters = Object.fromEntries(printed.map(([name, value]) => [name, { fixed: value }]));
  expect({ ...fixed, title, alternatives }).toEqual({ ...free, parameters });
  const drawn = csvOf(await drawCouples(join(folderWith(), "covariates.csv")));
  expect(drawn === readFileSync(inStudy("synthetic-couples.csv"), "utf8"), "npm run sweden remakes it").toBe(true);
});

test("the 17 parameters are recovered, and baseline hours are within 5% of the paper's", async () => {
  const fit = await estimate(inStudy("couples.yaml"));
  expect([fit.converged, fit.observations, fit.parameters.length]).toEqual([true, 1649, 17]);
  const found = parametersOf(fit);
  for (const [name, value] of printed) {
    expect(Math.abs(found[name].estimate - value), name).toBeLessThan(3 * found[name].std_error);
  }
  const reform = inStudy("taxes/proportional.yaml");
  const simulation = await simulate(fit, { reform, lumpSum: true, subsample: 200, draws: 2, intervals: 0 });
  for (const [number, figures] of Object.entries(reformTables(simulation))) {
    const { rows, columns } = paper.tables[number];
    expect(figures.map((row) => row.length)).toEqual(Object.keys(rows).map(() => columns.length));
    expect(figures.flat().filter((figure) => figure !== null && !Number.isFinite(figure))).toEqual([]);
  }
  const { baseline } = simulation;
  const [wife, husband] = paper.tables[4].rows["1981 rules"];
  expect(Math.abs(baseline.hours.wife / wife - 1)).toBeLessThan(0.05);
  expect(Math.abs(baseline.hours.husband / husband - 1)).toBeLessThan(0.05);
});
