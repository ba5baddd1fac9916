import type { Table } from "apache-arrow";
import { type ClassPosteriors, classPosteriorsOf, posteriorTable } from "../fits/class-probabilities.js";
import type { Fit } from "../fits/fit.js";
import { fitFrom } from "../fits/fit-file.js";
import { reopenFit } from "../fits/reopen.js";
import { splitFit } from "../fits/segment-fits.js";
import { InputError } from "../input/errors.js";
import { displayPath } from "../input/files.js";
import { defaultThreads } from "../parallel/threads.js";

export interface ClassProbabilitiesOptions {
  /** A survey file or an Arrow table, in place of the one that the model was estimated on. */
  readonly data?: string | Table;
  /** Go on although the fit cannot be trusted. */
  readonly force?: boolean;
}

/**
 * The posterior probability of each latent class, for each household; in a panel, for each person. Segments without
 * classes are left out. The table's schema has the metadata `warnings`, one to a line.
 */
export async function classProbabilities(
  source: string | Fit,
  options: ClassProbabilitiesOptions = {},
): Promise<Table> {
  const whole = fitFrom(source);
  const parts = splitFit(whole).filter(({ fit }) => fit.spec.classes !== undefined);
  if (parts.length === 0) {
    const name = typeof source === "string" ? displayPath(source) : "The fit";
    throw new InputError(`${name} has no latent classes. Add "classes: {count: 2}" to its spec, and estimate again.`);
  }
  const posteriors: ClassPosteriors[] = [];
  const warnings: string[] = [];
  for (const { fit } of parts) {
    const fitted = await reopenFit(whole.segments ? fit : source, { data: options.data, force: options.force });
    posteriors.push(classPosteriorsOf(fitted.study, fit, defaultThreads()));
    warnings.push(...fitted.warnings);
  }
  const table = posteriorTable(posteriors, whole.segments && parts.map(({ name }) => name ?? ""));
  table.schema.metadata.set("warnings", [...new Set(warnings)].join("\n"));
  return table;
}
