import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { economyOf, reopenFit } from "../../src/fits/reopen.js";
import { estimate, report, saveFit, simulate, UntrustworthyFitError } from "../../src/index.js";
import { meanBudgetLine } from "../../src/report/page/budget-lines.js";
import { withoutFolders } from "../../src/report/page/provenance.js";
import { expectNear } from "../support/gradients.js";
import { flat, LABEL, TWO_REFORMS as reforms, textOf, youngWivesFit } from "../support/reports.js";
import { folderWith, inProject, laborlab, PSID } from "../support/studies.js";
import { travelFit } from "../support/travel.js";

const wives = await youngWivesFit();
const compared = await report(wives, { reform: reforms, intervals: 10 });

test("the answer is the simulation's, in the right direction", async () => {
  const { reforms: results } = await simulate(wives, { reform: reforms, intervals: 10 });
  const answers = [...compared.html.matchAll(/<dl class="answer">.*?<\/dl>/gs)].map(([html]) => textOf(html));
  const general = answers.shift();
  expect(general).toMatch(
    /\d+ of the survey's 753 households, selected by hours > 0 and age < 40.*means, not national/,
  );
  expect(answers).toHaveLength(2);
  const [cut, rise] = results.map(({ headline }) => headline);
  expect(answers[0]).toContain(`mean hours rise by ${cut.change.hours.wife.estimate.toFixed(0)} `);
  expect(answers[0]).toContain(`Net revenue falls by ${(-cut.change.net_tax.estimate).toFixed(0)} a household`);
  expect(answers[0]).toContain(`a household gains ${cut.equivalent_variation.estimate.toFixed(0)}`);
  expect(answers[1]).toContain(`mean hours fall by ${(-rise.change.hours.wife.estimate).toFixed(0)} `);
  expect(answers[1]).toContain("households covered, 0% gain");
  const [low, high] = cut.equivalent_variation.interval.map((end) => end.toFixed(0));
  expect(compared.html).toContain(`95% interval +${low} to +${high}`);
});

test("a tax that is undefined off the offered hours costs only the budget charts, and a function may be a reform", async () => {
  const gappy = { rules: { tax: "0.2 * earnings + 0.001 * log(abs(wife.hours - 1100) - 50)" } };
  const { html, charts } = await report(wives, { reform: [gappy, ({ earnings }) => 0.2 * earnings], intervals: 0 });
  expect(html).toContain("The budget lines cannot be drawn");
  expect(charts.map(({ name }) => name)).toContain("gains-2");
});

test("the elasticities are the same with and without reforms", async () => {
  const elasticityChart = ({ charts }) => charts.find(({ name }) => name === "elasticities-1").svg;
  expect(elasticityChart(await report(wives, { intervals: 10 }))).toBe(elasticityChart(compared));
});

test("ending a prohibitive tax pays for itself, and an unweighted sample gets means", async () => {
  const tax = "0.25 * earnings + 1.01 * (wife.hours > 1200) * (0.75 * earnings + nonlabor_income)";
  const { html } = await report(wives, { baseline: { rules: { tax } }, reform: flat("A quarter", 0.25), intervals: 0 });
  expect(textOf(html)).toMatch(/revenue rises by [\d,]+ a household.*pays for itself.*public funds is infinite/s);
  expect(textOf(html)).toMatch(/more full-time equivalents per 1,000 households.*2,080 hours a year/);
});

test("a reform that changes nothing is said to", async () => {
  const { html } = await report(wives, { reform: flat("The same", 0.25), intervals: 0 });
  expect(textOf(html)).toMatch(/revenue does not change.*No household gains or loses.*hours stay at.*no intervals/s);
  expect(html).not.toMatch(/NaN|undefined/);
});

test("the page has no path of this machine, and no broken figure", () => {
  expect(compared.html).not.toContain(inProject("."));
  expect(compared.html).toContain(`psid-1975.csv, SHA-256 ${wives.data.sha256}`);
  expect(textOf(compared.html)).not.toMatch(/NaN|undefined|\[object/);
  expect(withoutFolders('/home/a b/t.yaml:3:1  "x" in ../../y/z.csv is a / b')).toBe(
    't.yaml:3:1  "x" in z.csv is a / b',
  );
});

test("the spec and the tax file on the page give the same results again", async () => {
  const listings = [...compared.html.matchAll(/<pre>(.*?)<\/pre>/gs)].map(([, text]) =>
    text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
  );
  const [, reform, , spec] = listings;
  const folder = folderWith({ "reform.yaml": reform, "spec.yaml": spec, "psid-1975.csv": readFileSync(PSID) });
  const again = await estimate(join(folder, "spec.yaml"));
  expect(again.parameters).toEqual(wives.parameters);
  const { reform: regime } = await simulate(again, { reform: join(folder, "reform.yaml"), intervals: 0 });
  expect(regime.title).toBe(LABEL);
  expectNear(regime.net_tax, 0.1 * regime.earnings, 1e-12);
});

test("the mean budget line under a flat tax is straight, at the mean net wage", async () => {
  const fitted = await reopenFit(wives, {});
  const { baseline } = economyOf(fitted, fitted.segments[0], fitted.study.sample);
  const mean = (values) =>
    values.reduce((sum, value, i) => sum + value * baseline.sample.weights[i], 0) / values.length;
  for (const { hours, income, marginalRate } of meanBudgetLine(baseline, 0, 3000)) {
    expectNear(income, mean(baseline.nonlaborIncome) + 0.75 * mean(baseline.workers[0].wages) * hours, 1e-12);
    expectNear(marginalRate, 0.25, 1e-9);
  }
});

test("a model without a budget gets its table, and one that cannot be trusted needs force", async () => {
  const { html, charts } = await report(await travelFit());
  expect(charts).toEqual([]);
  expect(textOf(html)).toMatch(/air_income.*Diagnostics.*How to reproduce/s);
  const failed = await travelFit({ max_iterations: 0 });
  await expect(report(failed)).rejects.toThrow(UntrustworthyFitError);
  await expect(report(failed, { reform: reforms })).rejects.toThrow(/no budget/);
  expect((await report(failed, { force: true })).html).toMatch(/<\/header>\s*<section><aside class="failures">/);
});

test("the command writes the page and its charts without a reform, and is quiet in a pipe", () => {
  const folder = folderWith();
  saveFit(wives, join(folder, "my wives.fit.json"));
  const run = laborlab(["report", join(folder, "my wives.fit.json"), "--intervals", "0", "--charts", "svg"], folder);
  expect(run).toMatchObject({ status: 0, stdout: "", stderr: expect.not.stringContaining("\r") });
  const html = readFileSync(join(folder, "my wives.report.html"), "utf8");
  expect(html).toContain("laborlab report &#39;my wives.fit.json&#39; --intervals 0");
  expect(html).toContain("A 1% higher wage raises the wife&#39;s mean hours");
  expect(readdirSync(join(folder, "svg")).join(" ").replaceAll(".svg", "")).toBe(
    "budget-line-1 elasticities-1 hours-1 lorenz marginal-rate-1 marginal-rate-by-decile marginal-rates participation-rate-by-decile participation-rates",
  );
});
