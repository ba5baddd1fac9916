// Adds up the incomes of the persons that a calculator returns, for each job.
import type { Formula } from "../../formula/scope.js";
import { InputError } from "../../input/errors.js";
import { count, listSome } from "../../input/phrases.js";
import { faultAt, type Place } from "../../input/place.js";
import { positionsWhere } from "../../survey/sample.js";
import { type CompleteColumns, EXPORTED } from "./exported-columns.js";

/** EUROMOD's names. A copy's household id is the number of its job. */
export const COPY_IDS = { household: "idhh", person: "idperson" } as const;
export const MOST_PERSONS = 99;

/** The persons of job 7 are 701, 702 and so on. */
export function copiedPersonId(job: number, position: number): number {
  return (MOST_PERSONS + 1) * job + position + 1;
}

const RUN_AGAIN = 'Both files must come from one run of "laborlab alternatives --persons", with every person kept.';

/** Monthly cents, times 12, for several incomes of several persons. */
const isSameTotal = (a: number, b: number): boolean => Math.abs(a - b) <= 0.5 + 1e-5 * Math.abs(a);
const shown = (amount: number): string => amount.toLocaleString("en-US", { maximumFractionDigits: 2 });

/** For each returned person, the line of their job, and whether they are one of the unit's own members. */
function matchPersons(jobs: CompleteColumns, persons: CompleteColumns): { lines: Int32Array; isMember: Uint8Array } {
  const [numbers, sizes, members] = jobs.required([EXPORTED.job, EXPORTED.persons, EXPORTED.members]);
  const [ids] = persons.required([COPY_IDS.person]);
  const firsts = new Float64Array(numbers.length + 1);
  const lineOf = new Int32Array(numbers.length + 1).fill(-1);
  for (let j = 0; j < numbers.length; j++) {
    lineOf[numbers[j]] = j;
    firsts[j + 1] = firsts[j] + sizes[j];
  }
  const isSeen = new Uint8Array(firsts[numbers.length]);
  const [lines, isMember] = [new Int32Array(ids.length), new Uint8Array(ids.length)];
  for (let k = 0; k < ids.length; k++) {
    const job = Math.floor(ids[k] / (MOST_PERSONS + 1));
    const [j, position] = [lineOf[job] ?? -1, ids[k] - copiedPersonId(job, 0)];
    const isExported = j >= 0 && Number.isInteger(position) && position >= 0 && position < sizes[j];
    if (!isExported || isSeen[firsts[j] + position]) {
      const fault = isExported ? "stands twice" : `is in no job of ${jobs.name}`;
      throw new InputError(`${persons.name}, row ${k + 1}: ${COPY_IDS.person} ${ids[k]} ${fault}. ${RUN_AGAIN}`);
    }
    isSeen[firsts[j] + position] = 1;
    lines[k] = j;
    isMember[k] = Number(position < members[j]);
  }
  if (ids.length === isSeen.length) return { lines, isMember };
  const incomplete = positionsWhere(numbers.length, (j) => isSeen.subarray(firsts[j], firsts[j + 1]).includes(0));
  throw new InputError(
    `${persons.name} lacks ${count(isSeen.length - ids.length, "person")} (${COPY_IDS.household} ${listSome(incomplete.map((j) => numbers[j]))}). ${RUN_AGAIN}`,
  );
}

/** `others` is the income of the rest of the household in each job. */
function spilloverWarnings(name: string, rows: Float64Array, others: Float64Array): string[] {
  const first = new Map<number, number>();
  const affected = new Set<number>();
  let largest = 0;
  for (let j = 0; j < rows.length; j++) {
    const income = first.get(rows[j]) ?? others[j];
    first.set(rows[j], income);
    if (isSameTotal(income, others[j])) continue;
    affected.add(rows[j]);
    largest = Math.max(largest, Math.abs(income - others[j]));
  }
  if (affected.size === 0) return [];
  return [
    `In ${name}, the jobs of ${count(affected.size, "unit")} change the income of others in their household, by up to ${shown(largest)}. Only a unit's own members count, so net tax and incentives leave that change out. To include it, make the household one unit, with "roles" in the schema.`,
  ];
}

/** Each job's disposable income. Net tax is the job's gross income less this, so the calculator must have taxed that. */
export function sumOverPersons(
  jobs: CompleteColumns,
  persons: CompleteColumns,
  formulas: { readonly disposable: Formula; readonly gross: Formula },
  place: Place,
): { disposable: Float64Array; warnings: string[] } {
  const { lines, isMember } = matchPersons(jobs, persons);
  const [numbers, rows, exported] = jobs.required([EXPORTED.job, EXPORTED.row, EXPORTED.grossIncome]);
  const [own, gross, others] = [0, 1, 2].map(() => new Float64Array(rows.length));
  const after = persons.formula(formulas.disposable, place.at("disposable_income"));
  const before = persons.formula(formulas.gross, place.at("gross_income"));
  for (let k = 0; k < lines.length; k++) {
    (isMember[k] ? own : others)[lines[k]] += after[k];
    if (isMember[k]) gross[lines[k]] += before[k];
  }
  const differing = positionsWhere(rows.length, (j) => !isSameTotal(exported[j], gross[j]));
  if (differing.length === 0) return { disposable: own, warnings: spilloverWarnings(persons.name, rows, others) };
  const [j] = differing;
  throw faultAt(
    place.at("gross_income"),
    `The calculator taxed another gross income than the spec's in ${count(differing.length, "job")}: for ${COPY_IDS.household} ${numbers[j]} (row ${rows[j]} of the survey) this adds up to ${shown(gross[j])}, and ${jobs.name} has ${shown(exported[j])}. Check that it is for the spec's period and covers earnings and the spec's nonlabor_income, that the calculator uprates nothing, and that both files come from one export.`,
  );
}
