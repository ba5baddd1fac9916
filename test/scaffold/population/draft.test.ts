import { join } from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { draftStudy, estimate, saveDraft, simulate } from "../../../src/index.js";
import { expectNear } from "../../support/gradients.js";
import { drawPersons, fileOf, inLayout, OTHER_LAYOUTS, TASTES } from "../../support/persons.js";
import { folderWith } from "../../support/studies.js";

const FEW = drawPersons(120, 1);
const weighted = (persons, of) => persons.reduce((total, p) => total + p.PWGTP * of(p), 0);

/** Drafts, estimates and simulates, and checks the baseline against plain sums over the persons. */
async function studied(rows, persons) {
  const folder = folderWith();
  const draft = await draftStudy(fileOf(rows), { folder });
  saveDraft(draft);
  const fit = await estimate(join(folder, "spec.yaml"));
  expect([draft.status, fit.converged, fit.sample.left_out]).toEqual(["ready", true, []]);
  const { totals } = await simulate(fit, { reform: join(folder, "reform.yaml"), calibrate: true, intervals: 0 });
  const { earnings, hours, consumption, net_tax } = totals.baseline;
  const found = [totals.persons, earnings, hours, consumption + net_tax];
  for (const [n, of] of [() => 1, (p) => p.WAGP + p.SEMP, (p) => p.WKHP * 52, (p) => p.PINCP ?? 0].entries())
    expectNear(found[n] / weighted(persons, of), 1, 1e-9);
  expectNear(totals.households / weighted(persons, (p) => [20, 34].includes(p.RELSHIPP)), 1, 1e-9);
  expect(totals.change.net_tax).toBeLessThan(0);
  return { fit, said: [...draft.notes, ...draft.warnings].join("\n"), draft };
}

it("drafts segments from the Census Bureau's ACS columns, and finds the tastes behind the choices", async () => {
  const persons = drawPersons(540, 2);
  const { fit, said, draft } = await studied(persons, persons);
  expect(said).toMatch(/no pointers, only RELSHIPP.*Too few tax units.*single_women/s);
  expect(Object.keys(fit.segments)).toEqual(["couples", "others"]);
  expect(draft.candidates).toMatchObject({ hours: ["WKHP"], wage: ["WAGP"], weight: ["PWGTP"] });
  const { income, man, woman } = TASTES.couple;
  const truth = { income, head_works: man.works, partner_leisure: woman.leisure, "head_wage:sigma": 0.45 };
  for (const [name, value] of Object.entries(truth)) {
    const { estimate: found, std_error } = fit.segments.couples.parameters.find((own) => own.name === name);
    expect(Math.abs(found - value), name).toBeLessThan(3 * std_error);
  }
});

it.each(OTHER_LAYOUTS)("reads the same population from %s, with no code taken as an amount", async (layout) => {
  const { said } = await studied(inLayout(layout, FEW), FEW);
  expect(said).toContain(layout);
  expect(said).not.toContain("looks like a code");
});

it("declares a code that someone added, and says when samples are pooled", async () => {
  const rows = inLayout("IPUMS USA", FEW).map((row, n) => ({
    ...row,
    year: row.serial < 60 ? 2023 : 2024,
    uhrswork: n % 40 === 0 ? -9 : row.uhrswork,
  }));
  const { files, warnings } = await draftStudy(fileOf(rows));
  expect(parse(files[0].text).columns.uhrswork.missing).toEqual([-9]);
  expect(warnings.join("\n")).toMatch(/year has 2 different values.*uhrswork: -9 looks like a code/s);
});

it.each([
  [FEW, ["RELSHIPP"], /partner and parents \(PARTNER and PARENT, or RELSHIPP, or RELP\)/],
  [inLayout("IPUMS CPS", FEW), ["SPLOC", "INCTOT"], /partner and parents \(SPLOC\); other income \(INCTOT\)\. Add/],
  [inLayout("EU-SILC", FEW), ["PY010G"], /gross earnings \(PY010G\)\. Merge the personal data/],
])("says exactly what a file lacks (%#)", async (rows, dropped, message) => {
  const without = rows.map((row) => Object.fromEntries(Object.entries(row).filter(([key]) => !dropped.includes(key))));
  const { status, warnings } = await draftStudy(fileOf(without));
  expect(status).toBe("incomplete");
  expect(warnings[0]).toMatch(message);
});

it("leaves out a home in which two persons are the partner of person 1", async () => {
  const second = FEW.find((p) => p.RELSHIPP === 34 && FEW.some((q) => q.SERIALNO === p.SERIALNO && q.RELSHIPP === 21));
  const { notes } = await draftStudy(fileOf(FEW.map((p) => (p === second ? { ...p, RELSHIPP: 22 } : p))));
  expect(notes.join("\n")).toMatch(new RegExp(`Left out 1 household .*does not point back .*${second.SERIALNO}`));
});
