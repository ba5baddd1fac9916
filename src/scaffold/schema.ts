// Drafts a survey's schema. A likely code is read as missing, and marked: every estimate then counts the rows it costs.
import { basename } from "node:path";
import { numberIn } from "../formats/number-text.js";
import { columnOf, type TextColumn } from "../formats/table.js";
import { quoted } from "../formats/text-fault.js";
import { count, listSome } from "../input/phrases.js";
import { sum } from "../numerics/statistics.js";
import { type ColumnDescription, describeLoaded, type SurveyDescription } from "../survey/describe.js";
import { tallyTexts } from "../survey/frequency-table.js";
import { loadSurvey, type Survey } from "../survey/load.js";
import { type ColumnSchema, loadSchema, type SurveySchema } from "../survey/schema.js";
import { type Comment, type Commented, figure } from "./commented.js";

/** A survey as the drafted spec will read it. */
export interface DraftSurvey {
  readonly survey: Survey;
  readonly description: SurveyDescription;
  readonly schema: SurveySchema;
  /** Absent if the user has a schema already. */
  readonly draft?: Commented<SurveySchema>;
  readonly warnings: readonly string[];
}

type LikelyCodes = ReadonlyMap<string, readonly (string | number)[]>;

const MOST_MISSING_WORDS = 5;

/** The few words, such as "refused", in a column that otherwise holds numbers. */
function wordsAmongNumbers(column: TextColumn): string[] {
  const isWord = column.texts.map((text) => !/\d/.test(text));
  const words = column.texts.filter((_, k) => isWord[k]);
  if (words.length === 0 || words.length > MOST_MISSING_WORDS) return [];
  const isNumbers = ([".", ","] as const).some((mark) =>
    column.texts.every((text, k) => isWord[k] || !Number.isNaN(numberIn(text, mark))),
  );
  if (!isNumbers) return [];
  const { rows } = tallyTexts(column, new Float64Array(column.codes.length));
  const isMostlyNumbers = sum(rows.filter((_, k) => isWord[k])) < sum(rows) / 2;
  return isMostlyNumbers || column.texts.length > 5 * words.length ? words : [];
}

function schemaWith(names: readonly string[], likelyCodes: LikelyCodes): SurveySchema {
  const ruleOf = (name: string): ColumnSchema => {
    const missing = likelyCodes.get(name) ?? [];
    return missing.length > 0 ? { missing: [...missing] } : {};
  };
  return { columns: Object.fromEntries(names.map((name) => [name, ruleOf(name)])) };
}

function contentsOf({ label, summary, values, distinct, missing }: ColumnDescription): string {
  const named = values.map(({ value, label: meaning }) =>
    typeof value === "string" ? quoted(value) : meaning === null ? value : `${value} = ${meaning}`,
  );
  const span = summary && `${figure(summary.min)} to ${figure(summary.max)}, median ${figure(summary.median)}`;
  const found = distinct === values.length ? named.join(", ") : (span ?? count(distinct, "different text"));
  return `${label ? `${label}: ` : ""}${distinct === 0 ? "no values" : found}${missing > 0 ? `; ${figure(missing)} missing` : ""}.`;
}

const shown = (codes: readonly (string | number)[]): string =>
  codes.map((code) => (typeof code === "string" ? quoted(code) : code)).join(", ");

export async function draftSchema(file: string, zipMembers?: readonly string[]): Promise<DraftSurvey> {
  const archive = zipMembers && { zip_members: [...zipMembers] };
  const raw = await loadSurvey({ source: file, schema: archive && loadSchema(archive) });
  const likelyCodes = new Map<string, (string | number)[]>();
  const reread = (): Promise<Survey> =>
    loadSurvey({ source: file, schema: loadSchema({ ...archive, ...schemaWith(raw.names, likelyCodes) }) });

  // Words go first, since only then is their column one of numbers, among which codes can stand out.
  for (const name of raw.names) {
    const column = columnOf(raw.table, name);
    const words = column.kind === "text" ? wordsAmongNumbers(column) : [];
    if (words.length > 0) likelyCodes.set(name, words);
  }
  let survey = likelyCodes.size > 0 ? await reread() : raw;
  let description = describeLoaded(survey);
  const coded = description.columns.filter((column) => column.likely_missing_codes.length > 0);
  for (const { name, likely_missing_codes: codes } of coded)
    likelyCodes.set(name, [...(likelyCodes.get(name) ?? []), ...codes]);
  if (coded.length > 0) {
    survey = await reread();
    description = describeLoaded(survey);
  }

  const comments = description.columns.flatMap((column): Comment[] => {
    const codes = likelyCodes.get(column.name);
    const contents: Comment = [["columns", column.name], contentsOf(column)];
    if (!codes) return [contents];
    const before = columnOf(raw.table, column.name);
    const blank = before.kind === "text" ? before.codes.filter((code) => code < 0) : before.values.filter(Number.isNaN);
    const check = `CHECK against the codebook: ${shown(codes)}, in ${count(column.missing - blank.length, "row")}, is taken for a missing value. Remove from this list what is real.`;
    return [contents, [["columns", column.name, "missing"], check]];
  });
  const listed = listSome(
    [...likelyCodes].map(([name, codes]) => `${name} (${shown(codes)})`),
    20,
  );
  const schema = { title: basename(file), ...archive, ...schemaWith(raw.names, likelyCodes) };
  const guide = "A column may have a label, a unit, a valid range, missing codes and value_labels.";
  return {
    survey,
    description,
    schema,
    draft: {
      heading: [
        `Describes ${basename(file)} (${survey.format}, ${count(description.rows, "row")}) for all its studies.`,
      ],
      value: schema,
      comments: [[["columns"], guide], ...comments],
    },
    warnings:
      likelyCodes.size === 0
        ? []
        : [
            `The schema reads these as missing values, because they look like codes: ${listed}. Check them against the codebook.`,
          ],
  };
}

export async function readThrough(file: string, schemaFile: string): Promise<DraftSurvey> {
  const schema = loadSchema(schemaFile);
  const survey = await loadSurvey({ source: file, schema });
  return { survey, description: describeLoaded(survey, schema.value), schema: schema.value, warnings: [] };
}
