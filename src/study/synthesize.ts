import type { Table } from "apache-arrow";
import type { Fit } from "../fits/fit.js";
import type { AnySpec } from "../models/registry.js";
import { drawSurvey } from "../synthesis/draw-survey.js";
import { openSources } from "../synthesis/source.js";

export interface SynthesizeOptions {
  /** How many to draw, with replacement, from the survey's. By default each of the survey's is used once. */
  readonly households?: number;
  /** The default is the spec's. */
  readonly seed?: number;
  /** A survey file or an Arrow table to take the covariates from, in place of the model's own. */
  readonly data?: string | Table;
  /** Go on although the fit cannot be trusted. */
  readonly force?: boolean;
}

/**
 * Draws a survey from a fitted model, or from a spec whose parameters are all fixed, such that the same spec can be
 * estimated on it. Only outcomes are drawn: covariates are the real survey's. The table's schema has the metadata
 * `synthetic`, which says so, and `notes` and `warnings`, one to a line.
 */
export async function synthesize(model: string | Fit | AnySpec, options: SynthesizeOptions = {}): Promise<Table> {
  return drawSurvey(await openSources(model, options.data, options.force), options);
}
