// The options of simulations, sweeps and elasticities.
import type { Table } from "apache-arrow";
import type { ModelSettings } from "../fits/reopen.js";
import { InputError } from "../input/errors.js";
import type { ProgressListener } from "../input/progress.js";
import { requireWholeNumber } from "../input/whole-number.js";
import type { TaxFunction } from "../tax/calculators/tax-function.js";
import type { TaxSource } from "../tax/tax-file.js";
import type { PopulationOptions } from "./population/population.js";

export interface AnalysisOptions extends ModelSettings {
  /** A survey file or an Arrow table, in place of the one that the model was estimated on. */
  readonly data?: string | Table;
  /** If the model was estimated under a TypeScript function, that function again. */
  readonly taxFunction?: TaxFunction;
  /** The tax system to compare with, in place of the one that the model was estimated under. Money is in its prices. */
  readonly baseline?: TaxSource;
  /** Go on although the fit cannot be trusted. */
  readonly force?: boolean;
  /**
   * Draws of the parameters, for intervals; 0 for no intervals. From 200 on, intervals are percentiles. The default is the
   * delta method, or up to 1,000 of the fit's bootstrap replicates if it has any.
   */
  readonly intervals?: number;
  /** The most households to simulate. The default is all. */
  readonly subsample?: number | "all";
  /** Keys all draws. The default is the fit's. */
  readonly seed?: number;
  /** The default is every core. Results do not depend on it. */
  readonly threads?: number;
  readonly onProgress?: ProgressListener;
}

export interface GroupOptions extends Pick<PopulationOptions, "equivalenceScale"> {
  /** Groupings to report by: `decile`, `tails`, `wage-quintile`, `segment`, or a formula. */
  readonly by?: readonly string[];
}

export interface CalibrationOption {
  /** Conditions each household's tastes on its observed job, so that the baseline is the survey itself. */
  readonly calibrate?: boolean;
}

export interface ReformOptions extends AnalysisOptions, GroupOptions, PopulationOptions, CalibrationOption {
  /** In disposable income, after the equivalence scale. The default is 60% of the baseline's median. */
  readonly povertyLine?: number;
  /** Rising edges of the bands of hours between which transitions are counted. */
  readonly bands?: readonly number[];
  /** Draws of the unobserved for each household, behind profiles, mobility and transitions. */
  readonly draws?: number;
  /** Also compute the lump-sum benchmark, and each tax system's excess burden against it. */
  readonly lumpSum?: boolean;
  /** Also give `households`, a table of results for each. */
  readonly perHousehold?: boolean;
}

export function checkAnalysisOptions(options: ReformOptions): void {
  const { subsample, intervals, seed, threads, povertyLine, bands, perHousehold, lumpSum, calibrate } = options;
  if (subsample !== "all") requireWholeNumber("subsample", subsample, 100, 1e9);
  if (intervals !== 0) requireWholeNumber("intervals, unless 0 for none,", intervals, 10, 100_000);
  requireWholeNumber("seed", seed, 0);
  requireWholeNumber("threads", threads, 1);
  if (povertyLine !== undefined && !Number.isFinite(povertyLine)) {
    throw new InputError(`The poverty line is ${povertyLine}. Give an amount of disposable income.`);
  }
  if (bands && !bands.every((edge, n) => edge > (bands[n - 1] ?? 0) && edge < Infinity)) {
    throw new InputError(
      `The bands of hours are ${bands.join(", ")}. Give rising hours above zero, such as 1000,2000.`,
    );
  }
  if (perHousehold && typeof subsample === "number") {
    throw new InputError("Results for each household need every household. Leave out --subsample.");
  }
  if (lumpSum && calibrate) {
    throw new InputError("The lump-sum benchmark cannot be calibrated. Leave out --lump-sum or --calibrate.");
  }
}
