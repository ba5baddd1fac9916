// The jobs whose disposable incomes another program is asked for.

import type { Table } from "apache-arrow";
import { jobRecorder } from "../budget/exported-jobs.js";
import { faultAt } from "../input/place.js";
import type { AnySpec } from "../models/registry.js";
import { checkGridOptions, type GridOptions } from "../specs/calculator-jobs.js";
import { householdCopies } from "../specs/household-copies.js";
import { jobTable, type SegmentJobs, segmentJobs } from "../specs/job-table.js";
import { columnsForLayout, loadPersonLayout, type PersonLayout } from "../specs/person-layout.js";
import { openStudies } from "../specs/segment-studies.js";
import { mapSegments } from "../specs/segments.js";
import { loadSpecFile } from "../specs/spec-file.js";
import { EXPORTED } from "../tax/calculators/exported-columns.js";
import { loadReform, type TaxSource } from "../tax/tax-file.js";
import { scenarioFormulas, withCalculatorAlone } from "../tax/tax-system.js";

export interface AlternativesOptions extends GridOptions {
  /** A survey file or an Arrow table, in place of the spec's `data.file`. */
  readonly data?: string | Table;
  /** Columns or variables to repeat in every job, because the calculator needs them. */
  readonly keep?: readonly string[];
  /** Tax files whose uprating or scenario changes wages or non-labor income. Their jobs are exported too. */
  readonly reform?: TaxSource | readonly TaxSource[];
}

async function jobsOf(
  spec: string | AnySpec,
  options: AlternativesOptions,
  layout?: PersonLayout,
): Promise<SegmentJobs[]> {
  const { data, keep = [], reform = [] } = options;
  checkGridOptions(options);
  const file = loadSpecFile(spec);
  const [{ tax, schema, spec: first }] = file.specs;
  if (layout && !schema?.value.persons) {
    throw faultAt(
      first.place.at("data", "schema"),
      'Persons can be exported only from a file of persons. Describe it under "persons" in the schema, or export one row a job.',
    );
  }
  const reforms = [reform].flat().map((source) => loadReform(source, tax));
  const formulas = [...keep, ...reforms.flatMap(scenarioFormulas).map(({ value }) => value)];
  // The spec may already name the calculator's files, which are yet to be made. Rules are kept, since they decide
  // which households have all the columns that they need.
  const inForce = tax.calculator ? withCalculatorAlone(tax, jobRecorder()) : tax;
  const { studies } = await openStudies(
    { ...file, specs: file.specs.map((own) => ({ ...own, tax: inForce })) },
    { data, formulas, personColumns: layout && columnsForLayout(layout, schema?.value) },
  );
  return mapSegments(studies, (study) => segmentJobs(study, reforms, options));
}

/** One row for each job of each household, with its gross incomes: the input of an outside tax calculator. */
export async function alternatives(spec: string | AnySpec, options: AlternativesOptions = {}): Promise<Table> {
  return jobTable(await jobsOf(spec, options), options.keep ?? []);
}

export interface PersonAlternativesOptions extends AlternativesOptions {
  /** A layout file, or its content: the columns that each person gets. */
  readonly layout: string | PersonLayout;
}

export interface PersonAlternatives {
  /** As `alternatives` gives them, with the size of each job's household. A tax file names it beside the persons. */
  readonly jobs: Table;
  /** A copy of the household for each job, with one row a person. The blocks are computed as they are taken. */
  readonly persons: Iterable<Table>;
}

/** The same jobs for a calculator that takes and returns persons, as EUROMOD does. */
export async function personAlternatives(
  spec: string | AnySpec,
  options: PersonAlternativesOptions,
): Promise<PersonAlternatives> {
  const layout = loadPersonLayout(options.layout);
  const segments = await jobsOf(spec, options, layout.value);
  const { persons, members, blocks } = householdCopies(segments, layout);
  const jobs = jobTable(segments, options.keep ?? [], { [EXPORTED.persons]: persons, [EXPORTED.members]: members });
  return { jobs, persons: { [Symbol.iterator]: blocks } };
}
