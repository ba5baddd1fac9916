// The round trip with one row a person, through a stand-in that knows households only by their ids and pointers.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { incomesAt, observedJobs } from "../../src/budget/budget.js";
import { estimate, loadFit, personAlternatives, saveFit } from "../../src/index.js";
import { saveTable, saveTabSeparated } from "../../src/report/formats/table-file.js";
import { openStudies } from "../../src/specs/segment-studies.js";
import { loadSpecFile } from "../../src/specs/spec-file.js";
import { warningsOf } from "../../src/tax/tax-system.js";
import { folderWith, laborlab } from "../support/studies.js";
import { delimited, populationSpec, syntheticPersons, UNITS } from "../support/synthetic-persons.js";

const LAYOUT = {
  columns: { dag: "age", yem: "pay / 12", lhw: "hours / 52", yot: "(other_income + job.nonlabor_change) / 12" },
  workers: { yem: "job.earnings / 12", lhw: "job.hours / 52" },
};
const RULES = {
  rules: {
    tax: "0.3 * max(0, earnings + nonlabor_income - 6000 * (count(members) - count(dependents)))",
    benefits: "1200 * count(dependents) + 600 * count(workers, each.hours >= 1500)",
  },
};

/** The same law by the month. The tax falls on the partner with the lower id, and a child's benefit on the mother. */
function calculate(persons) {
  const byId = new Map(persons.map((person) => [person.idperson, person]));
  const gross = (person) => (person ? person.yem + person.yot : 0);
  return persons.map((person) => {
    const partner = byId.get(person.idpartner);
    const isFiler = !partner || person.idperson < partner.idperson;
    const tax = isFiler ? 0.3 * Math.max(0, gross(person) + gross(partner) - (partner ? 1000 : 500)) : 0;
    const children = persons.filter((other) => other.idmother === person.idperson && other.dag < 18).length;
    const ils_dispy = gross(person) - tax + 100 * children + 50 * (52 * person.lhw >= 1500);
    return { idhh: person.idhh, idperson: person.idperson, ils_origy: gross(person), ils_dispy };
  });
}

const rowsOf = (tables) => [...tables].flatMap((table) => table.toArray().map((row) => row.toJSON()));

/** Exports the spec's jobs, and gives a function from what a calculator returns to a tax file. */
async function exported(spec, options = {}) {
  const { jobs, persons } = await personAlternatives(spec, { layout: LAYOUT, ...options });
  const file = join(folderWith(), "jobs.csv");
  saveTable(jobs, file);
  const taxFile = (returned, keys = {}) => {
    const path = join(
      folderWith({ "out.txt": typeof returned === "string" ? returned : delimited(returned, "\t") }),
      "out.txt",
    );
    return {
      calculator: { file, persons: path, disposable_income: "12 * ils_dispy", gross_income: "12 * ils_origy", ...keys },
    };
  };
  return { jobs: rowsOf([jobs]), persons: rowsOf(persons), taxFile };
}

async function observedTaxes(spec, tax_system) {
  const { studies } = await openStudies(loadSpecFile({ ...spec, tax_system }));
  const taxes = studies.flatMap(({ model, sample }) => {
    const budget = model.surveyed(sample);
    return [...incomesAt(budget, observedJobs(budget)).netTax];
  });
  return { taxes, warnings: warningsOf(studies[0].tax) };
}

async function expectSameTaxes(spec, file) {
  const [found, wanted] = [await observedTaxes(spec, file), await observedTaxes(spec, RULES)];
  expect(found.warnings).toEqual([]);
  expect(found.taxes).toEqual(wanted.taxes.map((tax) => expect.closeTo(tax, 6)));
}

it("copies the whole household for each job, with pointers that stay within the copy", async () => {
  const { jobs, persons } = await exported(populationSpec(5).spec, { elasticities: false });
  expect(new Set(persons.map(({ idperson }) => idperson)).size).toBe(persons.length);
  // The first household is a couple and their son of 22, who is a unit of his own.
  const job = jobs.find((own) => own.row === 1 && own.head_hours === 1000 && own.partner_hours === 0);
  expect(job).toMatchObject({ persons_in_household: 3, persons_in_unit: 2 });
  const id = 100 * job.job;
  const [head, , son] = syntheticPersons(1);
  expect(persons.filter(({ idhh }) => idhh === job.job)).toMatchObject([
    { idperson: id + 1, idpartner: id + 2, idmother: 0, idfather: 0, yem: (1000 * head.wage) / 12, lhw: 1000 / 52 },
    { idperson: id + 2, idpartner: id + 1, idmother: 0, yem: 0, lhw: 0 },
    { idperson: id + 3, idpartner: 0, idmother: id + 1, dag: 22, yem: son.pay / 12 },
  ]);
});

it("gives every segment the estimate that the same law gives as rules, and a fit records both files", async () => {
  const { spec, folder } = populationSpec(25);
  const { persons, taxFile } = await exported(spec);
  const tax_system = taxFile(calculate(persons).reverse());
  await expectSameTaxes(spec, tax_system);
  const found = await estimate({ ...spec, tax_system }, { threads: 1 });
  const wanted = await estimate({ ...spec, tax_system: RULES }, { threads: 1 });
  expect(found.log_likelihood).toBeCloseTo(wanted.log_likelihood, 8);

  saveFit(found, join(folder, "fit.json"));
  const { calculator } = loadFit(join(folder, "fit.json")).spec.tax_system;
  expect(calculator).toMatchObject(tax_system.calculator);
  writeFileSync(calculator.persons, delimited(calculate(persons), "\t"));
  await expect(observedTaxes(spec, { calculator })).rejects.toThrow(/jobs.csv or .*out.txt has changed/);
});

it("reads decimal commas", async () => {
  const { spec } = populationSpec(5);
  const { persons, taxFile } = await exported(spec, { elasticities: false });
  await expectSameTaxes(spec, taxFile(delimited(calculate(persons), "\t").replaceAll(".", ",")));
});

describe("with a household file", () => {
  const people = syntheticPersons(10).filter(({ hh }) => hh === 50 || hh === 100);
  function specWith(persons, workers, nonlabor_income) {
    const folder = folderWith({ "homes.csv": "hh,rent\n100,700\n50,400\n", "people.csv": delimited(people) });
    const schema = { persons: { file: join(folder, "people.csv"), household_id: "hh", ...persons } };
    return { data: { file: join(folder, "homes.csv"), schema }, workers, nonlabor_income };
  }
  const fixed = (prefix) => ({ hours: `${prefix}hours`, earnings: `${prefix}pay`, fixed: true });
  const layout = { ...LAYOUT, columns: { ...LAYOUT.columns, xhc: "rent" } };
  const pointers = { person_id: "id", pointers: { idpartner: "partner", idmother: "mother", idfather: 0 } };

  it("serves tax units, whatever the workers are called", async () => {
    const spec = specWith(
      { units: UNITS },
      { her: fixed("partner_"), him: fixed("head_") },
      "sum(members, each.other_income)",
    );
    const { persons, taxFile } = await exported(spec, { layout });
    expect(new Set(persons.map(({ xhc }) => xhc))).toEqual(new Set([400, 700]));
    await expectSameTaxes(spec, taxFile(calculate(persons)));
  });

  it("counts everyone in a household with roles, and needs its pointers", async () => {
    const spec = specWith(
      { roles: { wife: { id: 1 }, husband: { id: 2 } } },
      { wife: fixed("wife_"), husband: fixed("husband_") },
      "wife_other_income",
    );
    await expect(exported(spec)).rejects.toThrow(/give idpartner the column/);
    const { jobs, persons } = await exported(spec, { layout: { ...layout, ...pointers }, elasticities: false });
    expect(jobs.map((job) => job.persons_in_unit)).toEqual([4, 5]);
    expect(persons.slice(0, 4).map(({ idmother }) => idmother)).toEqual([0, 0, 101, 101]);
  });

  it("counts one person where rows are persons", async () => {
    const spec = specWith({}, { self: fixed("") }, "other_income");
    const { jobs } = await exported(spec, { layout: { ...layout, ...pointers }, elasticities: false });
    expect(jobs.map((job) => job.persons_in_unit)).toEqual(people.map(() => 1));
    const broken = { ...layout, ...pointers, person_id: "id + 10" };
    await expect(exported(spec, { layout: broken })).rejects.toThrow(/household with id 50 .* points to nobody/);
  });
});

it("refuses an answer that is incomplete, of another export, or for other incomes, and warns of spillovers", async () => {
  const { spec } = populationSpec(5);
  const { persons, taxFile } = await exported(spec, { elasticities: false });
  const returned = calculate(persons);
  for (const [file, message] of [
    [taxFile(returned.slice(1)), /lacks 1 person \(idhh 1\)/],
    [taxFile([...returned, returned[0]]), /idperson 101 stands twice/],
    [taxFile([...returned, { ...returned[0], idperson: 109 }]), /idperson 109 is in no job/],
    [taxFile(returned, { gross_income: "ils_origy" }), /taxed another gross income/],
    [taxFile(returned, { gross_income: undefined }), /give "gross_income" too/],
  ])
    await expect(observedTaxes(spec, file)).rejects.toThrow(message);
  const son = (k) => persons[k].dag === 22 && persons[k].idperson % 100 === 3;
  const shared = returned.map((own, k) => ({
    ...own,
    ils_dispy: own.ils_dispy - (son(k) ? 0.1 * persons[k - 1].yem : 0),
  }));
  expect((await observedTaxes(spec, taxFile(shared))).warnings).toEqual([
    expect.stringMatching(/jobs of 1 unit change the income of others/),
  ]);
});

it.each([
  [{ ...LAYOUT, workers: { lhw: "job.hours" } }, /No column holds the job's earnings/],
  [{ ...LAYOUT, columns: { ...LAYOUT.columns, yot: "other_income" } }, /no column takes the change/],
  [{ ...LAYOUT, workers: { ...LAYOUT.workers, les: 3 } }, /no column "les"/],
  [{ ...LAYOUT, columns: { ...LAYOUT.columns, idhh: "hh" } }, /"idhh" is an id/],
  [{ ...LAYOUT, columns: { ...LAYOUT.columns, rate: "pay / hours" } }, /"rate" is missing for the person in row/],
  [{ ...LAYOUT, roles: { partner: "head" } }, /would be one person/],
])("refuses a layout: %#", async (layout, message) => {
  await expect(exported(populationSpec(5).spec, { layout })).rejects.toThrow(message);
});

it("the command writes EUROMOD's own columns again, in one tab-separated file", async () => {
  const rows = syntheticPersons(5).map(({ hh, id, partner, mother, age, hours, pay }) => {
    const idOf = (own) => (own ? 100 * hh + own : 0);
    return {
      idhh: hh,
      idperson: idOf(id),
      idpartner: idOf(partner),
      idfather: idOf(mother),
      idmother: 0,
      dag: age,
      lhw: hours / 50,
      yem: pay / 10,
    };
  });
  const units = {
    person_id: "idperson",
    partner: "idpartner",
    parents: ["idmother", "idfather"],
    dependent: "dag < 18",
  };
  const spec = {
    data: { file: "input.txt", schema: { persons: { household_id: "idhh", units } }, where: "head_idperson == 2001" },
    workers: { head: { hours: "head_lhw", earnings: "head_yem", fixed: true } },
  };
  const layout = { keep: "all", workers: { yem: "job.earnings" } };
  const folder = folderWith({
    "input.txt": delimited(rows, "\t"),
    "spec.yaml": JSON.stringify(spec),
    "layout.yaml": JSON.stringify(layout),
  });
  const flags = ["--persons", "persons.txt", "--layout", "layout.yaml", "--out", "jobs.csv", "--no-elasticities"];
  expect(laborlab(["alternatives", "spec.yaml", ...flags], folder).stderr).toMatch(
    /1 job to jobs.csv, and their 4 persons/,
  );
  const [header, mother, child] = readFileSync(join(folder, "persons.txt"), "utf8").split("\n");
  expect(header).toBe("idhh\tidperson\tidpartner\tidmother\tidfather\tdag\tlhw\tyem");
  expect([mother, child]).toEqual(["1\t101\t0\t0\t0\t28\t20\t2400", "1\t102\t0\t0\t101\t11\t0\t0"]);

  const { persons } = await personAlternatives(populationSpec(5).spec, { layout: LAYOUT });
  const written = saveTabSeparated(persons, join(folder, "blocks.txt"));
  expect(readFileSync(join(folder, "blocks.txt"), "utf8").match(/^\d/gm)).toHaveLength(written);
  expect(readFileSync(join(folder, "blocks.txt"), "utf8").match(/idhh/g)).toHaveLength(1);
});
