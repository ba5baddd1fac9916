// Drafts a study of a whole population from a survey of persons whose layout is known.
import { basename } from "node:path";
import { count, listSome } from "../../input/phrases.js";
import { sum } from "../../numerics/statistics.js";
import { wordsIn } from "../../specs/study.js";
import { loadSurvey, type Survey } from "../../survey/load.js";
import { loadSchema, matchName, type SurveySchema } from "../../survey/schema.js";
import { type Comment, pathFrom, yamlOf } from "../commented.js";
import { DRAFT_PATHS, type DraftTexts } from "../files.js";
import { termsOf } from "../terms.js";
import { layoutColumns, type MatchedLayout } from "./recognize.js";
import { draftPersonSchema } from "./schema.js";
import { type PlannedSegment, SEGMENT_KINDS, SHARED_KEYS, segmentsBody } from "./segments.js";
import { americanTax, stylizedUnitTax } from "./taxes.js";
import { someHouseholds, trySegments } from "./trial.js";

export interface PopulationDraft {
  readonly status: "ready" | "unsound";
  readonly texts: DraftTexts;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

const MOST_TRIAL_PERSONS = 30_000;
/** In a larger survey, the joint likelihood of wages and hours makes a first simulation take minutes. */
const MOST_PERSONS_FOR_JOINT_WAGES = 30_000;
/** Fewer tax units than this cannot support a model of their own. */
const LEAST_IN_A_SEGMENT = 100;

/** Only the columns that some layout uses, and no schema's rules. */
export function loadLayoutColumns(file: string, zipMembers?: readonly string[]): Promise<Survey> {
  const schema = zipMembers && loadSchema({ zip_members: [...zipMembers] });
  return loadSurvey({ source: file, schema, wanted: layoutColumns() });
}

const MINORS_ALONE = "head_age < 18 and not couple";

/** How many tax units pass each test, and the notes on how they were formed. */
async function countUnits(
  raw: Survey["table"],
  schema: SurveySchema,
  tests: readonly string[],
): Promise<{ counts: number[]; notes: readonly string[] }> {
  const variables = { couple: SHARED_KEYS.variables.couple };
  const survey = await loadSurvey({ source: raw, schema: loadSchema(schema), wanted: wordsIn([variables, tests]) });
  const terms = termsOf({ survey, schema: { variables } });
  return {
    counts: tests.map((test) => sum(terms.one(`(${test})`, "a segment").values.map((holds) => holds || 0))),
    notes: survey.notes
      .filter((note) => /^(Made|Left out)/.test(note))
      .map((note) => note.replace("the table", "the file")),
  };
}

export async function draftPopulation(
  matched: MatchedLayout,
  raw: Survey,
  file: string,
  folder: string,
  zipMembers?: readonly string[],
): Promise<PopulationDraft> {
  const { layout, householdId, variables } = matched;
  const { draft, medianIncome, warnings: ofSchema } = await draftPersonSchema(matched, raw, file, zipMembers);
  const schema: SurveySchema = JSON.parse(JSON.stringify({ ...draft.value, zip_members: undefined }));
  const tax = layout.isAmerican ? americanTax(folder) : stylizedUnitTax(medianIncome, folder);
  const { counts, notes: ofUnits } = await countUnits(raw.table, schema, [
    ...SEGMENT_KINDS.map(({ where }) => where),
    MINORS_ALONE,
  ]);
  const isLarge = (_: unknown, s: number): boolean => counts[s] >= LEAST_IN_A_SEGMENT;
  const small = SEGMENT_KINDS.flatMap(({ name }, s) =>
    counts[s] === 0 || isLarge(name, s) ? [] : `${name} (${counts[s]})`,
  );
  const minors = counts[SEGMENT_KINDS.length];

  const isJoint = raw.table.numRows <= MOST_PERSONS_FOR_JOINT_WAGES;
  const data = { weight: "head_weight", where: variables.in_group_quarters && "not head_in_group_quarters" };
  const trial = await trySegments(
    SEGMENT_KINDS.filter(isLarge).map((kind): PlannedSegment => ({ ...kind, isPlain: false })),
    (planned) => ({
      data: { schema, ...data },
      ...SHARED_KEYS,
      tax_system: tax.value,
      ...segmentsBody(planned, isJoint).value,
    }),
    someHouseholds(raw.table, matchName(householdId[householdId.length - 1], raw.names) as string, MOST_TRIAL_PERSONS),
  );

  const twoStages = `The joint likelihood of wages and hours would be slow for a first run on ${count(raw.table.numRows, "person")}. So non-workers get the wage that least squares predicts, which ignores selection and the spread of wages. For results to report, remove wage_errors and each "method: least-squares".`;
  const warnings = [
    ...(small.length > 0
      ? [`Too few tax units for a model of their own, so these do not respond: ${listSome(small)}.`]
      : []),
    ...trial.warnings,
    ...trial.faults.map((fault) => `In a trial estimate: ${fault}`),
  ];
  const body = segmentsBody(trial.planned, isJoint);
  const comments: Comment[] = [
    [["data", "weight"], "A tax unit has its head's weight, so totals of persons differ a little from the survey's."],
    [["data", "where"], "Leaves out those who live in institutions, dormitories and barracks."],
    [["household_size"], "With this, deciles, inequality and poverty count persons."],
    [["wage_errors"], `CHECK: ${twoStages}`],
    ...body.comments,
  ];
  const spec = {
    heading: [
      `A first study of ${basename(file)}. Run it with: laborlab estimate ${DRAFT_PATHS.spec}`,
      ...warnings.map((warning) => `CHECK: ${warning}`),
    ],
    value: {
      title: basename(file),
      data: { file: pathFrom(folder, file), schema: DRAFT_PATHS.schema, ...data },
      ...SHARED_KEYS,
      tax_system: DRAFT_PATHS.tax,
      ...body.value,
    },
    comments,
  };
  const sizes = SEGMENT_KINDS.flatMap(({ name }, s) =>
    trial.planned.some((own) => own.name === name) ? `${name} (${counts[s].toLocaleString("en-US")})` : [],
  );
  return {
    status: trial.faults.length === 0 ? "ready" : "unsound",
    texts: { schema: yamlOf(draft, "survey", folder), ...tax.texts, spec: yamlOf(spec, "spec", folder) },
    notes: [
      `The file has the layout of the ${layout.title}.`,
      ...raw.notes,
      ...ofUnits,
      ...(minors > 0
        ? [`Persons under 18 who have no parent in the home head ${count(minors, "tax unit")} of their own.`]
        : []),
      sizes.length > 0
        ? `Segments that choose hours: ${listSome(sizes)}.`
        : "Nobody chooses hours: the study is a static microsimulation.",
      ...trial.notes,
    ],
    warnings: [...ofSchema, ...warnings, ...(isJoint || sizes.length === 0 ? [] : [twoStages]), tax.warning],
  };
}
