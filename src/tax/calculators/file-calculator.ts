// A calculator that looks incomes up in a file, and refuses a job that cannot be interpolated from it.

import { InputError } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import type { Place } from "../../input/place.js";
import { frameColumn } from "../../kernel/frame.js";
import { positionsWhere, rowsOf, valuesIn } from "../../survey/sample.js";
import type { TaxFrame, TaxInputs } from "../tax-inputs.js";
import type { Calculator, FileCalculatorSpec } from "./calculator.js";
import { type CalculatorFiles, openCalculatorFiles } from "./calculator-files.js";
import { EXPORT_AGAIN } from "./exported-columns.js";
import { isSameIncomes, type JobsAtIncome, NO_CHOSEN_WORK } from "./income-file.js";
import { isSameAmount, type LookupAccuracy, type WorkerJob } from "./income-grid.js";

const EXPORT_SCENARIO =
  'Run "laborlab alternatives" and the calculator again: with --reform for a scenario or uprating, with the --step of any elasticities, and with --incentives for tax rates.';
const AS_RULES = "or write that part of the law as rules on top of calculated_tax.";

const FAULTS: Readonly<Record<NonNullable<LookupAccuracy["fault"]>, string>> = {
  hours: `The tax jumps between two of the file's jobs, which are too far apart to say where. Export with --grid-points 241 or more, ${AS_RULES}`,
  wages: `The tax is not straight between the file's wages, which are too far apart to interpolate. Export with --wage-points 8 or more, ${AS_RULES}`,
  "one wage": `The file has no wage near it, and so cannot tell a change in pay from a change in hours. ${EXPORT_SCENARIO}`,
};

const shown = (value: number): number => Number(value.toPrecision(6));

/** Says why some of the frame's households have no jobs at their non-labor income and fixed workers' earnings. */
function explainAbsent(
  name: string,
  inputs: TaxInputs,
  frame: TaxFrame,
  listed: readonly (readonly JobsAtIncome[])[],
  absent: readonly number[],
): string {
  const whose = (some: readonly number[]): string => {
    const distinct = some.filter((i, n) => n === 0 || frame.rows[i] !== frame.rows[some[n - 1]]);
    return `${count(distinct.length, "household")} of ${frame.survey} (${rowsOf({ rows: frame.rows }, distinct)})`;
  };
  const otherData = `so it was made from other data or another spec. ${EXPORT_AGAIN}`;
  const unknown = absent.filter((i) => listed[i].length === 0);
  if (unknown.length > 0) return `${name} has no jobs for ${whose(unknown)}, ${otherData}`;
  const [surveyed] = valuesIn(frame.rows, [inputs.surveyedIncome]);
  const others = absent.filter(
    (i) => !listed[i].some(({ givenIncomes }) => isSameAmount(givenIncomes[0], surveyed[i])),
  );
  if (others.length > 0) return `${name} has another non-labor income for ${whose(others)}, ${otherData}`;
  return `${name} cannot say how another non-labor income or another wage of a fixed worker is taxed, as is needed for ${whose(absent)}. ${EXPORT_SCENARIO} If a fixed worker's wage is imputed, use --intervals 0.`;
}

export function fileCalculator(spec: FileCalculatorSpec, place: Place): Calculator {
  let files: CalculatorFiles | undefined;
  const accuracy: LookupAccuracy = { isInterpolated: false, isExtrapolated: false, largestJump: 0 };

  function netTax(inputs: TaxInputs, frame: TaxFrame): Float64Array {
    const { households, starts, rows } = frame;
    const { name, jobsFor } = files as CalculatorFiles;
    const fixed = inputs.workers.filter((worker) => worker.fixed).map((worker) => worker.earnings);
    const given = [inputs.nonlaborIncome, ...fixed].map((node) => frameColumn(frame, node));
    const chosen = inputs.workers
      .filter((worker) => !worker.fixed)
      .map(({ hours, earnings }) => ({ hours: frameColumn(frame, hours), earnings: frameColumn(frame, earnings) }));

    const listed = Array.from(rows, jobsFor(inputs.workers));
    const levels = listed.map((own, i) => {
      const incomes = given.map((values) => values[i]);
      return own.find(({ givenIncomes }) => isSameIncomes(givenIncomes, incomes));
    });
    const absent = positionsWhere(households, (i) => !levels[i]);
    if (absent.length > 0) throw new InputError(explainAbsent(name, inputs, frame, listed, absent));

    const taxes = new Float64Array(starts[households]);
    for (const [i, { all, grid }] of (levels as JobsAtIncome[]).entries()) {
      for (let j = starts[i]; j < starts[i + 1]; j++) {
        const work =
          chosen.length === 0
            ? NO_CHOSEN_WORK
            : chosen.map(({ hours, earnings }): WorkerJob => ({ hours: hours[j], earnings: earnings[j] }));
        taxes[j] = all.listedTax(work) ?? grid.taxAt(work, accuracy);
        const { fault } = accuracy;
        if (!fault) continue;
        accuracy.fault = undefined;
        const job = work.map(({ hours, earnings }) => `${shown(hours)} hours for ${shown(earnings)}`).join(" and ");
        throw new InputError(
          `${name} cannot give the tax of row ${rows[i] + 1} of ${frame.survey} in a job of ${job}. ${FAULTS[fault]}`,
        );
      }
    }
    return taxes;
  }

  return {
    describe: () => ({ ...spec, sha256: files?.sha256 }),
    async load(): Promise<void> {
      files ??= await openCalculatorFiles(spec, place);
    },
    netTax,
    warnings(): string[] {
      const ofFiles = [...(files?.warnings ?? [])];
      if (!accuracy.isInterpolated) return ofFiles;
      const beyond = accuracy.isExtrapolated ? ", and continued straight beyond them" : "";
      const jump = Number(accuracy.largestJump.toPrecision(2));
      const spread = jump > 0 ? ` Jumps of up to ${jump} are spread over the step between two jobs.` : "";
      return [
        ...ofFiles,
        `Some results need jobs that ${files?.name} does not list. The tax is interpolated between its jobs${beyond}.${spread} Export with more --grid-points or --wage-points to see whether that matters.`,
      ];
    },
  };
}
