import { expect, it } from "vitest";
import { estimate } from "../../../src/index.js";
import { PSID } from "../../support/studies.js";

const WORKERS = { where: "hours > 0", wage: "wage" };
const EVERYONE = { where: "age < 40", wage: "exp(0.09 * education)" };
const POINTS = [500, 1000, 1500, 2000, 2500];

function wives({ where, wage }, offers, parameters = {}) {
  const workers = { wife: { hours: "hours", wage, offers } };
  const nonlabor_income = "max(1000, fincome - hours * wage)";
  const spec = { model: "job-choice", data: { file: PSID, where }, workers, nonlabor_income, utility: "box-cox" };
  return estimate({ ...spec, parameters, max_iterations: 150, starts: 1 }, { threads: 1 });
}

it("has no maximum on the working wives' points: the profile likelihood rises without end", async () => {
  const profile = [];
  for (const fixed of [-2, -10, -30, -60]) {
    const fit = await wives(WORKERS, { points: POINTS }, { wife_leisure_power: { fixed }, wife_leisure: 0 });
    expect(fit.converged).toBe(true);
    profile.push(fit.log_likelihood);
  }
  expect(profile).toEqual(profile.toSorted((a, b) => a - b));
});

it.each([
  [
    "heaped hours",
    WORKERS,
    { points: POINTS },
    /minus infinity.*odds of 2500 hours.*offers.peaks/,
    { peaks: { full: [2000, 2001] } },
  ],
  [
    "non-workers in a range",
    EVERYONE,
    { range: [0, 5000] },
    /to infinity.*odds of 0 hours.*availability/,
    { availability: [] },
  ],
  ["two points", WORKERS, { points: [1000, 2000] }, /two points.*third point/, { points: [500, 1500, 2500] }],
])("names the cause and a remedy that works: %s", async (_, sample, offers, message, remedy) => {
  const fit = await wives(sample, offers);
  expect(fit.diagnostics.failures.join()).toMatch(message);
  expect((await wives(sample, { ...offers, ...remedy })).diagnostics.failures).toEqual([]);
  expect((await wives(sample, offers, { wife_leisure_power: { fixed: -2 } })).diagnostics.failures).toEqual([]);
});
