import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromArrays } from "apache-arrow";
import { estimate, saveFit, synthesize } from "../../dist/index.js";
import { randomStream } from "../../dist/numerics/random.js";
import { answerOf, requireTruth } from "./answers.mjs";
import { blankColumns, writeCsv } from "./columns.mjs";
import { apart, laborlab, timed } from "./measure.mjs";
import { lastRelease } from "./release.mjs";
import { guided, race } from "./rows.mjs";

const HOUSEHOLDS = 100_000;
const TRUTH = { net_wage: 110, constant: 900, kids: -200, beta_tilt: 5, beta_precision: 60, sigma: 350 };

/** A stylized tax whose tapered benefit and payroll ceiling make the budget non-convex. */
const taxWith = (scale) => ({
  rules: {
    tax: `${scale} * schedule([[0, 0.1], [9000, 0.25], [18000, 0.45]], earnings + nonlabor_income) + 0.06 * min(earnings, 14000)`,
    benefits: "max(0, 3000 - 0.6 * earnings)",
  },
});

const SPEC = {
  model: "hausman",
  workers: { wife: { hours: "hours", wage: "wage", max_hours: 5000 } },
  nonlabor_income: "other",
  tax_system: taxWith(1),
  covariates: ["kids"],
};

export async function draw(path) {
  const { normal, uniform } = randomStream(1, "Hausman benchmark");
  const columns = blankColumns(["hours", "wage", "other", "kids"], HOUSEHOLDS);
  for (let i = 0; i < HOUSEHOLDS; i++) {
    columns.wage[i] = Math.exp(1.8 + 0.45 * normal());
    columns.other[i] = 1000 + 20000 * uniform() ** 2;
    columns.kids[i] = Math.floor(3 * uniform());
  }
  const parameters = Object.fromEntries(Object.entries(TRUTH).map(([name, fixed]) => [name, { fixed }]));
  const drawn = await synthesize({ ...SPEC, parameters }, { data: tableFromArrays(columns) });
  writeCsv(path, { ...columns, hours: drawn.getChild("hours").toArray() });
  return {};
}

export async function fit(data, out) {
  const { result, ...times } = await timed(() => estimate(SPEC, { data }));
  saveFit(result, out);
  return { ...times, ...answerOf(result) };
}

export function* rows(context) {
  const [data, fitted, reform] = ["hausman.csv", "hausman.fit.json", "cut.json"].map((name) =>
    join(context.folder, name),
  );
  apart(import.meta.url, "draw", data);
  const found = apart(import.meta.url, "fit", data, fitted);
  requireTruth(found, TRUTH);
  yield guided("Hausman, non-convex, 100,000 households: estimate", found, 60);
  writeFileSync(reform, JSON.stringify(taxWith(0.7)));
  const args = ["simulate", fitted, "--reform", reform, "--json"];
  const ours = laborlab(...args);
  if (!(JSON.parse(ours.stdout).equivalent_variation.mean > 0))
    throw new Error("A tax cut made the households worse off.");
  const before = lastRelease(context)?.(...args);
  const peer = before && `The last release, on ${JSON.parse(before.stdout).simulated.toLocaleString("en-US")} of them`;
  yield race("The same: simulate a tax cut on everyone, whole process", ours, peer, before, 4);
}
