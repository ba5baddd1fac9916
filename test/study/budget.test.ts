import { join } from "node:path";
import { expect, test } from "vitest";
import { budget } from "../../src/study/budget.js";
import { expectNear } from "../support/gradients.js";
import { folderWith, inProject, laborlab, tableOfRows } from "../support/studies.js";

const study = (name) => inProject(`estimations/psid-1975/${name}.yaml`);

const data = tableOfRows([
  { hours: 0, wage: 9, other: 0 },
  { hours: 1000, wage: 10, other: 2000 },
]);
const spec = {
  model: "hausman",
  workers: { she: { hours: "hours", wage: "wage", max_hours: 3000 } },
  nonlabor_income: "other",
  tax_system: { rules: { tax: "0.4 * max(0, earnings - 5000)", benefits: "1000 * (she.hours >= 800)" } },
};

test("a line, its hull and its smoothed curve equal those worked out by hand", async () => {
  const reform = { rules: { tax: "0.25 * earnings" } };
  const result = await budget(spec, { row: 2, data, reform, hull: true, smoothing: 100 });
  const { segments, hull, smoothed, observed, convex } = result.baseline;
  expect(segments).toMatchObject([
    { to_hours: 500, net_wage: 10, virtual_income: 2000, begins_with: "start" },
    { to_hours: 800, net_wage: 6, virtual_income: 4000, begins_with: "convex_kink", includes_to: false },
    { to_hours: 3000, net_wage: 6, virtual_income: 5000, begins_with: "jump", jump: 1000, includes_from: true },
  ]);
  expect(convex).toBe(false);
  expect(observed).toEqual({ hours: 1000, consumption: 11000, net_tax: 1000, marginal_rate: 0.4 });
  expect(hull.map(({ to_hours, to_consumption }) => [to_hours, Math.round(to_consumption)])).toEqual([
    [500, 7000],
    [800, 9800],
    [3000, 23000],
  ]);
  expectNear(smoothed.points.at(-1).consumption, 23000, 1e-12);
  expect(result.reform.segments).toMatchObject([{ net_wage: 7.5, virtual_income: 2000 }]);
});

test("the three models give a working wife the same line at the same wage", async () => {
  const names = ["couples", "wives-dagsvik", "wives-hausman"];
  const lines = await Promise.all(names.map((name) => budget(study(name), { row: 14, wage: 4, maxHours: 3000 })));
  for (const { baseline } of lines) expect(baseline.segments).toEqual(lines[0].baseline.segments);
  expect(lines[0].baseline.segments.length).toBeGreaterThan(3);
});

test("a non-worker's wage comes from the first stage", async () => {
  const { baseline, notes } = await budget(study("wives-hausman"), { row: 429 });
  // She has twelve years of school and two of work.
  expectNear(baseline.wage, Math.exp(-0.5527 + 0.10835 * 12 + 0.04284 * 2 - 0.000837 * 4), 1e-3);
  expect(notes[0]).toMatch(/imputed/);
});

test.each([
  [{ row: 3 }, /has only 2 rows/],
  [{ row: 0 }, /whole number/],
  [{ row: 1, worker: "sha" }, /No worker is named "sha"/],
  [{ row: 1, smoothing: -1 }, /above zero/],
])("it refuses %j", (options, message) => expect(budget(spec, { data, ...options })).rejects.toThrow(message));

test("the command prints the other chooser's line, and warns of an approximation", () => {
  const curved = join(folderWith({ "curved.yaml": "rules: {tax: earnings^2 / 100000}" }), "curved.yaml");
  const args = ["budget", study("couples"), "--row", "7", "--worker", "husband", "--reform", curved];
  const { status, stdout, stderr } = laborlab(args);
  expect(status).toBe(0);
  expect(stdout).toMatch(/Budget line of husband in row 7, under US federal/);
  expect(stderr).toMatch(/not piecewise linear in earnings.* so the budget line is approximated/);
});

test("it checks both tax systems as a simulation does", async () => {
  const percent = { rules: { tax: "25 * earnings" } };
  await expect(budget(spec, { row: 2, data, reform: percent })).rejects.toThrow("Write a rate of 25% as 0.25");
  await expect(budget({ ...spec, tax_system: percent }, { row: 2, data })).rejects.toThrow(
    "Write a rate of 25% as 0.25",
  );
  const reform = { parameters: { other: 0.1 }, rules: { tax: "other * other" } };
  expect((await budget(spec, { row: 2, data, reform })).warnings.join()).toContain("hides the column");
});
