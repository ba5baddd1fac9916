// A tax that is worked out elsewhere. Rules see its result as `calculated_tax`, and may add to it.

import { z } from "zod";
import { formulaSchema } from "../../formula/scope.js";
import type { TaxFrame, TaxInputs } from "../tax-inputs.js";
import type { TaxFunction } from "./taxed-job.js";

export const CALCULATED_TAX = "calculated_tax";

export const calculatorSchema = z.union([
  z.strictObject({
    file: z.string().describe('The file that "laborlab alternatives" wrote, with disposable incomes added'),
    disposable_income: formulaSchema
      .optional()
      .describe("The added column, or a formula of the file's columns (default disposable_income)"),
    sha256: z.string().optional().describe("Refuse the file unless it has this hash. A fitted model records it"),
  }),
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
