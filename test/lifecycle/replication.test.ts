import { expect, test } from "vitest";
import { z } from "zod";
import { lifecycle, lifecycleSchema } from "../../src/lifecycle/lifecycle.js";
import { formatGrids } from "../../src/report/formats/formats.js";
import { lifecycleGrids } from "../../src/report/lifecycle/lifecycle.js";

const spec = "estimations/rogerson-wallenius/eitc.yaml";

function replicate(rows, changes = { calibration: { intensive_elasticity: 0.25 } }) {
  return lifecycle({
    model: "replication",
    runs: { base: { spec }, other: { spec, with: changes } },
    tables: [{ title: "A table", runs: ["base", "other"], tolerance: "10%", rows }],
  });
}

test("values are judged against their tolerance, and misses are marked", () => {
  const result = replicate([
    { label: "gamma", value: "calibration.gamma", printed: [2.2, 4.5] },
    { label: "ratio", value: "calibration.gamma / base.calibration.gamma", printed: [null, 2.5], tolerance: 0.5 },
    { label: "first year", value: "periods.1.from" },
  ]);
  expect(result.tables[0].values.map(({ computed, matches }) => [computed, matches])).toEqual([
    [2, true],
    [1, null],
    [-1, null],
    [4, false],
    [2, true],
    [-1, null],
  ]);
  expect([result.compared, result.matched]).toEqual([3, 2]);
  expect(formatGrids(lifecycleGrids(result))).toMatch(/other +gamma +4\.500 +4\.000 +-0\.500 +0\.450 +NO/);
});

test("faults point at the file that holds them", () => {
  const rows = [{ label: "gamma", value: "calibration.gamma" }];
  expect(() => replicate(rows, { tax: 2 })).toThrow(/^spec\.runs\.other\.with\.tax .*\(Run other\.\)$/);
  expect(() => replicate(rows, { model: "overlapping-generations" })).toThrow(/eitc\.yaml:\d+:1 +Unknown key "tax"/);
  expect(() => replicate([{ label: "", value: "calibration.gama" }])).toThrow(/Did you mean "gamma"/);
  expect(() => replicate([{ label: "", value: "path.0.hours" }])).toThrow(/from 1 to 6/);
  expect(() => replicate([{ ...rows[0], printed: [2] }])).toThrow(/Give 2 values/);
});

// The counts that the studies' READMEs state.
test.each([
  ["petersen/tables", 108, 74],
  ["petersen/mixed", 0, 0],
  ["rogerson-wallenius/experiments", 64, 53],
])("%s compares %d values and matches %d", (study, compared, matched) => {
  const result = lifecycle(`estimations/${study}.yaml`);
  expect(result).toMatchObject({ compared, matched });
  expect(result.tables.flatMap(({ values }) => values).filter(({ computed }) => computed === null)).toEqual([]);
});

test("the schema converts to JSON Schema", () => {
  expect(JSON.stringify(z.toJSONSchema(lifecycleSchema, { io: "input" }))).toContain("indivisible_share");
});
