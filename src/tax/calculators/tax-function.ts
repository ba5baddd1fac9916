import type { Scope } from "../../formula/bind.js";
import { inputsOf } from "../../formula/graph.js";
import { faultAt, type Place } from "../../input/place.js";
import { frameColumn } from "../../kernel/frame.js";
import { isColumn } from "../../survey/columns.js";
import { valuesIn } from "../../survey/sample.js";
import type { TaxFrame, TaxInputs } from "../tax-inputs.js";
import type { Calculator } from "./calculator.js";
import type { TaxFunction } from "./taxed-job.js";

interface HouseholdValues {
  readonly values: Float64Array;
  readonly labels?: ReadonlyMap<number, string>;
  readonly fault?: string;
}

function householdValues(name: string, scope: Scope, rows: Int32Array, place: Place): HouseholdValues {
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

function netTaxBy(tax: TaxFunction, place: Place, inputs: TaxInputs, frame: TaxFrame): Float64Array {
  const { households, starts, rows } = frame;
  const nonlabor = frameColumn(frame, inputs.nonlaborIncome);
  const cache = new Map<string, HouseholdValues>();
  const read = (name: string): HouseholdValues => {
    if (!cache.has(name)) cache.set(name, householdValues(name, inputs.scope, rows, place));
    return cache.get(name) as HouseholdValues;
  };
  const columns = inputs.workers.map(({ name, fixed, hours, earnings }) => ({
    name,
    fixed,
    hours: frameColumn(frame, hours),
    earnings: frameColumn(frame, earnings),
  }));

  const taxes = new Float64Array(starts[households]);
  for (let i = 0; i < households; i++) {
    const number = (name: string): number => {
      const { values, fault } = read(name);
      if (fault) throw faultAt(place, `${fault} In a tax function, read it with text("${name}").`);
      return values[i];
    };
    const text = (name: string): string | undefined => {
      const { values, labels } = read(name);
      return Number.isNaN(values[i]) ? undefined : (labels?.get(values[i]) ?? String(values[i]));
    };
    for (let j = starts[i]; j < starts[i + 1]; j++) {
      const workers: Record<string, { hours: number; earnings: number }> = {};
      let earnings = 0;
      for (const own of columns) {
        workers[own.name] = { hours: own.hours[own.fixed ? i : j], earnings: own.earnings[own.fixed ? i : j] };
        earnings += workers[own.name].earnings;
      }
      const answer = tax({ earnings, nonlaborIncome: nonlabor[i], workers, number, text });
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
    netTax: (inputs, frame) => netTaxBy(tax as TaxFunction, place, inputs, frame),
    warnings: () => [],
  };
}

export type { TaxedJob, TaxFunction } from "./taxed-job.js";
