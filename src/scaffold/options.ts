// The command line imports this file for --help, so it imports nothing.
export const DRAFT_MODELS = ["job-choice", "hausman", "dagsvik", "tobit", "heckman"] as const;
export type DraftModel = (typeof DRAFT_MODELS)[number];

/** Wherever it takes a column, it takes a formula too. */
export interface DraftOptions {
  /** Where the files will stand. The default is the working directory. */
  readonly folder?: string;
  /** A schema file to read the survey through, in place of a drafted one. */
  readonly schema?: string;
  /** For the drafted schema: the file of a zip archive to read, or several to stack. */
  readonly zipMembers?: readonly string[];
  /** The default is job-choice. */
  readonly model?: DraftModel;
  /** One for each of one or two workers. */
  readonly hours?: readonly string[];
  /** Gross pay for one of those hours, in the same order. */
  readonly wage?: readonly string[];
  /** What the spec calls them. The default is worker and partner. */
  readonly names?: readonly string[];
  /** For the same period as the hours. */
  readonly nonlaborIncome?: string;
  readonly weight?: string;
  /** What shifts the taste for work. */
  readonly covariates?: readonly string[];
  /** What explains the first worker's wage. The default is those covariates that look like schooling, experience or age. */
  readonly wageCovariates?: readonly string[];
  readonly partnerWageCovariates?: readonly string[];
}
