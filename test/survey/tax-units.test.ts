import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { incomesAt } from "../../src/budget/budget.js";
import { netTaxAt, taxSchedules } from "../../src/budget/schedules.js";
import { bindFormula } from "../../src/formula/bind.js";
import { inputsOf } from "../../src/formula/graph.js";
import { describeSurvey } from "../../src/index.js";
import { namedPlace } from "../../src/input/place.js";
import { studyWarnings } from "../../src/specs/input-checks.js";
import { openSerializedStudy, serializeStudy } from "../../src/specs/serialized-study.js";
import { loadSpec } from "../../src/specs/spec-file.js";
import { openStudy } from "../../src/specs/study.js";
import { valuesIn } from "../../src/survey/sample.js";
import { loadTaxSystem } from "../../src/tax/tax-file.js";
import { bindTax } from "../../src/tax/tax-rules.js";
import { folderWith } from "../support/studies.js";
import { read, saved } from "./fixtures.js";

// A: a couple with a child, an adult son, and a daughter of 17 with her baby. B: a child of separated parents.
// C: partners of one sex, whose rows lie apart, and a child without a parent.
const PERSONS = `hh,id,spouse,mother,father,years,sex,pension,region
A,1,2,0,0,44,2,100,north
A,2,1,0,0,46,1,0,
A,3,0,1,2,5,1,10,
A,4,0,1,2,22,1,0,
A,5,0,1,2,17,2,300,
A,6,,5,,0,2,0,
C,2,1,0,0,70,2,900,east
B,1,0,0,0,30,1,0,south
B,2,0,0,0,31,2,50,south
B,3,0,2,1,8,1,20,south
C,1,2,0,0,66,2,800,east
C,3,0,0,0,12,1,0,east
`;
const units = {
  person_id: "id",
  partner: "spouse",
  parents: ["mother", "father"],
  dependent: "age < 18",
  head_order: "sex",
};
const persons = {
  household_id: "hh",
  household_columns: ["region"],
  variables: { age: "years", months: "12 * age" },
  units,
};

const fileOf = (text) => join(folderWith({ "persons.csv": text }), "persons.csv");
function studyWith(keys, text = PERSONS, formulas = []) {
  const spec = {
    model: "job-choice",
    data: { file: fileOf(text), schema: { persons } },
    workers: {
      head: { hours: 1000, wage: "10 + head_id", offers: { points: [0, 1000] } },
      other: { hours: 500, wage: 20, fixed: true },
    },
    utility: "c * log(1e6 + consumption)",
    parameters: { c: 1 },
    ...keys,
  };
  return openStudy(loadSpec(spec), { formulas });
}
const valuesOf = ({ names, sample }, formula) => [
  ...valuesIn(sample.rows, [bindFormula(formula, namedPlace("formula"), names.data)])[0],
];

describe("units", () => {
  it("are formed by pointers, with only the wanted columns", async () => {
    const { cells, said } = await read(PERSONS, { persons }, ["hh", "region", "head_age", "partner_months"]);
    expect(cells).toEqual({
      hh: ["A", "A", "C", "C", "B", "B"],
      region: ["north", "north", "east", "east", "south", "south"],
      head_age: [46, 22, 66, 12, 30, 31],
      partner_months: [528, null, 840, null, null, null],
    });
    expect(said).toMatch(/6 rows, one a tax unit, from 12 persons, of whom 4 are dependents/);
  });

  it("take ids that are text, and a household file", async () => {
    const file = saved("hh,id,spouse\n7,x,y\n7,y,x\n8,x,0\n", "persons.csv");
    const schema = { persons: { file, household_id: "hh", units: { person_id: "id", partner: "spouse" } } };
    const { cells, said } = await read("hh,weight\n8,2\n7,3\n9,1\n", schema, ["weight", "head_id", "partner_id"]);
    expect(cells).toEqual({ weight: [2, 3], head_id: ["x", "x"], partner_id: [null, "y"] });
    expect(said).toMatch(/1 household with nobody in .*id 9/);
  });

  it("are found in a large household", async () => {
    const rows = Array.from({ length: 60 }, (_, i) => `Z,${i + 1},${(i ^ 1) + 1},0,0,${20 + i},1,0,`);
    const { cells } = await read(`${PERSONS}${rows.join("\n")}`, { persons }, ["partner_age"]);
    expect(cells.partner_age.slice(6)).toEqual(Array.from({ length: 30 }, (_, i) => 21 + 2 * i));
  });

  it("are described", async () => {
    const { rows, columns } = await describeSurvey(fileOf(PERSONS), { schema: { persons }, weight: "head_age" });
    expect(rows).toBe(6);
    expect(columns.find(({ name }) => name === "partner_months").missing).toBe(4);
  });

  it.each([
    ["X,1,9,0,0,30,1,0,", "spouse points to nobody"],
    ["X,1,0,0,1,30,1,0,", "father points to the same person"],
    ["X,1,2,0,0,30,1,0,\nX,2,0,0,0,30,2,0,", "spouse does not point back"],
    ["X,1,0,0,2,9,1,0,\nX,2,0,0,3,9,1,0,\nX,3,0,1,0,9,2,0,", "run in a cycle"],
    ["X,1,2,2,0,30,1,0,\nX,2,1,0,0,60,2,0,", "partner is also their parent"],
    ["X,1,0,0,0,30,1,0,\nX,1,0,0,0,30,1,0,", "two persons have the same id"],
    ["X,,0,0,0,30,1,0,", "has no id"],
    ["X,1,0,0,0,30,2,0,\nX,2,0,1,0,,1,0,", '"dependent" is missing'],
  ])("%j is refused or counted", async (rows, fault) => {
    const named = new RegExp(`1 household in which .*${fault}.*\\(id X;`);
    await expect(read(PERSONS + rows, { persons })).rejects.toThrow(named);
    const lenient = { ...persons, units: { ...units, broken_pointers: "leave_out" } };
    const { cells, said } = await read(PERSONS + rows, { persons: lenient }, ["hh"]);
    expect(cells.hh).toHaveLength(6);
    expect(said).toMatch(named);
  });

  it("gives roles the persons' variables too", async () => {
    const variables = { old: "years > 60 and id == 1", months: "12 * years" };
    const { cells } = await read(
      PERSONS,
      { persons: { household_id: "hh", variables, roles: { elder: { old: 1 } } } },
      ["elder_months"],
    );
    expect(cells).toEqual({ elder_months: [792] });
  });

  it("screens the columns under a person's variable for codes", async () => {
    const study = await studyWith({ nonlabor_income: "head_months" }, `${PERSONS}X,1,0,0,0,999,1,0,`);
    expect(studyWarnings(study).join()).toMatch(/column "years" has 999 in 1 row \(row 7\).*columns.years.missing/);
  });
});

describe("counts and sums", () => {
  it.each([
    ["count(members)", [5, 1, 2, 1, 1, 2]],
    ["count(dependents, each.age < 6)", [2, 0, 0, 0, 0, 0]],
    ["count(members, each.pension)", [3, 0, 2, 0, 0, 2]],
    ["sum(members, each.pension)", [410, 0, 1700, 0, 0, 70]],
    ["sum(dependents, head_age - each.age)", [116, 0, 0, 0, 0, 23]],
    ["count(members, each.age > sum(members, each.age) / count(members))", [2, 0, 1, 0, 0, 1]],
    ["sum(dependents, if(each.age < 6, 100, 7))", [207, 0, 0, 0, 0, 7]],
    ["sum(dependents, each.pension / count(dependents))", [310 / 3, 0, 0, 0, 0, 20]],
    ['count(members, each.region == "north")', [NaN, NaN, 0, 0, 0, 0]],
    ["members + count + count(members)", [35, 31, 32, 31, 31, 32]],
  ])("%s", async (formula, values) => {
    const study = await studyWith({ variables: { members: 10, count: 20 } }, PERSONS, [formula]);
    expect(valuesOf(study, formula)).toEqual(values);
    expect(valuesOf(await openSerializedStudy(structuredClone(serializeStudy(study, "threads"))), formula)).toEqual(
      values,
    );
  });

  it.each([
    ["each.age", "directly inside a count or a sum"],
    ["sum(members, age)", "Write each.age"],
    ["age", "Write head_age or partner_age"],
    ["sum(members, each.pensoin)", 'Did you mean "each.pension"'],
    ["count(children)", "GROUP is members, dependents or workers"],
    ["count(workers)", "Only tax rules"],
  ])("refuses %s", (nonlabor_income, message) => expect(studyWith({ nonlabor_income })).rejects.toThrow(message));

  const AGES = [[44, 46, 5, 17, 0], [22], [70, 66], [12], [30], [31, 8]];
  const total = (list, termOf) => list.reduce((sum, item) => sum + termOf(item), 0);
  it.each([
    ["sum(workers, 0.1 * min(each.earnings, 8000))", (own) => 0.1 * Math.min(own, 8000) + 800],
    ["count(workers, each.hours > 0)", (own) => Number(own > 0) + 1],
    ["count(members, each.age < 18 and earnings < 15000)", (own, ages) => total(ages, (age) => age < 18 && own < 5000)],
    [
      "sum(members, max(0, 100 * each.age - 0.2 * earnings))",
      (own, ages) => total(ages, (age) => Math.max(0, 100 * age - 0.2 * (own + 10000))),
    ],
  ])("the tax %s is right in jobs and on budget lines", async (tax, expected) => {
    const { model, sample } = await studyWith({ tax_system: { rules: { tax } } });
    const budget = model.surveyed(sample);
    const schedules = taxSchedules(budget, { maxHours: 3000 });
    expect(Math.max(...schedules.errors)).toBe(0);
    for (const [i, ages] of AGES.entries()) {
      for (const hours of [0, 300, 2000]) {
        const own = hours * budget.workers[0].wages[i];
        const jobs = { from: i, households: 1, starts: Int32Array.of(0, 1), hours: [Float64Array.of(hours)] };
        expect(incomesAt(budget, jobs).netTax[0]).toBeCloseTo(expected(own, ages), 8);
        expect(netTaxAt(schedules, i, own)).toBeCloseTo(expected(own, ages), 8);
      }
    }
  });

  it("computes a column once for every binding, and again only when its test changes", async () => {
    const law = (amount, limit) => ({
      parameters: { amount, limit },
      rules: { tax: "sum(dependents, amount * (each.age < limit))" },
    });
    const { model, sample } = await studyWith({ tax_system: law(100, 6) });
    const { inputs } = model.surveyed(sample);
    const [first, second, third] = [law(100, 6), law(250, 6), law(100, 18)].map(
      (file) => inputsOf(bindTax(loadTaxSystem(file), inputs).formula)[0],
    );
    expect(second).toBe(first);
    expect([[...first.values], [...third.values]]).toEqual([
      [2, 0, 0, 0, 0, 0],
      [3, 0, 0, 0, 0, 1],
    ]);
  });
});
