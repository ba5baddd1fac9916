/** One household in one job. Money is before tax, in the survey's units, times any uprating. */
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
