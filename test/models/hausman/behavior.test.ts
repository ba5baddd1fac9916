import { describe, test } from "vitest";
import { incomesAt } from "../../../src/budget/budget.js";
import { betaQuantile, tasteOf } from "../../../src/models/hausman/taste.js";
import { normalCdf, normalPdf } from "../../../src/numerics/normal.js";
import { loadTaxSystem } from "../../../src/tax/tax-file.js";
import { bindTax } from "../../../src/tax/tax-rules.js";
import { NO_TAX } from "../../../src/tax/tax-system.js";
import { expectNear } from "../../support/gradients.js";
import { outcomesOf } from "../../support/outcomes.js";
import { FEW, manyHouseholds, SETTINGS, studyOf, TAXES, thetaFor } from "./economies.js";

async function economyWith(keys, rows = FEW) {
  const { model, sample } = await studyOf(keys, rows);
  return model.economy(sample, {});
}

const under = (budget, system) => ({ ...budget, tax: bindTax(system, budget.inputs) });
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

const HOURS = Float64Array.from({ length: 701 }, (_, n) => 5 * n);
const TASTES = 1000;

/** Household i on a grid of hours, with Hausman's own utility function, at evenly spread tastes. */
function bruteForce(keys, baseline, reform, i) {
  const [alpha, constant, perChild, ...rest] = thetaFor(keys);
  const s = constant + perChild * FEW[i].kids;
  const cost = keys.fixed_costs ? rest[0] + rest[1] * FEW[i].kids : 0;
  const [before, after, untaxed] = [baseline, reform, under(reform, NO_TAX)].map((budget) => {
    const starts = Int32Array.of(0, HOURS.length);
    const { consumption, netTax } = incomesAt(budget, { from: i, households: 1, starts, hours: [HOURS] });
    return { consumption: consumption.map((c, n) => c - (n > 0 ? cost : 0)), netTax };
  });
  const argmax = (values) => values.indexOf(Math.max(...values));
  const taste = tasteOf(5, 60);
  return Array.from({ length: TASTES }, (_, q) => {
    const beta = betaQuantile(taste, (q + 0.5) / TASTES);
    const logs = HOURS.map((h) => Math.log(alpha - beta * h));
    const choose = ({ consumption }) => {
      const levels = HOURS.map((h, n) => (-beta * (h - s - beta * consumption[n])) / (alpha - beta * h) - logs[n]);
      return { n: argmax(levels), level: Math.max(...levels) };
    };
    const compensate = ({ consumption }, level) => {
      const spare = HOURS.map(
        (h, n) => consumption[n] - (h - s + ((level + logs[n]) * (alpha - beta * h)) / beta) / beta,
      );
      return { n: argmax(spare), sum: -Math.max(...spare) };
    };
    const { n, level } = choose(after);
    return {
      hours: HOURS[n],
      netTax: after.netTax[n],
      variation: compensate(before, level).sum,
      loss: -compensate(untaxed, level).sum - after.netTax[n],
      compensated: HOURS[compensate(after, choose(before).level).n],
    };
  });
}

describe.each([SETTINGS[2], SETTINGS[4]])("with %s and higher wages", (_, keys) => {
  test.each([1, 3])("household %i behaves as brute force says", async (i) => {
    const { baseline: taxed, behavior } = await economyWith(keys);
    const baseline = under(taxed, loadTaxSystem(TAXES.convex));
    // This puts the cliff at 9,000 a hair above a point of the grid.
    const wageFactors = { wife: Float64Array.from(FEW, ({ wage }) => 8999.999 / (5 * Math.round(1600 / wage)) / wage) };
    const reform = { ...taxed, wageFactors };
    const truth = bruteForce(keys, baseline, reform, i);
    const expected = (value) => mean(truth.map(value));
    const [full, desired] = [1, 3].map((method) => behavior(thetaFor(keys), "fine", { method }));

    const plain = outcomesOf(reform, desired.choices(reform));
    expectNear(
      plain.hours[0][i],
      expected((t) => t.hours),
      0,
      1,
    );
    expectNear(
      plain.netTax[i],
      expected((t) => t.netTax),
      0,
      4,
    );
    expectNear(
      plain.participation[0][i],
      expected((t) => Number(t.hours > 0)),
      0,
      0.002,
    );
    const noisy = outcomesOf(reform, full.choices(reform));
    const withError = ({ hours: h }) => (h > 0 ? h * normalCdf(h / 350) + 350 * normalPdf(h / 350) : 0);
    expectNear(noisy.hours[0][i], expected(withError), 0, 1);
    expectNear(
      full.equivalentVariation(baseline, reform)[i],
      expected((t) => t.variation),
      0.001,
      1,
    );
    const { winners, losers } = full.welfare(baseline, reform, 300);
    expectNear(
      winners[i],
      expected((t) => Number(t.variation > 300)),
      0,
      0.003,
    );
    expectNear(
      losers[i],
      expected((t) => Number(t.variation < -300)),
      0,
      0.003,
    );
    expectNear(
      full.measures(reform).deadweight_loss[i],
      expected((t) => t.loss),
      0.002,
      2,
    );
    const compensated = outcomesOf(reform, desired.compensatedChoices(baseline, reform));
    expectNear(
      compensated.hours[0][i],
      expected((t) => t.compensated),
      0,
      2,
    );
  });
});

describe.each(SETTINGS)("with %s", (_, keys) => {
  test.each([1, 2, 3, 4])("method %i agrees with its own draws", async (method) => {
    const { baseline, behavior } = await economyWith(keys);
    const reform = under(baseline, loadTaxSystem({ rules: { tax: "0.2 * earnings" } }));
    const own = behavior(thetaFor(keys), "fine", { method });
    const [choices] = own.choices(baseline);
    const outcomes = outcomesOf(baseline, [choices]);
    const { variation, winners, losers } = own.welfare(baseline, reform, 50);
    const count = 1000;
    const [draws] = own.draws(count, 5);
    const jobs = draws.choose(baseline);
    const variations = draws.equivalentVariation(baseline, reform);
    const pairs = [
      [outcomes.hours[0], jobs.hours[0]],
      [outcomes.participation[0], jobs.hours[0].map((hours) => Number(hours > 0))],
      [outcomes.netTax, incomesAt(baseline, jobs).netTax],
      [variation, variations],
      [winners, variations.map((gain) => Number(gain > 50))],
      [losers, variations.map((gain) => Number(gain < -50))],
    ];
    FEW.forEach((_, i) => {
      const chances = choices.probabilities.subarray(choices.starts[i], choices.starts[i + 1]);
      expectNear(mean(chances) * chances.length, 1, 1e-9);
      for (const [expected, drawn] of pairs) {
        const sample = drawn.subarray(i * count, (i + 1) * count);
        const average = mean(sample);
        const error = Math.sqrt(mean(sample.map((value) => (value - average) ** 2)) / count);
        expectNear(expected[i], average, 0.003, 4 * error + 0.003);
      }
    });
  });

  test("coarse is near fine, and an unchanged budget changes nothing", async () => {
    const { baseline, behavior } = await economyWith(keys, manyHouseholds(200));
    const untaxed = under(baseline, NO_TAX);
    const [fine, coarse] = ["fine", "coarse"].map((resolution) => {
      const own = behavior(thetaFor(keys), resolution);
      const { hours, participation, netTax } = outcomesOf(baseline, own.choices(baseline));
      const compensated = outcomesOf(untaxed, own.compensatedChoices(baseline, untaxed)).hours[0];
      const welfare = [own.equivalentVariation(baseline, untaxed), own.measures(baseline).deadweight_loss];
      expectNear(mean(own.equivalentVariation(baseline, baseline).map(Math.abs)), 0, 0, 1e-8);
      expectNear(mean(own.measures(untaxed).deadweight_loss.map(Math.abs)), 0, 0, 1e-8);
      expectNear(
        mean(outcomesOf(baseline, own.compensatedChoices(baseline, baseline)).hours[0]),
        mean(hours[0]),
        0.003,
      );
      return [hours[0], participation[0], netTax, compensated, ...welfare].map(mean);
    });
    for (const [k, value] of fine.entries()) expectNear(coarse[k], value, 0.02);
  });
});

test("method 4 on a proportional tax gives the supply function, and Hausman's closed form for the loss", async () => {
  const { baseline, behavior } = await economyWith({ tax_system: { rules: { tax: "0.3 * earnings" } } });
  const own = behavior([110, 900, -200, 20, 0, 350], "fine", { method: 4 });
  const [alpha, beta, s, { wage, other }] = [110, -0.05, 900, FEW[1]];
  const hours = alpha * 0.7 * wage + beta * other + s;
  const offset = (w) => (alpha / beta) * w - alpha / beta ** 2 + s / beta;
  const expenditure = Math.exp(beta * (0.7 * wage - wage)) * (other + offset(0.7 * wage)) - offset(wage);
  expectNear(outcomesOf(baseline, own.choices(baseline)).hours[0][1], hours, 1e-12);
  expectNear(own.measures(baseline).deadweight_loss[1], other - expenditure - 0.3 * wage * hours, 1e-9);
});
