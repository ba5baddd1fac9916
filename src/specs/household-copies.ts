// One copy of a household for each of its jobs, with one row a person and ids that no other copy has.
import type { Table } from "apache-arrow";
import { type Column, tableOf } from "../formats/table.js";
import { inputsOf } from "../formula/graph.js";
import { InputError, refuse } from "../input/errors.js";
import { listRows } from "../input/phrases.js";
import { faultAt, type Placed } from "../input/place.js";
import { vectorFunction } from "../kernel/evaluate.js";
import { NOBODY } from "../survey/persons/households.js";
import { householdFinder, type PersonFile, scopeOfPersons } from "../survey/persons/person-file.js";
import { columnValues, runsOf, valuesIn } from "../survey/sample.js";
import { isSameAmount } from "../tax/calculators/income-grid.js";
import { COPY_IDS, copiedPersonId, MOST_PERSONS } from "../tax/calculators/returned-persons.js";
import type { SegmentJobs } from "./job-table.js";
import {
  bindPersonColumns,
  bindPointers,
  columnWithValues,
  JOB_INPUTS,
  type Pointers,
  personsOfWorkers,
} from "./person-columns.js";
import type { PersonLayout } from "./person-layout.js";

/** With EUROMOD's 200 columns, a block of this many jobs takes about 20 MB. */
const ROWS_A_JOB = 16;

interface Household {
  readonly persons: readonly number[];
  readonly members: number;
  /** For each pointer and each person, the relative's position among `persons`, or NOBODY. */
  readonly relatives: readonly (readonly number[])[];
}

/** Gives a row's household with its pointers followed. Jobs come row by row, so the last is kept. */
function householdsWithRelatives(file: PersonFile, { ids, pointers, place }: Pointers): (row: number) => Household {
  const find = householdFinder(file);
  let last: { row: number; household: Household } | undefined;
  return (row) => {
    if (last?.row === row) return last.household;
    const { household, persons, members } = find(row);
    const where = `the household with id ${file.households.idOf(household)} of ${file.persons.name}`;
    if (persons.length > MOST_PERSONS)
      throw new InputError(`There are more than ${MOST_PERSONS} persons in ${where}. Leave it out with data.where.`);
    const relatives = pointers.map(({ name, targets }) =>
      persons.map((person) => {
        if (!targets[person]) return NOBODY;
        const found = persons.filter((other) => ids[other] === targets[person]);
        if (found.length === 1) return persons.indexOf(found[0]);
        throw faultAt(
          place.at("pointers", name),
          `In ${where} (${listRows([person + 1])}), ${name} points to ${found.length === 0 ? "nobody" : "several persons"}. Correct the file or "person_id", or list a code for "nobody" under the column's "missing".`,
        );
      }),
    );
    last = { row, household: { persons, members, relatives } };
    return last.household;
  };
}

export interface HouseholdCopies {
  /** For each job: the persons in its copy, and how many of them are the row's own members. */
  readonly persons: Float64Array;
  readonly members: Float64Array;
  /** The rows in order of their ids, some thousands at a time. */
  blocks(): Generator<Table>;
}

export function householdCopies(segments: readonly SegmentJobs[], layout: Placed<PersonLayout>): HouseholdCopies {
  const { survey, schema } = segments[0].study;
  const file = survey.personFile as PersonFile;
  const scope = scopeOfPersons(file);
  const pointers = bindPointers(layout, file, scope, schema?.value.persons?.units);
  const idNames = [COPY_IDS.household, COPY_IDS.person, ...pointers.pointers.map(({ name }) => name)];
  const columns = bindPersonColumns(layout, file, scope, idNames);
  const formulas = columns.map(({ formula }) => formula);
  const [inputs, compute] = [inputsOf(...formulas), vectorFunction(formulas)];
  const householdOf = householdsWithRelatives(file, pointers);

  let earlierJobs = 0;
  const parts = segments.map((jobs) => {
    const [surveyed] = valuesIn(jobs.rows, [jobs.surveyedIncome]);
    const isChanged = jobs.nonlaborIncome.some((income, j) => !isSameAmount(income, surveyed[j]));
    if (isChanged && !inputs.includes(JOB_INPUTS.nonlaborChange)) {
      throw faultAt(
        layout.place.at("columns"),
        'Elasticities or a reform change non-labor income, but no column takes the change. Add it to one, as in "yot: yot + job.nonlabor_change / 12", or export with --no-elasticities.',
      );
    }
    const firstJob = earlierJobs + 1;
    earlierJobs += jobs.rows.length;
    return { jobs, surveyed, firstJob, workerPersons: personsOfWorkers(layout, file, jobs.study) };
  });

  function block({ jobs, surveyed, firstJob, workerPersons }: (typeof parts)[number], from: number, to: number): Table {
    const households = Array.from(jobs.rows.subarray(from, to), householdOf);
    const personRows = Int32Array.from(households.flatMap(({ persons }) => persons));
    const blank = (): Float64Array => new Float64Array(personRows.length);
    const [householdIds, personIds, ...relativeIds] = idNames.map(blank);
    const [isWorker, hours, earnings, nonlaborChange] = [blank(), blank(), blank(), blank()];
    for (let j = from, first = 0; j < to; j++) {
      const { persons, relatives } = households[j - from];
      const id = firstJob + j;
      for (let k = 0; k < persons.length; k++) {
        householdIds[first + k] = id;
        personIds[first + k] = copiedPersonId(id, k);
        for (const [p, positions] of relatives.entries())
          if (positions[k] !== NOBODY) relativeIds[p][first + k] = copiedPersonId(id, positions[k]);
      }
      nonlaborChange[first] = jobs.nonlaborIncome[j] - surveyed[j];
      for (const [w, worker] of jobs.workers.entries()) {
        const k = persons.indexOf(workerPersons[w][jobs.rows[j]]);
        if (k >= 0)
          [isWorker[first + k], hours[first + k], earnings[first + k]] = [1, worker.hours[j], worker.earnings[j]];
        else if (worker.hours[j] !== 0 || worker.earnings[j] !== 0) {
          throw faultAt(
            layout.place.at("roles", worker.name),
            `The worker "${worker.name}" has a job in row ${jobs.rows[j] + 1} of ${survey.name}, where nobody has that role. Check "roles", or leave out such rows.`,
          );
        }
      }
      first += persons.length;
    }
    const values = columnValues(inputs, personRows)
      .set(JOB_INPUTS.isWorker, isWorker)
      .set(JOB_INPUTS.hours, hours)
      .set(JOB_INPUTS.earnings, earnings)
      .set(JOB_INPUTS.nonlaborChange, nonlaborChange);
    const results = compute({ households: personRows.length, values });
    refuse(
      columns.flatMap(({ name, place }, c) => {
        const k = results[c].findIndex((value) => !Number.isFinite(value));
        return k < 0
          ? []
          : `${place.describe()}  "${name}" is missing for the person in row ${personRows[k] + 1} of ${file.persons.name}, and a calculator needs every value. Give it a formula under "columns", with if(missing(...), ...).`;
      }),
    );
    const ids = [householdIds, personIds, ...relativeIds].map(
      (own, c): Column => ({ kind: "number", name: idNames[c], values: own }),
    );
    return tableOf([...ids, ...columns.map((column, c) => columnWithValues(column, results[c]))], personRows.length);
  }

  const [persons, members] = [new Float64Array(earlierJobs), new Float64Array(earlierJobs)];
  for (const { jobs, firstJob } of parts) {
    for (const [j, row] of jobs.rows.entries()) {
      persons[firstJob - 1 + j] = householdOf(row).persons.length;
      members[firstJob - 1 + j] = householdOf(row).members;
    }
  }
  return {
    persons,
    members,
    *blocks(): Generator<Table> {
      for (const part of parts)
        for (const [from, to] of runsOf(part.jobs.rows.length, ROWS_A_JOB)) yield block(part, from, to);
    },
  };
}
