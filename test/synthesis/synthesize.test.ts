import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromArrays, tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { estimate, saveFit, synthesize } from "../../src/index.js";
import { csvOf } from "../../src/report/formats/table-file.js";
import { expectNear } from "../support/gradients.js";
import { allFixed, folderWith, laborlab, PSID, TRAVEL } from "../support/studies.js";
import { expectRecovery, HECKMAN, IMPUTE, jobChoiceWith, onWives, TOBIT } from "../support/wives.js";

const column = (table, name) => Array.from(table.getChild(name), (value) => value ?? Number.NaN);
const drawTobit = async (keys, options) => synthesize(await estimate(onWives({ ...TOBIT, ...keys })), options);

test("other income keeps its values, and only the spec's columns are written", async () => {
  const table = await drawTobit({});
  const real = readFileSync(PSID, "utf8").trim().split("\n").slice(1);
  const [fincome, hours, wage] = ["fincome", "hours", "wage"].map((name) => column(table, name));
  for (const [i, cells] of real.map((line) => line.split(",")).entries())
    expectNear(fincome[i] - hours[i] * wage[i], cells[12] - cells[1] * cells[6], 0, 1e-6);
  expect(table.schema.names).toEqual(["hours", "youngkids", "education", "wage", "fincome"]);
  expect(table.schema.metadata.get("notes")).toMatch(/fincome is shifted/);
});

test.each([
  ["a limit under a log", { ...TOBIT, outcome: "log(hours + 40)", lower: "log(40)" }],
  ["a yes/no column", { ...HECKMAN, selection: { ...HECKMAN.selection, when: 'participation == "yes"' } }],
  ["one column for both outcomes", { ...HECKMAN, selection: { ...HECKMAN.selection, when: "wage > 0" } }],
  ["a nested sum", { ...TOBIT, variables: { oi: "log(max(1, fincome - hours * wage - hhours * hwage))" } }],
  ["median wages", { ...jobChoiceWith({ impute_wage: { ...IMPUTE, for: "everyone" } }), wage_errors: "ignore" }],
  ["imputed wages", jobChoiceWith({ impute_wage: { ...IMPUTE, for: "everyone" } })],
  [
    "logit's groups",
    {
      model: "logit",
      data: { file: TRAVEL },
      group: "individual",
      chosen: "choice",
      utility: 'cost * gcost + air * (mode == "air")',
      parameters: { cost: 0, air: 0 },
    },
  ],
])("the unchanged spec recovers its parameters from the CSV file: %s", async (_, keys) => {
  const spec = keys.model === "logit" ? keys : onWives(keys);
  const fit = await estimate(spec);
  const csv = [...csvOf(await synthesize(fit, { households: 3000 }))].join("");
  const again = await estimate(spec, { data: join(folderWith({ "drawn.csv": csv }), "drawn.csv") });
  expect(again.observations).toBe(3000);
  expectRecovery(
    again,
    fit.parameters.map((parameter) => parameter.estimate),
  );
});

test("ids are renumbered, and the seed decides the draws", async () => {
  const draw = (seed) => drawTobit({ data: { id: "hage" } }, { households: 4, seed });
  const [first, same, other] = await Promise.all([1, 1, 2].map(draw));
  expect(column(first, "hage")).toEqual([1, 2, 3, 4]);
  expect(column(same, "fincome")).toEqual(column(first, "fincome"));
  expect(column(other, "fincome")).not.toEqual(column(first, "fincome"));
});

test("what cannot be written consistently is refused", async () => {
  await expect(drawTobit({ covariates: ["oi", "fincome"] })).rejects.toThrow(/no other column can make up/);
  await expect(drawTobit({ data: { where: "hours < 2000" } })).rejects.toThrow(/Take hours out of this condition/);
  await expect(drawTobit({ outcome: "hours + sqrt(hours)" })).rejects.toThrow(/Cannot write what was drawn/);
  await expect(synthesize(onWives({ ...TOBIT, parameters: allFixed({ oi: 0 }) }))).rejects.toThrow(
    /Not fixed: constant/,
  );
});

test("the command labels its output, and does not overwrite its input", async () => {
  const folder = folderWith();
  saveFit(await estimate(onWives(TOBIT)), join(folder, "fit.json"));
  const piped = laborlab(["synthesize", "fit.json", "--households", "3"], folder);
  expect(piped.stdout.trim().split("\n")).toHaveLength(4);
  expect(piped.stderr).toMatch(/^Synthetic data.*copied from the real survey/);
  laborlab(["synthesize", "fit.json", "--out", "drawn.arrow"], folder);
  const { metadata } = tableFromIPC(readFileSync(join(folder, "drawn.arrow"))).schema;
  expect(metadata.get("synthetic")).toMatch(/753 households/);
  const survey = join(folderWith({ "own.csv": readFileSync(PSID) }), "own.csv");
  expect(laborlab(["synthesize", "fit.json", "--data", survey, "--out", survey], folder).stderr).toMatch(/overwrite/);
}, 60_000);

test("in CSV, text stays text and numbers keep every digit", () => {
  const table = tableFromArrays({ "=name": ["=1+1", 'a,"b"'], x: Float64Array.of(-0.1 - 0.2, Number.NaN) });
  expect([...csvOf(table)].join("")).toBe(`'=name,x\n'=1+1,-0.30000000000000004\n"a,""b""",\n`);
});
