import { expect, test } from "vitest";
import { estimate, report, simulate } from "../../src/index.js";
import { reportFromSimulator } from "../../src/report/page/report.js";
import { roundedTotal } from "../../src/report/page/wording.js";
import { withSimulator } from "../../src/simulation/simulator.js";
import { drawPersons, fileOf } from "../support/persons.js";
import { EITC, flat, singlesFit, textOf } from "../support/reports.js";

test.each([
  [0.4, "0"],
  [-84.6, "-85"],
  [12_345, "12,300"],
  [999_600, "1.00 million"],
  [-409_200_000, "-409 million"],
  [1.2e9, "1.20 billion"],
])("a total of %d reads %s", (value, text) => {
  expect(roundedTotal(value).text).toBe(text);
});

test("a population's page has the simulation's totals, says whom they cover, and shows each segment", async () => {
  const fit = await singlesFit(1100);
  const options = { calibrate: true, fullTime: 1950, threads: 1 };
  const { totals, headline } = await simulate(fit, { reform: EITC, ...options });
  const { html, charts } = await withSimulator(fit, [EITC], options, (open) =>
    reportFromSimulator(open, open.reforms, options),
  );
  const text = textOf(html);
  const millions = (value) => `${Math.abs(value / 1e6).toPrecision(3)} million dollars`;
  expect(text).toContain(`Net revenue falls by ${millions(totals.change.net_tax)} a year`);
  expect(text).toContain(`it would fall by ${millions(totals.mechanical_change)}`);
  const value = totals.change.equivalent_variation / -totals.change.net_tax;
  expect(text).toContain(`Every 100 dollars of net cost is worth ${Math.round(100 * value)} dollars`);
  const moved = (change) => `${roundedTotal(Math.abs(change)).text} ${change > 0 ? "more" : "fewer"}`;
  expect(text).toContain(`${moved(totals.change.employed)} persons in work`);
  expect(text).toContain(`${moved(totals.change.hours / 1950)} full-time equivalents`);
  expect(text).toContain("Full time is 1,950 hours a year.");
  const persons = drawPersons(1100, 3);
  const children = persons.reduce((total, p) => total + p.PWGTP * (p.AGEP < 18), 0);
  expect(text).toContain(`(${moved(children * headline.change.child_poverty_rate.estimate)} children)`);
  expect(text).toMatch(/All [\d,]+ tax units in the survey, weighted to 1\.\d\d million.*\(women, men\); the rest/);
  expect(text).toMatch(/Parameter\s+women\s+men\s+others.*Segment men\s+N = .*--calibrate.*--full-time 1950/s);

  const men = persons.filter((p) => p.SEX === 1 && p.AGEP >= 25 && p.AGEP <= 59 && p.DIS === 2 && p.COW !== 6);
  const coupled = new Set(persons.filter((p) => p.RELSHIPP === 21).map((p) => p.SERIALNO));
  const single = men.filter((p) => p.RELSHIPP === 34 || !coupled.has(p.SERIALNO));
  const [hours, weight] = [(p) => 52 * p.WKHP, () => 1].map((of) => single.reduce((t, p) => t + p.PWGTP * of(p), 0));
  const { title, caption } = charts.find(({ name }) => name === "hours-2");
  expect(title).toBe("Hours: men, head");
  expect(caption).toContain(`mean hours are ${Math.round(hours / weight).toLocaleString("en-US")} in the survey`);
  expect(text).not.toMatch(/NaN|undefined|\[object/);
});

test("weekly money is shown in cents, on a static page with another baseline", async () => {
  // Mean earnings are 595 a week, so a tenth of a point of tax is worth 0.595.
  const rows = Array.from({ length: 100 }, (_, n) => ({ hours: 30 + (n % 2) * 10, pay: 100 + 10 * n }));
  const fit = await estimate({
    data: { file: fileOf(rows) },
    workers: { worker: { hours: "hours", earnings: "pay", fixed: true } },
    tax_system: flat("A half", 0.5),
  });
  const { html, charts } = await report(fit, { baseline: flat("A fifth", 0.2), reform: flat("Less", 0.19994) });
  const text = textOf(html);
  expect(text).toContain("Net revenue falls by 0.04 a household");
  expect(text).toContain("On average a household gains 0.04 a week.");
  expect(text).toMatch(/Net tax\s+119\.00\s+118\.96\s+−0\.04/);
  expect(text).toMatch(/static simulation.*nothing is estimated.*means, not national totals/s);
  expect(text).toContain("The mean is 20.0% before and 20.0% after");
  expect(charts.filter(({ name }) => /^(elasticities|hours|budget)/.test(name))).toEqual([]);
});
