import { expect, test } from "vitest";
import { sum } from "../../../src/numerics/statistics.js";
import { outcomesOf } from "../../support/outcomes.js";
import { economyOf, people, surveyOf, TAXES, TRUTH } from "./economies.js";

function figuresOf(own, baseline, reform) {
  const { hours, participation, netTax } = outcomesOf(reform, own.choices(reform));
  return { hours: hours[0], participation: participation[0], netTax, ...own.welfare(baseline, reform, 20) };
}

test.each([
  ["progressive", "taper", false],
  ["cliff", "flat", false],
  ["progressive", "flat", true],
])(
  "from the %s tax to the %s tax (calibrated: %s), short coarse differences match long fine ones",
  async (from, to, calibrate) => {
    const rows = calibrate ? await surveyOf(TAXES[from], 30) : people(10);
    const { baseline, under, behaviorAt } = await economyOf(TAXES[from], rows);
    const reform = under(TAXES[to]);
    const at = (values, resolution) => figuresOf(behaviorAt(values, resolution, { calibrate }), baseline, reform);
    const levels = at({}, "coarse");
    const misses = [];
    for (const name of ["wage:constant", "sigma_taste", "leisure_power"]) {
      const moved = (step, resolution) => at({ [name]: TRUTH[name] + step }, resolution);
      const [up, down, forward] = [moved(0.1, "fine"), moved(-0.1, "fine"), moved(1e-4, "coarse")];
      // Whether a calibrated worker works or gains is a step function of θ, which the coarse rule smooths on purpose.
      for (const key of calibrate ? ["hours", "netTax", "variation"] : Object.keys(levels)) {
        const truth = up[key].map((value, i) => (value - down[key][i]) / 0.2);
        const size = sum(truth.map(Math.abs)) + 0.1 * sum(levels[key].map(Math.abs)) + 1e-9;
        const error = Math.abs((sum(forward[key]) - sum(levels[key])) / 1e-4 - sum(truth)) / size;
        if (!(error < 0.06)) misses.push([name, key, error].join(" "));
      }
    }
    expect(misses).toEqual([]);
  },
);

test.each(["fine", "coarse"])(
  "at the %s resolution a household's results do not depend on the others",
  async (resolution) => {
    const rows = await surveyOf(TAXES.taper, 12);
    const results = [];
    for (const some of [rows, rows.slice(9)]) {
      const { baseline, under, behaviorAt } = await economyOf(TAXES.taper, some);
      const figures = [false, true].map((calibrate) =>
        figuresOf(behaviorAt({}, resolution, { calibrate }), baseline, under(TAXES.cliff)),
      );
      results.push(figures.flatMap((own) => Object.values(own).map((values) => values.slice(-3))));
    }
    expect(results[1]).toEqual(results[0]);
  },
);
