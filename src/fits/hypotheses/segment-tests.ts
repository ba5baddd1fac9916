// Tests on fits that may have segments. Segments are estimated apart, and are taken to be independent.
import { chiSquareTest } from "../../estimation/chi-square.js";
import { namesIn, quoteName } from "../../formula/parse.js";
import { InputError, mapAll } from "../../input/errors.js";
import { listSome } from "../../input/phrases.js";
import { faultAt, namedPlace } from "../../input/place.js";
import type { CommonSpec } from "../../models/spec.js";
import { sum } from "../../numerics/statistics.js";
import type { Fit } from "../fit.js";
import { splitFit, stackedEstimates } from "../segment-fits.js";
import { type HypothesisTest, type NamedFit, namedFit, requireTrusted } from "./hypothesis.js";
import { countEstimated, SEARCH_TOLERANCE, testNested } from "./likelihood-ratio-test.js";
import { testRestrictions } from "./wald-test.js";

export interface NamedSegment extends NamedFit {
  /** Null in a fit without segments. */
  readonly segment: string | null;
}

export function namedSegments({ name, fit: whole }: NamedFit): NamedSegment[] {
  return splitFit(whole).map(({ name: segment, fit }) => ({
    name: segment === null ? name : `segment "${segment}" of ${name}`,
    segment,
    fit,
  }));
}

/** The segments whose parameters a hypothesis names as SEGMENT.NAME. */
export function segmentsNamedIn(hypothesis: string, named: NamedFit): NamedSegment[] {
  const words = namesIn(hypothesis);
  return namedSegments(named).filter(
    ({ segment }) => segment !== null && words.some((word) => word.startsWith(`${segment}.`)),
  );
}

/** Only the segments that the hypothesis names need be trustworthy. */
export function testAcrossSegments(named: NamedFit, hypothesis: string): HypothesisTest {
  const used = segmentsNamedIn(hypothesis, named);
  if (used.length === 0) {
    const examples = named.fit.parameters.map(({ name }) => quoteName(name));
    throw faultAt(
      namedPlace(`Wald test of "${hypothesis}"`),
      `No segment of ${named.name} is named. Write each parameter as SEGMENT.NAME: ${listSome(examples)}.`,
    );
  }
  for (const own of used) requireTrusted(own);
  const estimates = stackedEstimates(new Map(used.map(({ segment, fit }) => [segment as string, fit])));
  const test = testRestrictions({ ...named, fit: { ...named.fit, ...estimates, converged: true } }, hypothesis);
  const { cluster, replicate_weights } = (named.fit.spec as Partial<CommonSpec>).data ?? {};
  if (used.length === 1 || (cluster ?? replicate_weights) === undefined) return test;
  const caveat = "The test takes segments to be independent, which they are not if a cluster has units of several.";
  return { ...test, warnings: [...test.warnings, caveat] };
}

/** The test of each segment in which the fits differ, and last, if there are several, that of them all. */
export function testNestedSegments(first: NamedFit, second: NamedFit): HypothesisTest[] {
  if (!first.fit.segments && !second.fit.segments) return [testNested(first, second)];
  const [small, large] = [first, second].sort((a, b) => countEstimated(a.fit) - countEstimated(b.fit));
  const refusal = (why: string): InputError =>
    new InputError(`No likelihood-ratio test of ${small.name} against ${large.name}. ${why}`);
  for (const named of [small, large]) requireTrusted(named);
  const [restricted, unrestricted] = [small, large].map(namedSegments);
  const [a, b] = [restricted, unrestricted].map((own) => own.map(({ segment }) => segment).join(", ") || "none");
  if (a !== b) {
    throw refusal(
      `Their segments differ (${a}; and ${b}). To test whether segments share a parameter, use a Wald test such as "men.income == women.income".`,
    );
  }
  const tests = mapAll(restricted, (own, n): HypothesisTest[] => {
    const other = unrestricted[n];
    if (countEstimated(own.fit) > countEstimated(other.fit))
      throw refusal(`They are not nested: each estimates more in some segment, the first in "${own.segment}".`);
    // A segment that both estimate alike adds nothing to the statistic.
    const isSame =
      countEstimated(own.fit) === countEstimated(other.fit) &&
      Math.abs(own.fit.log_likelihood - other.fit.log_likelihood) <= SEARCH_TOLERANCE;
    return isSame ? [] : [testNested(own, other, `${own.segment}.`)];
  }).flat();
  if (tests.length === 0) throw refusal("They estimate the same parameters, so there is no restriction to test.");
  if (tests.length === 1) return tests;
  const joint: HypothesisTest = {
    test: "likelihood_ratio",
    hypothesis: tests.map(({ hypothesis }) => hypothesis).join(" and "),
    ...chiSquareTest(sum(tests.map((own) => own.statistic)), sum(tests.map((own) => own.degrees_of_freedom))),
    warnings: [...new Set(tests.flatMap(({ warnings }) => warnings))],
  };
  return [...tests, joint];
}

/**
 * LR = 2 (log L - log L₀), between two nested fits in either order, over all their segments. It throws where the test
 * would be invalid.
 */
export function likelihoodRatioTest(first: string | Fit, second: string | Fit): HypothesisTest {
  return testNestedSegments(namedFit(first, "the first fit"), namedFit(second, "the second fit")).at(
    -1,
  ) as HypothesisTest;
}

/**
 * Tests equations in a fit's parameters, such as "a == 0 and `age^2` / b == 1", with the fit's own covariance: robust
 * or clustered, if that is what it has. A segment's parameter is SEGMENT.NAME.
 */
export function waldTest(fit: string | Fit, hypothesis: string): HypothesisTest {
  const named = namedFit(fit, "the fit");
  return named.fit.segments ? testAcrossSegments(named, hypothesis) : testRestrictions(named, hypothesis);
}
