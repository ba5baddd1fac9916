// Work costs move choices exactly as a tax of the same size does, but raise no revenue.
import { expect, it } from "vitest";
import { budget, estimate, simulate, synthesize } from "../../src/index.js";
import { expectNear } from "../support/gradients.js";
import { THREE_MODELS } from "../support/three-models.js";

const TAX = "0.3 * max(0, earnings + nonlabor_income - 8000)";
const COSTS = "0.1 * min(wife.earnings, 2000 * (1 + oldkids))";
const withCosts = (spec) => ({ ...spec, max_iterations: 0, work_costs: COSTS, tax_system: { rules: { tax: TAX } } });
const asTax = (spec) => ({ ...spec, max_iterations: 0, tax_system: { rules: { tax: `${TAX} + ${COSTS}` } } });

it.each(Object.entries(THREE_MODELS))("in %s", async (_, spec) => {
  const [fit, reference] = [await estimate(withCosts(spec)), await estimate(asTax(spec))];
  expectNear(fit.log_likelihood, reference.log_likelihood, 1e-9);

  const options = { force: true, intervals: 0, draws: 2 };
  const own = await simulate(fit, { ...options, reform: { rules: { tax: 0 } } });
  const taxed = await simulate(reference, { ...options, reform: { rules: { tax: COSTS } } });
  expectNear(own.baseline.hours.wife, taxed.baseline.hours.wife, 1e-7);
  expectNear(own.reform.hours.wife, taxed.reform.hours.wife, 1e-7);
  expectNear(own.equivalent_variation.mean, taxed.equivalent_variation.mean, 1e-6);
  expect(own.reform.net_tax).toBe(0);
  expect(taxed.reform.net_tax).toBeGreaterThan(50);
  expectNear(own.reform.consumption, taxed.reform.consumption + taxed.reform.net_tax, 1e-7);
  expectNear(own.reform.deadweight_loss ?? 0, 0, 0, 1e-3);

  const drawn = await Promise.all([fit, reference].map((model) => synthesize(model, { force: true })));
  const [hours, wanted] = drawn.map((table) => table.getChild("hours").toArray());
  for (const [i, worked] of wanted.entries()) expectNear(hours[i], worked, 1e-6);
});

it("a budget line is net of work costs, which are shown apart from the tax", async () => {
  const workers = { wife: { hours: 1000, wage: 10, max_hours: 3000 } };
  const spec = {
    ...withCosts(THREE_MODELS.hausman),
    workers,
    nonlabor_income: 0,
    work_costs: "500 * (wife.hours > 0)",
  };
  const { baseline } = await budget({ ...spec, data: { file: spec.data.file } }, { row: 1 });
  expect(baseline.observed).toMatchObject({ net_tax: 600, work_costs: 500, consumption: 8900 });
  expect(baseline.segments[1]).toMatchObject({ begins_with: "jump", jump: -500 });
});
