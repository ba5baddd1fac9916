import type { Table } from "apache-arrow";
import { type ClassCount, classCountsOf, specsToCompare, withClassCount } from "../fits/class-counts.js";
import { estimateStudy } from "../fits/estimate-study.js";
import type { Fit } from "../fits/fit.js";
import type { ProgressListener } from "../input/progress.js";
import { requireWholeNumber } from "../input/whole-number.js";
import { MOST_CLASSES } from "../models/latent-classes/spec.js";
import type { AnySpec } from "../models/registry.js";
import { loadSpecFile } from "../specs/spec-file.js";
import { bindSpec, loadSurveyFor, selectStudy } from "../specs/study.js";

export interface CompareClassesOptions {
  /** The most classes to try (default 4). */
  readonly upTo?: number;
  /** A survey file or an Arrow table, in place of the spec's `data.file`. */
  readonly data?: string | Table;
  readonly threads?: number;
  readonly onProgress?: ProgressListener;
}

export interface ClassComparison {
  readonly counts: readonly ClassCount[];
}

/** Estimates a logit or job-choice spec with 1, 2, ... latent classes, whatever its own `classes.count`. */
export async function compareClasses(
  spec: string | AnySpec,
  options: CompareClassesOptions = {},
): Promise<ClassComparison> {
  const { upTo = 4, data, threads, onProgress } = options;
  requireWholeNumber("upTo", upTo, 2, MOST_CLASSES);
  requireWholeNumber("threads", threads, 1);
  const specs = specsToCompare(loadSpecFile(spec));
  const request = { data, readsReplicateWeights: true };
  const survey = await loadSurveyFor(specs, request);
  const counts: ClassCount[] = [];
  for (const loaded of specs) {
    const fits: Fit[] = [];
    for (let count = 1; count <= upTo; count++) {
      const study = selectStudy(bindSpec(withClassCount(loaded, count), survey, request));
      const labeled: ProgressListener = (own) => onProgress?.({ ...own, task: `Classes: ${count}. ${own.task}` });
      fits.push(await estimateStudy(study, { threads, onProgress: labeled }));
    }
    counts.push(...classCountsOf(loaded.segment?.name ?? null, fits));
  }
  return { counts };
}
