import { expect, test } from "vitest";
import { estimate } from "../../../src/study/estimate.js";
import { tableOfRows } from "../../support/studies.js";

const data = tableOfRows([
  { hours: 1000, wage: 10, school: 9 },
  { hours: 0, wage: 0, school: 10 },
  { hours: 2500, wage: 14, school: 12 },
  { hours: 1800, wage: 7, school: 11 },
]);
const RANGE = { range: [0, 3000] };
const FULL = { ...RANGE, availability: [], wage_covariates: [] };
const SPEC = { model: "job-choice", nonlabor_income: 5000, utility: "box-cox" };

test.each([
  [{ hours: "hours - 500" }, {}, /row 2\): 1 household has negative hours/],
  [
    { offers: { range: [0, 2000] } },
    {},
    /row 3\): 1 household has hours for "w" outside offers\.range, 0 to 2000.*Widen/,
  ],
  [{ offers: { range: [100, 3000] } }, {}, /row 2\).*add "availability"/],
  [{ wage: "wage" }, {}, /row 2\): 1 household has no wage for "w", who does not work/],
  [{ wage: "if(hours == 1000, 0, 10)" }, {}, /row 1\): 1 household has hours but no wage/],
  [{}, { nonlabor_income: 0 }, /row 2\): 1 household has an undefined utility in the job that they chose/],
  [{}, { utility: { form: "box-cox", subsistence: 16_000 } }, /rows 1, 2\).*subsistence/],
  [{ hours: "huors" }, {}, /Did you mean "hours"/],
  [{ offer: RANGE }, {}, /"offer"/],
  [{ offers: undefined }, {}, /"w" needs "offers"/],
  [{ offers: { ...RANGE, points: [0, 1] } }, {}, /either "range" or "points"/],
  [{ offers: { ...RANGE, peaks: { late: [2900, 3100] } } }, {}, /"late" lies outside/],
  [{}, { utility: "boxcocks" }, /No utility is named "boxcocks"/],
  [{}, { utility: "a * w.hours", parameters: { a: 0 } }, /does not use "consumption"/],
  [{}, { utility: { form: "box-cox", shifters: { x: ["school"] } } }, /Shifters belong to/],
  [{}, { data: { where: "school > 20" } }, /the sample is empty/],
  [{}, { tax_system: { rules: { a: "tax", tax: "a" } } }, /defined through itself/],
  [{}, { random: { w_liesure: "normal" } }, /Did you mean "w_leisure"/],
  [{ offers: { points: [500, 1000], availability: [] } }, {}, /Add 0 to the points/],
  [
    { wage: "wage", offers: { ...RANGE, wage_covariates: [] } },
    {},
    /row 2\): 1 household has no hours.*"availability"/,
  ],
  [{ offers: FULL }, {}, /need a spread around their covariates/],
  [{ wage: "wage", offers: FULL }, { parameters: { "w_wage:highest": 50 } }, /are not estimated/],
  [{ wage: "wage", offers: FULL }, { parameters: { "w_wage:highest": { fixed: 12 } } }, /row 3\).*outside the offers/],
  [{ wage: "wage", offers: { ...FULL, wage_covariates: ["w.hours"] } }, {}, /"w.hours" is not known here/],
])("%j with %j", async (own, keys, message) => {
  const workers = { w: { hours: "hours", wage: 10, offers: RANGE, ...own } };
  const fit = estimate({ ...SPEC, workers, ...keys }, { data });
  await expect(fit).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
});

test("one worker's wage offers do not excuse the other's missing wage", async () => {
  const [w, x] = [FULL, RANGE].map((offers) => ({ hours: "hours", wage: "wage", offers }));
  await expect(estimate({ ...SPEC, workers: { w, x } }, { data })).rejects.toThrow(
    /row 2\): 1 household has no wage for "x"/,
  );
});
