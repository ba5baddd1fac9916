import { createHash } from "node:crypto";
import type { Table } from "apache-arrow";
import { withBinaryFile } from "../formats/binary/file.js";
import type { FileContents, ReadOptions } from "../formats/reader.js";
import { readSurveyFile } from "../formats/recognize.js";
import { type Column, columnOf, tableOf } from "../formats/table.js";
import { InputError, refuse } from "../input/errors.js";
import { displayPath } from "../input/files.js";
import { namedPlace, type Place, type Placed } from "../input/place.js";
import { reportingTo } from "../input/progress.js";
import { collectGarbage } from "../parallel/garbage.js";
import { checkDescribedColumns, type NamedColumns, withColumnRules } from "./column-rules.js";
import type { AbsentCategoryTest } from "./columns.js";
import { type ColumnRules, rulesWithIdentifiers, undescribedHouseholdIds } from "./identifiers.js";
import { columnsForJoin, joinPersons } from "./persons/join.js";
import type { PersonCodes } from "./persons/joined-columns.js";
import type { Members } from "./persons/members.js";
import type { PersonFile } from "./persons/person-file.js";
import { readOptionsOf } from "./read-options.js";
import type { PersonsSchema, SurveySchema } from "./schema.js";

/** A survey in memory, with its schema's missing codes, labels and joins applied. */
export interface Survey {
  /** How messages call it: the file's path, or "the table". */
  readonly name: string;
  /** Such as "CSV" or "Stata 118". */
  readonly format: string;
  readonly table: Table;
  /** The table's columns, in the form that formulas read. */
  readonly columns: readonly Column[];
  /** Every column that the survey offers, read or not. */
  readonly names: readonly string[];
  /** SHA-256 of the file's bytes, or of the files' when there are several, and of the names of an archive's members. A table has none. */
  readonly sha256?: string;
  /** What the user should know about how it was read. */
  readonly notes: readonly string[];
  /** Where rows are tax units, the persons in them. */
  readonly members?: Members;
  readonly personCodes?: PersonCodes;
  /** Only if `personColumns` were asked for. */
  readonly personFile?: PersonFile;
  /** Warnings of the categories that the persons' variables name and this file lacks. */
  readonly absentCategories?: readonly string[];
}

export interface SurveyRequest extends Pick<ReadOptions, "threads" | "onProgress"> {
  /** A path, or a table from the library's user. */
  readonly source: string | Table;
  readonly schema?: Placed<SurveySchema>;
  /** Words that may name a column, in any letter case. Without it, all columns are read. */
  readonly wanted?: readonly string[];
  /** Columns that only tell rows apart. No two of their spellings are merged. */
  readonly identifiers?: readonly string[];
  /** For the persons' variables. */
  readonly mayLack?: AbsentCategoryTest;
  /** Keeps the person file, with these of its columns and of the household file's. */
  readonly personColumns?: Wanted;
  /** The persons' variables were screened for survey codes when a fit was made on this file, and need not be again. */
  readonly isScreened?: boolean;
}

type Wanted = (name: string) => boolean;
type Loaded = NamedColumns & FileContents & Pick<Survey, "members" | "personCodes" | "personFile">;

function contentsOf(table: Table, wanted: Wanted): FileContents {
  if (!Array.isArray(table?.schema?.fields)) {
    throw new InputError("The survey must be a file's path or an Arrow table. Make one with tableFromArrays.");
  }
  const names = table.schema.fields.map((field) => field.name);
  const columns = names.filter(wanted).map((name) => columnOf(table, name));
  return { format: "Arrow table", rows: table.numRows, names, columns, notes: [] };
}

async function loadColumns(
  source: string | Table,
  wanted: Wanted,
  schema: Placed<SurveySchema>,
  rules: ColumnRules,
  { threads, onProgress }: SurveyRequest,
  namedAt?: Place,
): Promise<Loaded> {
  const isFile = typeof source === "string";
  const name = isFile ? displayPath(source) : "the table";
  const contents = isFile
    ? await readSurveyFile(source, wanted, { ...readOptionsOf(schema.value, rules), threads, onProgress }, namedAt)
    : contentsOf(source, wanted);
  if (contents.rows === 0) throw new InputError(`${name} has no rows of data. Check that it is the whole survey.`);
  const seen = new Set<string>();
  const repeated = contents.columns.filter((column) => seen.has(column.name) || !seen.add(column.name));
  refuse(repeated.map((column) => `${name} has more than one column called "${column.name}". Rename all but one.`));
  const untouched = isFile ? undescribedHouseholdIds(schema.value, contents.names) : [];
  const typed = withColumnRules({ ...contents, name }, schema, rules, (column) => !untouched.includes(column));
  return {
    ...contents,
    ...typed,
    files: contents.files ?? (isFile ? [source] : []),
    notes: [...contents.notes, ...typed.notes].map((note) => (note.startsWith(name) ? note : `${name}: ${note}`)),
  };
}

async function loadHouseholds(
  source: string | Table,
  wanted: Wanted,
  schema: Placed<SurveySchema>,
  rules: ColumnRules,
  persons: PersonsSchema,
  request: SurveyRequest,
): Promise<Loaded> {
  const { personColumns, onProgress } = request;
  const place = schema.place.at("persons");
  const needed = columnsForJoin(persons, wanted, personColumns);
  const file =
    persons.file === undefined ? undefined : await loadColumns(source, needed.households, schema, rules, request);
  // A person file of its own has its own members, and its codebook beside it.
  const own = file && { ...schema, value: { ...schema.value, zip_members: persons.zip_members, codebook: undefined } };
  const members = await loadColumns(
    persons.file ?? source,
    needed.persons,
    own ?? schema,
    rules,
    request,
    file && place.at("file"),
  );
  const { notes, personFile, ...joined } = reportingTo(onProgress, () =>
    joinPersons(file, members, { value: persons, place }, wanted, request),
  );
  const original = new Set([...(file?.names ?? []), ...members.names]);
  const columns = joined.columns.filter(({ name }) => wanted(name));
  // A role's column, such as wife_hours, may have a rule of its own.
  const described = new Set(Object.keys(schema.value.columns ?? {}).map((key) => key.toLowerCase()));
  const hasOwnRule = (name: string): boolean => !original.has(name) && described.has(name.toLowerCase());
  return {
    ...withColumnRules({ ...joined, columns }, schema, rules, hasOwnRule),
    members: joined.members,
    personCodes: joined.personCodes,
    personFile: personColumns && personFile,
    format: (file ?? members).format,
    files: [file?.files ?? [], members.files ?? []].flat(),
    zipMembers: [file?.zipMembers ?? [], members.zipMembers ?? []].flat(),
    notes: [
      ...(file?.notes ?? []),
      ...members.notes,
      ...checkDescribedColumns([...original, ...joined.names.filter(hasOwnRule)], schema),
      ...notes,
    ],
  };
}

async function sha256Of({ files = [], zipMembers = [] }: FileContents): Promise<string> {
  const hash = createHash("sha256");
  for (const path of files) {
    await withBinaryFile({ path }, "survey", (file) => {
      for (const bytes of file.pieces(0, file.size, 2 ** 18)) hash.update(bytes);
    });
  }
  for (const name of zipMembers) hash.update(`\0${name}`);
  return hash.digest("hex");
}

const ROWS_WORTH_COLLECTING = 200_000;

export async function loadSurvey(request: SurveyRequest): Promise<Survey> {
  const { source, schema: given, wanted, identifiers } = request;
  const schema: Placed<SurveySchema> = given ?? { value: {}, place: namedPlace("schema") };
  const { persons } = schema.value;
  const rules = rulesWithIdentifiers(schema.value, identifiers);
  const words = wanted && new Set(wanted.map((word) => word.toLowerCase()));
  const isWanted = (name: string): boolean => words?.has(name.toLowerCase()) ?? true;
  const loaded = persons
    ? await loadHouseholds(source, isWanted, schema, rules, persons, request)
    : await loadColumns(source, isWanted, schema, rules, request);
  const { name, format, rows, names, columns, notes, members, personCodes, personFile } = loaded;
  // The person file's columns may be in shared memory, which would not set off a collection by itself.
  if (persons && rows >= ROWS_WORTH_COLLECTING) collectGarbage();
  const table = tableOf(columns, rows);
  return {
    name,
    format,
    table,
    // Reading text back from the table gives equal texts one code.
    columns: columns.map((column) => (column.kind === "text" ? columnOf(table, column.name) : column)),
    names,
    members,
    personCodes,
    personFile,
    sha256: typeof source === "string" ? await sha256Of(loaded) : undefined,
    notes: persons ? notes : [...notes, ...checkDescribedColumns(names, schema)],
  };
}
