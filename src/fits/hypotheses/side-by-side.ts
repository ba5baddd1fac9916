// Several fits, with the tests between and within them.
import { namesIn } from "../../formula/parse.js";
import { InputError, mapAll } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import type { Fit } from "../fit.js";
import { type HypothesisTest, type NamedFit, namedFit } from "./hypothesis.js";
import { countEstimated } from "./likelihood-ratio-test.js";
import {
  type NamedSegment,
  namedSegments,
  segmentsNamedIn,
  testAcrossSegments,
  testNestedSegments,
} from "./segment-tests.js";
import { testRestrictions } from "./wald-test.js";

export interface ComparisonOptions {
  /** One for each fit. The default is (1), (2) and so on. */
  readonly labels?: readonly string[];
  /** Tests each fit against the next by their likelihood ratio. */
  readonly likelihoodRatio?: boolean;
  /** Hypotheses, each tested in every fit and segment that has its parameters. SEGMENT.NAME compares segments. */
  readonly wald?: readonly string[];
}

export interface LabelledFit extends NamedFit {
  readonly label: string;
}

export interface LabelledTest extends HypothesisTest {
  /** The label of the unrestricted fit. */
  readonly fit: string;
  /** The label of the restricted fit, in a likelihood-ratio test. */
  readonly restricted: string | null;
  /** The segment, if a Wald test was made in each. */
  readonly segment?: string;
}

export interface FitComparison {
  readonly fits: readonly LabelledFit[];
  readonly tests: readonly LabelledTest[];
}

export type SegmentColumn = LabelledFit & NamedSegment;

/** One for each segment of each fit. Segments of the same name stand together, so that they can be compared. */
export function segmentColumns(fits: readonly LabelledFit[]): SegmentColumn[] {
  const columns = fits.flatMap((whole) => namedSegments(whole).map((own) => ({ ...own, label: whole.label })));
  const names = columns.map(({ segment }) => segment);
  return columns.toSorted((a, b) => names.indexOf(a.segment) - names.indexOf(b.segment));
}

function ratioTests(fits: readonly LabelledFit[]): LabelledTest[] {
  if (fits.length < 2) throw new InputError("A likelihood-ratio test needs two fits. Name the restricted one too.");
  return mapAll(fits.slice(1), (next, i) => {
    const [small, large] = [fits[i], next].sort((a, b) => countEstimated(a.fit) - countEstimated(b.fit));
    return testNestedSegments(small, large).map((test) => ({ fit: large.label, restricted: small.label, ...test }));
  }).flat();
}

function waldTests(wholes: readonly LabelledFit[], hypothesis: string): LabelledTest[] {
  const prefixed = wholes.filter((own) => segmentsNamedIn(hypothesis, own).length > 0);
  const fits: readonly (LabelledFit & Partial<NamedSegment>)[] =
    prefixed.length > 0 ? prefixed : segmentColumns(wholes);
  const named = new Set(namesIn(hypothesis));
  const known = fits.map(({ fit }) => fit.parameters.filter(({ name }) => named.has(name)));
  const most = Math.max(...known.map((own) => own.length));
  const fullest = fits.filter((_, i) => known[i].length === most);
  const testable = fits.filter((_, i) => known[i].length === most && known[i].some(({ status }) => status !== "fixed"));
  return mapAll(testable.length > 0 ? testable : fullest.slice(0, 1), (own) => ({
    fit: own.label,
    restricted: null,
    ...(own.segment && { segment: own.segment }),
    ...(own.fit.segments ? testAcrossSegments : testRestrictions)(own, hypothesis),
  }));
}

export function compareFits(
  sources: readonly (string | Fit)[],
  { labels = [], likelihoodRatio, wald = [] }: ComparisonOptions = {},
): FitComparison {
  if (sources.length === 0) throw new InputError("A table needs a fit. Name at least one.");
  if (labels.length > 0 && (labels.length !== sources.length || new Set(labels).size < labels.length)) {
    const given = `${count(labels.length, "label")} for ${count(sources.length, "fit")}`;
    throw new InputError(`Found ${given}. Give each fit a different label, or give none.`);
  }
  const fits = mapAll(sources, (source, i) => {
    const label = labels[i] ?? `(${i + 1})`;
    return { label, ...namedFit(source, `fit ${label}`) };
  });
  const tests = [...(likelihoodRatio ? ratioTests(fits) : []), ...mapAll(wald, (own) => waldTests(fits, own)).flat()];
  return { fits, tests };
}
