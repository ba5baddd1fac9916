// Drafts a study of a survey: its schema, a stylized tax system, a reform and a spec.
import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { InputError } from "../input/errors.js";
import { displayPath, writeAtomically } from "../input/files.js";
import { listSome } from "../input/phrases.js";
import { describeLoaded } from "../survey/describe.js";
import { BLANK, blankBody } from "./blank.js";
import { type Candidates, candidatesAmong } from "./candidates.js";
import { checkOptions } from "./check-options.js";
import { type Comment, pathFrom, yamlOf } from "./commented.js";
import { DRAFT_PATHS, type DraftFile, draftFiles } from "./files.js";
import { type Household, householdOf, householdWarnings } from "./household.js";
import { SPEC_BODIES, type SpecBody } from "./models.js";
import type { DraftModel, DraftOptions } from "./options.js";
import { hasBudget, planOf } from "./plan.js";
import { draftPopulation, loadLayoutColumns } from "./population/draft.js";
import { recognizeLayout } from "./population/recognize.js";
import { type DraftSurvey, draftSchema, readThrough } from "./schema.js";
import { draftTax, REFORM, TAX_FILE } from "./taxes.js";
import { termsOf } from "./terms.js";
import { firstTrustworthy, type SpecVersion } from "./trial.js";

export interface Draft {
  /** `ready`: a trial estimate converged. `incomplete`: the spec has blanks. `unsound`: the warnings say why not. */
  readonly status: "ready" | "incomplete" | "unsound";
  readonly files: readonly DraftFile[];
  /** The columns whose names or labels suggest each role. */
  readonly candidates: Candidates;
  /** How the survey was read, and what the draft decided. */
  readonly notes: readonly string[];
  /** What to check before relying on it. */
  readonly warnings: readonly string[];
}

/** What differs between a draft that runs and one to fill in. */
interface Contents extends Pick<Draft, "status" | "notes" | "warnings"> {
  readonly heading: readonly string[];
  readonly data: { readonly where?: string; readonly weight?: string };
  readonly body: SpecBody;
  readonly tax: ReturnType<typeof draftTax>;
}

/** Every version of the model with imputed wages, and then with fewer of them. */
function* versionsOf(household: Household, model: DraftModel): Generator<SpecVersion> {
  const seen = new Set<string>();
  for (const imputing of [
    [true, true],
    [true, false],
    [false, false],
  ]) {
    const plan = planOf(household, model, imputing);
    const key = plan.workers.map(({ equation }) => equation !== undefined).join();
    if (seen.has(key) || (seen.size > 0 && plan.rows.length === 0)) continue;
    seen.add(key);
    if (plan.rows.length === 0) {
      throw new InputError(
        [
          "No household has every value that the model needs.",
          ...plan.leftOut,
          "Name columns with fewer missing values.",
        ].join(" "),
      );
    }
    for (const body of SPEC_BODIES[model](plan)) yield { plan, body };
  }
}

async function filledIn(source: DraftSurvey, options: DraftOptions, model: DraftModel): Promise<Contents> {
  const household = householdOf(source, options);
  const { period, medianIncome, weight } = household;
  const tax = draftTax({ median: medianIncome, period: period.name });
  const { plan, body, faults, converged, richestFault } = await firstTrustworthy(
    versionsOf(household, model),
    source,
    tax.value,
  );
  const workersOnly = plan.workers.flatMap(({ name, workersOnly: why }) =>
    why ? `Only households where ${name} works are kept, so the model says nothing about that choice. ${why}.` : [],
  );
  const imputed = plan.workers.flatMap(({ name, equation }) =>
    equation
      ? `Wages for ${name} are ${equation.selection ? "imputed by a Heckman equation" : "estimated jointly with hours, by an equation"} in ${listSome(equation.covariates.map(({ formula }) => formula))}.`
      : [],
  );
  const text = JSON.stringify(body.value);
  const unused = [...household.tasteCovariates, ...household.workers.flatMap((worker) => worker.wageCovariates)]
    .map(({ formula }) => formula)
    .filter((formula) => !text.includes(JSON.stringify(formula)));
  const ofColumns = householdWarnings(household);
  const ofTrial = faults.map((fault) => `In a trial estimate: ${fault}`);
  const where: Comment = [["data", "where"], ...plan.leftOut, ...workersOnly];
  return {
    status: converged ? "ready" : "unsound",
    heading: [...ofColumns, ...ofTrial].map((warning) => `CHECK: ${warning}`),
    data: { where: plan.where, weight: weight?.formula },
    body: { ...body, comments: [where, ...body.comments] },
    tax,
    notes: [
      `The hours are taken for hours a ${period.name}.`,
      ...imputed,
      ...(hasBudget(model) && !household.nonlaborIncome
        ? ["No --nonlabor-income is given, so it is taken to be 0."]
        : []),
      ...plan.leftOut.map((sentence) => sentence.replace("Leaves", "The spec leaves")),
      ...(unused.length > 0
        ? [`Not used, being constant, collinear or only for a wage equation: ${listSome([...new Set(unused)])}.`]
        : []),
      ...(body.simplified ? [body.simplified] : []),
      ...(richestFault ? [`The trial of the richest model said: ${richestFault}`] : []),
    ],
    warnings: [...workersOnly, ...ofColumns, ...ofTrial],
  };
}

function blank(source: DraftSurvey, options: DraftOptions, model: DraftModel, candidates: Candidates): Contents {
  const terms = termsOf(source);
  return {
    status: "incomplete",
    heading: [
      `Replace each ${BLANK} with a column or a formula. Or run laborlab init again with --hours, --wage and --overwrite: it then fits the draft to the data, non-workers' wages included.`,
    ],
    data: { weight: options.weight && terms.one(options.weight, "weight").formula },
    body: blankBody(model, options, terms, candidates),
    tax: draftTax(),
    notes: [],
    warnings: [],
  };
}

/** A study with one model, of a survey that has a row for each household. */
async function draftOneModel(file: string, folder: string, options: DraftOptions): Promise<Draft> {
  const { model = "job-choice", hours = [] } = options;
  const source = await (options.schema === undefined
    ? draftSchema(file, options.zipMembers)
    : readThrough(file, options.schema));
  const candidates = candidatesAmong(source.description.columns);
  // A Tobit has no use for a wage, so any amount that workers have will do.
  const wage = options.wage ?? (model === "tobit" ? hours.map(() => "1") : []);
  const { status, heading, data, body, tax, notes, warnings } =
    hours.length > 0 && wage.length > 0
      ? await filledIn(source, { ...options, wage }, model)
      : blank(source, options, model, candidates);

  const schema = options.schema === undefined ? DRAFT_PATHS.schema : pathFrom(folder, options.schema);
  const spec = {
    heading: [`A first study of ${basename(file)}. Run it with: laborlab estimate ${DRAFT_PATHS.spec}`, ...heading],
    value: { model, data: { file: pathFrom(folder, file), schema, ...data }, ...body.value },
    comments: body.comments,
  };
  const texts = {
    schema: source.draft && yamlOf(source.draft, "survey", folder),
    tax: hasBudget(model) && yamlOf(tax, "tax", folder),
    reform: hasBudget(model) && yamlOf(REFORM, "tax", folder),
    spec: yamlOf(spec, "spec", folder),
  };
  const files = draftFiles(texts, folder, [file, options.schema ?? []].flat());
  const stylized = hasBudget(model)
    ? [`The rules in ${TAX_FILE} are stylized. Replace them before you report an estimate.`]
    : [];
  return {
    status,
    files,
    candidates,
    notes: [...source.description.notes, ...notes],
    warnings: [...source.warnings, ...warnings, ...stylized],
  };
}

/**
 * Drafts the files of a first study of a survey file, and writes nothing. They run as they stand if hours and wages are
 * named, or if no column is named and the file is an ACS, CPS or EU-SILC file of persons.
 */
export async function draftStudy(file: string, given: DraftOptions = {}): Promise<Draft> {
  const options = checkOptions(given);
  const { folder: out = ".", zipMembers, model = "job-choice", ...named } = options;
  const folder = resolve(out);
  if (model !== "job-choice" || Object.values(named).some(Boolean)) return draftOneModel(file, folder, options);
  const raw = await loadLayoutColumns(file, zipMembers);
  const found = recognizeLayout(raw.names);
  if (found && "pointers" in found) {
    const { texts, ...outcome } = await draftPopulation(found, raw, file, folder, zipMembers);
    const candidates = candidatesAmong(describeLoaded(raw).columns);
    return { ...outcome, files: draftFiles(texts, folder, [file]), candidates };
  }
  const draft = await draftOneModel(file, folder, options);
  if (!found) return draft;
  const { layout, lacking } = found;
  const warning = `The file has the layout of the ${layout.title}, but no study of tax units can be drafted. It lacks ${lacking.join("; ")}. ${layout.remedy}`;
  return { ...draft, warnings: [warning, ...draft.warnings] };
}

/** Writes all of a draft's files; or none, if one is there already and `overwrite` is not set. */
export function saveDraft({ files }: Draft, { overwrite = false }: { readonly overwrite?: boolean } = {}): void {
  const taken = files.filter(({ path }) => existsSync(path)).map(({ path }) => displayPath(path));
  if (taken.length > 0 && !overwrite) {
    throw new InputError(
      `${listSome(taken)} already ${taken.length === 1 ? "exists" : "exist"}, so nothing was written. Name another folder with --out, or replace with --overwrite.`,
    );
  }
  for (const { path, text } of files) writeAtomically(path, text);
}
