// Opens the files that a tax file names under `calculator`.
import { createHash } from "node:crypto";
import { namesIn } from "../../formula/parse.js";
import { requireFile } from "../../input/files.js";
import { faultAt, type Place } from "../../input/place.js";
import { loadSurvey } from "../../survey/load.js";
import type { FileCalculatorSpec } from "./calculator.js";
import { completeColumns } from "./exported-columns.js";
import { indexIncomeFile } from "./income-file.js";
import { COPY_IDS, sumOverPersons } from "./returned-persons.js";

export interface CalculatorFiles {
  /** How messages call the file of incomes. */
  readonly name: string;
  /** Of the file, or of both files' hashes. */
  readonly sha256?: string;
  readonly jobsFor: ReturnType<typeof indexIncomeFile>;
  readonly warnings: readonly string[];
}

export async function openCalculatorFiles(spec: FileCalculatorSpec, place: Place): Promise<CalculatorFiles> {
  const { disposable_income: disposable = "disposable_income", gross_income: gross } = spec;
  if ((spec.persons === undefined) !== (gross === undefined)) {
    throw faultAt(
      place.at("gross_income"),
      gross === undefined
        ? 'With "persons", give "gross_income" too, as in "12 * ils_origy": a person\'s earnings and their part of the spec\'s nonlabor_income. It shows whether the calculator taxed the incomes that were exported.'
        : 'This is only for a calculator that returns "persons". Remove it.',
    );
  }
  requireFile(spec.file, place.at("file"));
  if (spec.persons !== undefined) requireFile(spec.persons, place.at("persons"));
  const file = await loadSurvey({ source: spec.file });
  const wanted = [COPY_IDS.person, ...namesIn(`${disposable} ${gross}`)];
  const persons = spec.persons === undefined ? undefined : await loadSurvey({ source: spec.persons, wanted });
  const sha256 = persons ? createHash("sha256").update(`${file.sha256}${persons.sha256}`).digest("hex") : file.sha256;
  if (spec.sha256 !== undefined && spec.sha256 !== sha256) {
    throw faultAt(
      place,
      `${file.name}${persons ? ` or ${persons.name}` : ""} has changed since the model was estimated. Estimate again, and keep a reform's incomes in a file of their own.`,
    );
  }
  const jobs = completeColumns(file, "job", place);
  const incomes =
    persons && gross !== undefined
      ? sumOverPersons(jobs, completeColumns(persons, "person", place), { disposable, gross }, place)
      : { disposable: jobs.formula(disposable, place.at("disposable_income")), warnings: [] };
  return { name: file.name, sha256, jobsFor: indexIncomeFile(jobs, incomes.disposable), warnings: incomes.warnings };
}
