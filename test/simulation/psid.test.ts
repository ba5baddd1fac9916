// The worked studies against psid-brute-force.py, run with a rate of 0.21 and 400 draws. Its Monte Carlo error sets the margins.
import { expect, test } from "vitest";
import { elasticities, estimate, simulate } from "../../src/index.js";
import { expectNear } from "../support/gradients.js";
import { inProject } from "../support/studies.js";

const MARGINS = {
  hours: 4,
  change: 3,
  tax: 10,
  mechanical: 6,
  equivalent: 8,
  compensating: 8,
  burden: 0.002,
  winners: 0.02,
  gini: 0.001,
  poverty: 0.002,
  uncompensated: 0.015,
  compensated: 0.015,
};

const BRUTE_FORCE = {
  "wives-dagsvik": [720.1, 250.1, 5139, -283.8, 415.5, 415.5, 0.1065, 0.3687, 0.2847, 0.1514, 1.444, 1.444],
  "wives-hausman": [724.6, 190.5, 4897, -156.4, 145.5, 149.6, 0.07815, 0.3215, 0.2635, 0.144, 1.21, 1.245],
  couples: [1281, 41.34, 5276, -551, 558.6, 597, 0.03796, 0.4265, 0.2639, 0.1349, 0.1427, 0.1761],
};

const reform = { rules: { tax: "0.21 * (earnings + nonlabor_income)" } };

test.each(Object.keys(BRUTE_FORCE))(
  "a flat tax and a wage rise in %s are those of brute force",
  { timeout: 300_000 },
  async (name) => {
    const fit = await estimate(inProject(`estimations/psid-1975/${name}.yaml`), { threads: 1 });
    const result = await simulate(fit, { reform, lumpSum: true, intervals: 0, draws: 4 });
    const { wife } = (await elasticities(fit, { step: 0.2, intervals: 0 })).elasticities.wife.wage;
    const { baseline, change, reform: after, decomposition, winners, efficiency_gain } = result.headline;
    const found = {
      hours: baseline.hours.wife.estimate,
      change: change.hours.wife.estimate,
      tax: after.net_tax.estimate,
      mechanical: decomposition.net_tax.mechanical.estimate,
      equivalent: result.equivalent_variation.mean,
      compensating: result.compensating_variation.mean,
      burden: baseline.excess_burden.estimate,
      winners: winners.estimate,
      gini: after.gini.estimate,
      poverty: after.poverty_rate.estimate,
      uncompensated: wife.uncompensated.total.estimate,
      compensated: wife.compensated.total.estimate,
    };
    for (const [n, [key, margin]] of Object.entries(MARGINS).entries())
      expectNear(found[key], BRUTE_FORCE[name][n], 0, margin);
    if (fit.model !== "hausman") return expect(result.warnings.join()).not.toMatch(/misses the survey/);

    // The error in hours changes nobody's welfare, so it must not change a measure of efficiency.
    const exact = await simulate(fit, { reform, method: 3, intervals: 0, draws: 2 });
    expectNear(efficiency_gain.estimate, exact.headline.efficiency_gain.estimate, 1e-4);
    expect(fit.diagnostics.notes.join()).toMatch(/errors from its Hessian tend to be too small/);
    // R: with(PSID1976, mean(hours * wage + hhours * hwage))
    expectNear(result.model_fit.observed.earnings, 19321.9, 1e-4);
    expect(result.warnings.join()).toMatch(/mean earnings of 2,479 against 2,952. An imputed wage is the median/);
  },
);
