// A tax that is worked out elsewhere. Rules see its result as `calculated_tax`, and may add to it.

import { z } from "zod";
import { formulaSchema } from "../../formula/scope.js";
import type { TaxFrame, TaxInputs } from "../tax-inputs.js";
import type { TaxFunction } from "./taxed-job.js";

export const CALCULATED_TAX = "calculated_tax";

const fileCalculatorSchema = z.strictObject({
  file: z
    .string()
    .describe('The jobs that "laborlab alternatives" wrote. Without "persons", disposable incomes are added to it'),
  persons: z.string().optional().describe("What the calculator returned for the persons of those jobs"),
  disposable_income: formulaSchema
    .optional()
    .describe("The added column, or a formula of the returned columns (default disposable_income)"),
  gross_income: formulaSchema
    .optional()
    .describe('With "persons": a person\'s income before tax. It must add up to the gross income of each job'),
  sha256: z.string().optional().describe("Refuse the files unless they have this hash. A fitted model records it"),
});

export type FileCalculatorSpec = z.infer<typeof fileCalculatorSchema>;

/** The same calculator, with each path in it converted. */
export function withCalculatorPaths(spec: FileCalculatorSpec, convert: (path: string) => string): FileCalculatorSpec {
  return { ...spec, file: convert(spec.file), ...(spec.persons !== undefined && { persons: convert(spec.persons) }) };
}

export const calculatorSchema = z.union([
  fileCalculatorSchema,
  z.strictObject({
    function: z.string().describe("In a fitted model, the name of the TypeScript function that was the tax system"),
  }),
]);

export type CalculatorSpec = z.infer<typeof calculatorSchema>;

export interface Calculator {
  /** What a fitted model records. */
  describe(): CalculatorSpec;
  /** The function itself, where it is one. */
  readonly taxFunction?: TaxFunction;
  /** Reads its file, or takes the function that a fitted model could only name. */
  load(named?: TaxFunction): Promise<void>;
  /** Tax less benefits in each job. Money is in the prices of the calculator's own year. */
  netTax(inputs: TaxInputs, frame: TaxFrame): Float64Array;
  /** Where the answers that it has given so far were not exact. */
  warnings(): string[];
}
