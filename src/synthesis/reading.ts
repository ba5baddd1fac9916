// Whether the spec, as it stands, will read a synthetic survey as it was meant.
import type { Table } from "apache-arrow";
import type { Column } from "../formats/table.js";
import { yesNoValue } from "../formats/text-column.js";
import { InputError } from "../input/errors.js";
import { listSome } from "../input/phrases.js";
import { loadSurveyFor, openStudy, type Study } from "../specs/study.js";
import type { Members } from "../survey/persons/members.js";
import { declaredDecimal, ruleFinder, type SurveySchema } from "../survey/schema.js";
import { describeCounts } from "../survey/selection.js";
import { isQuoted } from "./formulas.js";

/** The schema without what was undone when the real survey was read. */
function forFinishedColumns({ persons: _, columns = {}, ...rest }: SurveySchema): SurveySchema {
  const rules = Object.entries(columns).map(([name, rule]) => [name, { ...rule, implied_decimals: undefined }]);
  return { ...rest, columns: Object.fromEntries(rules) };
}

/** The study on a table, of which it must use every row. `remedy` says what to do if it does not. */
export async function reopenOn(
  study: Study,
  table: Table,
  households: number,
  remedy: string,
  members?: Members,
): Promise<Study> {
  const schema = study.schema && { ...study.schema, value: forFinishedColumns(study.schema.value) };
  const lead = "The spec would not read the synthetic survey as it was drawn.";
  const open = async (): Promise<Study> => {
    const survey = await loadSurveyFor([{ ...study, schema }], { data: table });
    return openStudy({ ...study, schema }, { data: table, survey: { ...survey, members } });
  };
  const reopened = await open().catch((error: unknown) => {
    throw error instanceof InputError ? new InputError([lead, ...error.faults]) : error;
  });
  if (reopened.counts.used === table.numRows && reopened.sample.households === households) return reopened;
  throw new InputError(`${lead} ${describeCounts(reopened.counts)} ${remedy}`);
}

/** Keys of the schema that describe the real file's layout, and labels that a CSV file would lose. */
export function readingWarnings(study: Study, columns: readonly Column[]): string[] {
  const schema = study.schema?.value ?? {};
  const ruleFor = ruleFinder(schema, study.survey.names);
  const layout = {
    persons: schema.persons !== undefined && !study.survey.members,
    implied_decimals: columns.some(({ name }) => ruleFor(name)?.implied_decimals),
    position: columns.some(({ name }) => ruleFor(name)?.position),
    delimiter: (schema.delimiter ?? ",") !== ",",
    decimal: declaredDecimal(schema) === ",",
    thousands: schema.thousands === ".",
    header_line: (schema.header_line ?? 1) !== 1,
    encoding: !/^utf-?8$/i.test(schema.encoding ?? "utf-8"),
  };
  const keys = Object.entries(layout).flatMap(([key, isSet]) => (isSet ? [key] : []));
  const labelled = columns.filter(
    (column) =>
      column.kind === "number" &&
      !ruleFor(column.name)?.value_labels &&
      column.valueLabels?.some(([label]) => yesNoValue(label) < 0 && isQuoted(study, label)),
  );
  const ofLayout = `The schema's ${listSome(keys)} describe the real survey's file, not this one. Estimate on it with a copy of the schema that leaves them out.`;
  const ofLabels = `The spec compares ${listSome(labelled.map(({ name }) => name))} with value labels, which CSV does not keep. Write an .arrow file, or give the schema their value_labels.`;
  return [...(keys.length > 0 ? [ofLayout] : []), ...(labelled.length > 0 ? [ofLabels] : [])];
}
