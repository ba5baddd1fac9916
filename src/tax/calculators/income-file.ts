// Disposable incomes that another program has added to the file of `laborlab alternatives`.

import { bindFormula } from "../../formula/bind.js";
import { HOUSEHOLD } from "../../formula/graph.js";
import { quoteName } from "../../formula/parse.js";
import type { Formula } from "../../formula/scope.js";
import { InputError } from "../../input/errors.js";
import { requireFile } from "../../input/files.js";
import { count } from "../../input/phrases.js";
import { faultAt, type Place } from "../../input/place.js";
import { frameColumn } from "../../kernel/frame.js";
import { groupRows } from "../../survey/design.js";
import { loadSurvey, type Survey } from "../../survey/load.js";
import { gather, positionsWhere, rowsOf, valuesIn } from "../../survey/sample.js";
import { columnScope } from "../../survey/survey-scope.js";
import type { TaxFrame, TaxInputs } from "../tax-inputs.js";
import type { Calculator } from "./calculator.js";
import { gridOf, type IncomeGrid, isSameSum, Reach, taxOn } from "./income-grid.js";

/** The exported columns that must come back. */
export const EXPORTED = {
  row: "row",
  earnings: (worker: string): string => `${worker}_earnings`,
  nonlaborIncome: "nonlabor_income",
  grossIncome: "gross_income",
} as const;

const EXPORT_AGAIN =
  'Run "laborlab alternatives" and the calculator again, and keep all the exported rows and columns.';

interface Household extends IncomeGrid {
  readonly nonlaborIncome: number;
}

/** Each household's grid, by its row in the survey. */
function householdsIn(
  file: Survey,
  disposable: Formula,
  workers: readonly string[],
  place: Place,
): Map<number, Household> {
  const scope = columnScope(file, HOUSEHOLD);
  const names = [EXPORTED.row, EXPORTED.nonlaborIncome, EXPORTED.grossIncome, ...workers.map(EXPORTED.earnings)];
  const absent = names.filter((name) => !scope.find(name, place));
  if (absent.length > 0) throw new InputError(`${file.name} has no column ${absent.join(", ")}. ${EXPORT_AGAIN}`);
  const formulas = [
    bindFormula(disposable, place.at("disposable_income"), scope),
    ...names.map((name) => bindFormula(quoteName(name), place, scope)),
  ];
  const all = new Int32Array(file.table.numRows).map((_, j) => j);
  const columns = valuesIn(all, formulas);
  const blank = positionsWhere(all.length, (j) => columns.some((column) => !Number.isFinite(column[j])));
  if (blank.length > 0) {
    throw new InputError(
      `${file.name} (${rowsOf({ rows: all }, blank)}): ${count(blank.length, "job has", "jobs have")} a missing income. Have the calculator give every job one.`,
    );
  }

  const [left, surveyRows, nonlabor, gross, ...earnings] = columns;
  const taxes = gross.map((amount, j) => amount - left[j]);
  const { households, rows, starts } = groupRows(all, surveyRows);
  return new Map(
    Array.from({ length: households }, (_, i) => {
      const own = rows.subarray(starts[i], starts[i + 1]);
      const [first] = own;
      const otherIncome = earnings.reduce((rest, column) => rest - column[first], gross[first]);
      const grid = gridOf(
        earnings.map((column) => gather(column, own)),
        gather(taxes, own),
        otherIncome,
      );
      if (grid) return [surveyRows[first] - 1, { ...grid, nonlaborIncome: nonlabor[first] }];
      throw new InputError(
        `${file.name}: the household with row = ${surveyRows[first]} lacks some of its jobs, or has one twice. ${EXPORT_AGAIN}`,
      );
    }),
  );
}

/** The file must be about these very households: a row number alone would not show that the survey has been resorted. */
function requireSameHouseholds(
  name: string,
  known: ReadonlyMap<number, Household>,
  inputs: TaxInputs,
  sample: TaxFrame,
): void {
  const [nonlabor] = valuesIn(sample.rows, [inputs.surveyedIncome]);
  const refuseWhere = (fault: string, test: (own: Household | undefined, i: number) => boolean): void => {
    const bad = positionsWhere(sample.households, (i) => test(known.get(sample.rows[i]), i));
    if (bad.length === 0) return;
    throw new InputError(
      `${name} has ${fault} for ${count(bad.length, "household")} of ${sample.survey} (${rowsOf(sample, bad)}), so it was made from other data or another spec. ${EXPORT_AGAIN}`,
    );
  };
  refuseWhere("no jobs", (own) => !own);
  refuseWhere("another non-labor income", (own, i) => !isSameSum((own as Household).nonlaborIncome, nonlabor[i]));
}

export function fileCalculator(
  spec: { file: string; disposable_income?: Formula; sha256?: string },
  place: Place,
): Calculator {
  let file: Survey | undefined;
  let known: Map<number, Household> | undefined;
  const met = { reach: Reach.onGrid, otherIncome: false };

  function householdsFor(inputs: TaxInputs, frame: TaxFrame): Map<number, Household> {
    const loaded = file as Survey;
    const workers = inputs.workers.filter((worker) => !worker.fixed).map((worker) => worker.name);
    known ??= householdsIn(loaded, spec.disposable_income ?? "disposable_income", workers, place);
    requireSameHouseholds(loaded.name, known, inputs, frame);
    return known;
  }

  return {
    describe: () => ({ ...spec, sha256: file?.sha256 }),
    async load(): Promise<void> {
      requireFile(spec.file, place.at("file"));
      file ??= await loadSurvey({ source: spec.file });
      if (spec.sha256 === undefined || spec.sha256 === file.sha256) return;
      throw faultAt(
        place,
        `${file.name} has changed since the model was estimated. Estimate again, and keep a reform's incomes in a file of their own.`,
      );
    },
    netTax(inputs: TaxInputs, frame: TaxFrame): Float64Array {
      const households = householdsFor(inputs, frame);
      const earningsOf = (fixed: boolean): Float64Array[] =>
        inputs.workers
          .filter((worker) => worker.fixed === fixed)
          .map((worker) => frame.values.get(worker.earnings) as Float64Array);
      const [chosen, given] = [earningsOf(false), earningsOf(true)];
      const taxes = new Float64Array(frame.starts[frame.households]);
      for (let i = 0; i < frame.households; i++) {
        const own = households.get(frame.rows[i]) as Household;
        const other = given.reduce((total, earned) => total + earned[i], frameColumn(frame, inputs.nonlaborIncome)[i]);
        met.otherIncome ||= Math.abs(other - own.otherIncome) > 0.05 + 1e-5 * Math.abs(other);
        for (let j = frame.starts[i]; j < frame.starts[i + 1]; j++) {
          const { tax, reach } = taxOn(
            own,
            chosen.map((earned) => earned[j]),
          );
          taxes[j] = tax;
          met.reach = Math.max(met.reach, reach);
        }
      }
      return taxes;
    },
    caveats(): string[] {
      const beyond = met.reach === Reach.beyond ? " and beyond them" : "";
      return [
        ...(met.reach === Reach.onGrid
          ? []
          : [
              `Some results need earnings that ${file?.name} does not list. The tax is taken as straight between its jobs${beyond}, and as depending on earnings, not hours. Export more jobs to see whether that matters.`,
            ]),
        ...(met.otherIncome
          ? [
              `${file?.name} cannot say how a change in non-labor income or in a fixed worker's earnings is taxed, so such changes, as in income elasticities, count as untaxed.`,
            ]
          : []),
      ];
    },
  };
}
