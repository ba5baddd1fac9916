// The schema of a recognised survey: its codes, each person's variables, and tax units.
import { basename } from "node:path";
import { columnOf } from "../../formats/table.js";
import { count } from "../../input/phrases.js";
import { describeLoaded } from "../../survey/describe.js";
import { loadSurvey, type Survey } from "../../survey/load.js";
import { type ColumnSchema, loadSchema, matchName, type SurveySchema } from "../../survey/schema.js";
import { type Comment, type Commented, figure } from "../commented.js";
import { quantile } from "../hours.js";
import { termsOf } from "../terms.js";
import { type MatchedLayout, surveyColumnsIn } from "./recognize.js";

export interface PersonSchemaDraft {
  readonly draft: Commented<SurveySchema>;
  /** Of the adults who have any. */
  readonly medianIncome: number;
  readonly warnings: readonly string[];
}

/** Hours a year. Fewer would count as no work, and more are far from the last point. */
const USABLE_HOURS = [260, 4160] as const;
const WORKING_AGES = [25, 59] as const;

/** The layout's rules for the columns that are used, under the file's own spelling. */
function knownRules({ layout, variables, pointers }: MatchedLayout, raw: Survey): Record<string, ColumnSchema> {
  const used = surveyColumnsIn([...Object.values(variables).map(({ formula }) => formula), ...pointers.parents]);
  return Object.fromEntries(
    used.flatMap((column) => {
      const [rule, name] = [layout.columns[column], matchName(column, raw.names) as string];
      if (!rule) return [];
      const read = columnOf(raw.table, name);
      // Some distributors have placed the decimals already.
      const hasDecimals = read.kind === "number" && read.values.some((value) => value % 1 > 0);
      return [[name, hasDecimals ? { ...rule, implied_decimals: undefined } : rule]];
    }),
  );
}

function pooledSampleWarnings({ layout }: MatchedLayout, raw: Survey): string[] {
  return layout.samples.flatMap((column) => {
    const name = matchName(column, raw.names);
    const read = name === undefined ? undefined : columnOf(raw.table, name);
    const distinct = read ? new Set<string | number>(read.kind === "text" ? read.texts : read.values).size : 0;
    return distinct > 1
      ? `${name} has ${distinct} different values, so totals add up several samples. Keep one with data.where.`
      : [];
  });
}

const withRules = (raw: Survey, columns: SurveySchema["columns"]): Promise<Survey> =>
  loadSurvey({ source: raw.table, schema: loadSchema(JSON.parse(JSON.stringify({ columns }))) });

export async function draftPersonSchema(
  matched: MatchedLayout,
  raw: Survey,
  file: string,
  zipMembers?: readonly string[],
): Promise<PersonSchemaDraft> {
  const { layout, householdId, pointers, variables: recipes } = matched;
  const columns = knownRules(matched, raw);
  // Whoever recoded the file may have added codes to the survey's own.
  const furtherCodes = describeLoaded(await withRules(raw, columns), { columns }).columns.filter(
    ({ name, likely_missing_codes: codes }) => columns[name]?.unit && codes.length > 0,
  );
  for (const { name, likely_missing_codes: codes } of furtherCodes)
    columns[name] = { ...columns[name], missing: [...(columns[name].missing ?? []), ...codes] };

  const formulas = Object.fromEntries(Object.entries(recipes).map(([name, { formula }]) => [name, formula]));
  const terms = termsOf({ survey: await withRules(raw, columns), schema: { variables: formulas } });
  const positiveMedian = (formula: string): number =>
    quantile(
      terms.one(formula, layout.title).values.filter((value) => value > 0),
      0.5,
    );
  const wage = "if(hours > 0, pay / hours, 0)";
  const medianWage = positiveMedian(wage) || 1;
  const [lowest, highest] = [medianWage / 5, medianWage * 10].map((bound) => Number(bound.toPrecision(1)));
  const excluded = ["self_employed", "disabled"].filter((name) => recipes[name]).map((name) => ` and not ${name}`);
  const variables = {
    ...formulas,
    wage,
    has_usable_job: `hours >= ${USABLE_HOURS[0]} and hours <= ${USABLE_HOURS[1]} and wage >= ${lowest} and wage <= ${highest}`,
    chooses: `age >= ${WORKING_AGES[0]} and age <= ${WORKING_AGES[1]}${excluded.join("")} and (hours == 0 and pay == 0 or has_usable_job)`,
    ...pointers.variables,
  };
  const units = {
    person_id: layout.personId,
    partner: pointers.partner,
    one_sided_partners: pointers.isOneSided,
    parents: [...pointers.parents],
    dependent: "age < 18",
    head_order: "woman",
    broken_pointers: "leave_out" as const,
  };

  const codeCheck = (codes: readonly number[]): string =>
    `${codes.join(", ")} looks like a code, and is read as missing.`;
  const checks: Comment[] = [
    ...furtherCodes.map(
      ({ name, likely_missing_codes: codes }): Comment => [["columns", name], `${name}: ${codeCheck(codes)}`],
    ),
    ...Object.entries(recipes).flatMap(([name, { check }]): Comment[] =>
      check ? [[["persons", "variables", name], check]] : [],
    ),
    ...(pointers.check ? [[["persons", "units"], pointers.check] as const] : []),
  ];
  const comments: Comment[] = [
    [
      ["columns"],
      "The codes for a missing value, and the values that only look like such codes. Check them against your year's codebook.",
    ],
    [["persons", "variables", "hours"], "Hours a year. Money is for a year too."],
    [["persons", "variables", "other_income"], "Before tax, and the same in every job. Losses count as 0."],
    [
      ["persons", "variables", "has_usable_job"],
      `The median wage is ${figure(medianWage)}. Wages far from it are mostly errors in hours.`,
    ],
    [
      ["persons", "variables", "chooses"],
      "Whose hours can change. Everyone else keeps their job, and is still taxed and counted.",
    ],
    [["persons", "units", "head_order"], "Of a man and a woman, the man is called the head and the woman the partner."],
    [["persons", "units", "broken_pointers"], "Households whose pointers contradict each other are counted in a note."],
    ...checks.map(([path, check]): Comment => [path, `CHECK: ${check}`]),
  ];
  const value = {
    title: layout.title,
    zip_members: zipMembers && [...zipMembers],
    columns,
    persons: { household_id: householdId.length > 1 ? [...householdId] : householdId[0], variables, units },
  };
  const heading = [
    `Describes ${basename(file)} (${raw.format}, ${count(raw.table.numRows, "person")}) for all its studies.`,
  ];
  return {
    draft: { heading, value, comments },
    medianIncome: positiveMedian("pay + other_income"),
    warnings: [...pooledSampleWarnings(matched, raw), ...checks.map(([, check]) => String(check))],
  };
}
