import { expect, test } from "vitest";
import { estimate, simulate } from "../../dist/index.js";
import { ESTIMATORS } from "./designs.mjs";
import { effectsIn, reformEffects } from "./effects.mjs";
import { summarize } from "./summary.mjs";
import { drawSurvey, outcomeOf } from "./survey-task.mjs";
import { tableOf } from "./surveys.mjs";
import { designTable, withTable } from "./tables.mjs";

const small = (name, households) => ({ ...ESTIMATORS.find((own) => own.name === name), households, simulated: 100 });

test.each(["job-choice/joint", "job-choice/heckman", "hausman/known", "dagsvik/first-order"])(
  "the study's effects and intervals are those of simulate: %s",
  async (name) => {
    const estimator = small(name, 200);
    const { spec, reform } = estimator;
    const { rows } = drawSurvey(estimator, 1, 0);
    const fit = await estimate(spec, { data: tableOf(rows), threads: 1 });
    const data = tableOf(rows.slice(0, 8));
    const { effects } = await reformEffects(fit, reform, data);
    const { headline } = await simulate(fit, { reform, data, threads: 1, draws: 2 });
    for (const [key, full] of Object.entries(effectsIn(headline.change))) {
      expect(effects[key].estimate / full.estimate).toBeCloseTo(1, 8);
      for (const end of [0, 1]) expect(effects[key].interval[end] / full.interval[end]).toBeCloseTo(1, 8);
    }
  },
);

test.each([
  ["job-choice/joint", {}],
  ["hausman/joint", { beta_tilt: -0.04 / 0.06 ** 2, beta_precision: 1 / 0.06 ** 2 }],
  ["dagsvik/first-order", {}],
])("at the true parameters, laborlab gives the study's true effects: %s", async (name, more) => {
  const estimator = small(name, 200);
  const { beta_mean: _mean, beta_sd: _sd, ...truth } = { ...estimator.parameters, ...more };
  const parameters = Object.fromEntries(Object.entries(truth).map(([key, fixed]) => [key, { fixed }]));
  const { effects } = await outcomeOf(
    { ...estimator, spec: { ...estimator.spec, parameters } },
    drawSurvey(estimator, 1, 0),
  );
  for (const own of Object.values(effects)) expect(Math.abs(own.estimate / own.truth - 1)).toBeLessThan(0.01);
});

test("a failed fit is counted, an estimate without an interval does not cover, and misses are bold", () => {
  const fitWith = (estimate, interval) => ({
    parameters: { b: { estimate, interval, error: interval && 1, truth: -2 } },
    effects: {},
    warnings: [],
  });
  const outcomes = [fitWith(-1, [-3, 1]), fitWith(-3, null), fitWith(-5, [-7, -3]), { failure: "separated: b" }];
  const table = designTable([{ estimator: { label: "Mine", households: 9 }, summary: summarize(outcomes) }]);
  expect(table).toContain("| 4 (1) |");
  expect(table).toContain("| `b` | -2 | **+50.0** ±57.7 / **33.3** |");
  const page = (inside) => `a\n<!-- npm run validate -- x -->\n\n${inside}\n\n<!-- end -->\nb\n<!-- end -->`;
  expect(withTable(page("old"), "x", table)).toBe(page(table));
});
