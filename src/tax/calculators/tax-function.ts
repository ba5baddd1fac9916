import type { Budget } from "../../budget/budget.js";
import { countJobs, type Jobs } from "../../budget/jobs.js";
import type { Scope } from "../../formula/bind.js";
import { inputsOf } from "../../formula/graph.js";
import { faultAt, type Place } from "../../input/place.js";
import type { Frame } from "../../kernel/frame.js";
import { isColumn } from "../../survey/columns.js";
import { valuesIn } from "../../survey/sample.js";
import type { Calculator } from "./calculator.js";

/** One household in one job. Money is before tax, in the survey's units. */
export interface TaxedJob {
  /** Of all workers. */
  readonly earnings: number;
  readonly nonlaborIncome: number;
  readonly workers: Readonly<Record<string, { readonly hours: number; readonly earnings: number }>>;
  /** The household's value of a column or variable; NaN if it is missing. */
  number(name: string): number;
  /** The same for a column of text, or a labelled one; undefined if it is missing. */
  text(name: string): string | undefined;
}

/** Net tax: tax less benefits. It must give the same answer whenever it is asked the same. */
export type TaxFunction = (job: TaxedJob) => number;

interface Reading {
  readonly values: Float64Array;
  readonly labels?: ReadonlyMap<number, string>;
  readonly fault?: string;
}

function readingOf(name: string, scope: Scope, rows: Int32Array, place: Place): Reading {
  const value = scope.find(name, place);
  if (!value) throw faultAt(place, scope.unknown(name, scope.names()));
  if (!("node" in value) || !inputsOf(value.node).every(isColumn)) {
    throw faultAt(
      place,
      `"${name}" is not one value for each household. Use the job's "workers" for hours and earnings.`,
    );
  }
  return {
    values: valuesIn(rows, [value.node])[0],
    labels: value.labels && new Map(value.labels.map(([label, code]) => [code, label])),
    fault: value.kind === "category" ? value.fault : undefined,
  };
}

function netTaxBy(tax: TaxFunction, place: Place, budget: Budget, jobs: Jobs, frame: Frame): Float64Array {
  const rows = budget.sample.rows.subarray(jobs.from, jobs.from + jobs.households);
  const readings = new Map<string, Reading>();
  const read = (name: string): Reading => {
    if (!readings.has(name)) readings.set(name, readingOf(name, budget.inputs.scope, rows, place));
    return readings.get(name) as Reading;
  };
  const columns = budget.inputs.workers.map(({ name, fixed, hours, earnings }) => ({
    name,
    fixed,
    hours: frame.values.get(hours) as Float64Array,
    earnings: frame.values.get(earnings) as Float64Array,
  }));

  const taxes = new Float64Array(countJobs(jobs));
  for (let i = 0; i < jobs.households; i++) {
    const number = (name: string): number => {
      const { values, fault } = read(name);
      if (fault) throw faultAt(place, `${fault} In a tax function, read it with text("${name}").`);
      return values[i];
    };
    const text = (name: string): string | undefined => {
      const { values, labels } = read(name);
      return Number.isNaN(values[i]) ? undefined : (labels?.get(values[i]) ?? String(values[i]));
    };
    for (let j = jobs.starts[i]; j < jobs.starts[i + 1]; j++) {
      const workers: Record<string, { hours: number; earnings: number }> = {};
      let earnings = 0;
      for (const own of columns) {
        workers[own.name] = { hours: own.hours[own.fixed ? i : j], earnings: own.earnings[own.fixed ? i : j] };
        earnings += workers[own.name].earnings;
      }
      const answer = tax({ earnings, nonlaborIncome: budget.nonlaborIncome[jobs.from + i], workers, number, text });
      taxes[j] = typeof answer === "number" ? answer : Number.NaN;
    }
  }
  return taxes;
}

/** A fitted model keeps only the function's name, so `known` is absent until the caller hands it over again. */
export function functionCalculator(name: string, place: Place, known?: TaxFunction): Calculator {
  let tax = known;
  return {
    describe: () => ({ function: name }),
    get taxFunction(): TaxFunction | undefined {
      return tax;
    },
    async load(named?: TaxFunction): Promise<void> {
      tax ??= named;
      if (tax) return;
      throw faultAt(
        place,
        `The tax system was the TypeScript function "${name}", which a file cannot hold. Use this fit from the library, and pass the function as "taxFunction".`,
      );
    },
    netTax: (budget, jobs, frame) => netTaxBy(tax as TaxFunction, place, budget, jobs, frame),
    caveats: () => [],
  };
}
