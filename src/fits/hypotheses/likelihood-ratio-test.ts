import { isDeepStrictEqual } from "node:util";
import { chiSquareTest } from "../../estimation/chi-square.js";
import { quoteName } from "../../formula/parse.js";
import { InputError } from "../../input/errors.js";
import { listSome } from "../../input/phrases.js";
import { wordsIn } from "../../specs/study.js";
import type { Fit, FittedParameter } from "../fit.js";
import { type HypothesisTest, type NamedFit, requireTrusted } from "./hypothesis.js";

/** Keys of a spec that leave the likelihood as it is. */
const INCIDENTAL =
  /^(title|parameters|optimizer|cross_check|starts|peak|max_iterations|standard_errors|bootstrap|data\.(id|schema\.(title|source|file))|tax_system\.(title|source))$|^data\.schema\..*\.(label|unit)$/;
/** Keys that list terms with a coefficient each, which the parameters' names then tell of. */
const TERMS = /(^|[._])covariates$|^utility\.(shifters|terms|interaction)$/;
const DEFINITION = /^(?:data\.schema\.)?variables\.(.+)$/;
/** Searches stop this near the maximum of the log-likelihood. */
export const SEARCH_TOLERANCE = 1e-4;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The keys, as `workers.wife.hours`, at which two specs differ in more than spacing. */
function differences(a: unknown, b: unknown, key = ""): string[] {
  if (INCIDENTAL.test(key) || TERMS.test(key)) return [];
  const [left, right] = [a ?? {}, b ?? {}];
  if (isRecord(left) && isRecord(right)) {
    const keys = [...new Set([...Object.keys(left), ...Object.keys(right)])];
    return keys.flatMap((inner) => differences(left[inner], right[inner], key ? `${key}.${inner}` : inner));
  }
  const withoutSpaces = (value: unknown): unknown => (typeof value === "string" ? value.replace(/\s/g, "") : value);
  return isDeepStrictEqual(withoutSpaces(a), withoutSpaces(b)) ? [] : [key];
}

/** Whether the likelihood rests on draws, which then change with the seed and with the peaks. */
function isSampled({ model, spec }: Fit): boolean {
  const workers = Object.values(spec.workers ?? {}) as { offers?: { range?: unknown } }[];
  const byDefault = spec.alternatives === undefined && workers.some(({ offers }) => offers?.range);
  return model === "job-choice" && (typeof spec.alternatives === "number" || byDefault);
}

/** Why the two log-likelihoods are not of the same thing, if they are not. */
function incomparable(small: Fit, large: Fit): string | undefined {
  if (small.model !== large.model) return `One is a ${small.model} model and the other a ${large.model} model.`;
  if (small.data.sha256 && large.data.sha256 && small.data.sha256 !== large.data.sha256) {
    return "They were estimated on different data. Estimate both on one file.";
  }
  if (small.observations !== large.observations || !isDeepStrictEqual(small.sample.left_out, large.sample.left_out)) {
    return `Their samples differ (N = ${small.observations} and ${large.observations}). Give both the same data.where, one that also drops the rows with missing values.`;
  }
  const designed = ["weight", "cluster", "strata"].filter((key) =>
    [small, large].some(({ spec }) => isRecord(spec.data) && spec.data[key] !== undefined),
  );
  if (designed.length > 0) {
    return `With data.${designed[0]} the statistic is not chi-square. Use a Wald test, which allows for the survey's design.`;
  }
  if ([small, large].some(({ spec }) => /two.?step/.test(String(spec.method)))) {
    return "A two-step estimate does not maximize the likelihood. Use maximum likelihood, or a Wald test.";
  }
  const sampled = isSampled(small) || isSampled(large);
  const keys = differences({ ...small.spec, seed: small.seed }, { ...large.spec, seed: large.seed }).filter((key) => {
    // A variable matters only if both specs use its name.
    const name = key.match(DEFINITION)?.[1];
    return name === undefined || [small, large].every(({ spec }) => wordsIn(spec).includes(name));
  });
  const drawing = (key: string): boolean => key === "seed" || key.includes(".offers.peaks.");
  if (sampled && keys.some((key) => drawing(key) || key === "alternatives")) {
    return "They sample different alternatives. Give both the same alternatives, seed and peaks (hold a peak at { fixed: 0 } to remove it), or use alternatives: exact.";
  }
  const formulas = [small, large].every(({ spec }) => typeof spec.utility === "string");
  const drawn = !["logit", "tobit", "heckman", "job-choice"].includes(small.model);
  const others = keys.filter((key) => (drawing(key) ? drawn : !(key === "utility" && formulas)));
  if (others.length > 0) return `Their specs differ in ${listSome(others)}. Make them the same.`;
  if (!isDeepStrictEqual(small.stages, large.stages)) return "Their wage equations differ. Impute wages in one way.";
  return undefined;
}

const isEstimated = (own?: FittedParameter): boolean => own !== undefined && own.status !== "fixed";
const find = (fit: Fit, name: string): FittedParameter | undefined => fit.parameters.find((own) => own.name === name);
/** A term that a model lacks is a coefficient held at zero. */
const valueIn = (fit: Fit, name: string): number => find(fit, name)?.estimate ?? 0;

function notNested(small: NamedFit, large: NamedFit): string | undefined {
  const remedy = "Compare them by AIC or BIC, or write the restriction as a Wald test.";
  for (const { name } of [...small.fit.parameters, ...large.fit.parameters]) {
    const unrestricted = find(large.fit, name);
    if (isEstimated(find(small.fit, name)) && !isEstimated(unrestricted)) {
      return `They are not nested: only ${small.name} estimates "${name}". ${remedy}`;
    }
    const value = valueIn(small.fit, name);
    if (!unrestricted || !isEstimated(unrestricted)) {
      if (value !== valueIn(large.fit, name)) return `They are not nested: they fix "${name}" differently. ${remedy}`;
    } else if (value < (unrestricted.lower ?? -Infinity) || value > (unrestricted.upper ?? Infinity)) {
      return `They are not nested: "${name}" = ${value} is outside its bounds in ${large.name}. Widen them.`;
    }
  }
  if (small.fit.log_likelihood > large.fit.log_likelihood + SEARCH_TOLERANCE) {
    return `The restricted fit has the higher likelihood, so either they are not nested or ${large.name} stopped at a local maximum. Give it more "starts".`;
  }
  return undefined;
}

function caveats(small: Fit, large: Fit, restricted: readonly FittedParameter[]): string[] {
  const onBoundary = restricted.filter(({ name, lower, upper }) => [lower, upper].includes(valueIn(small, name)));
  const estimatedOnBound = [...small.parameters, ...large.parameters].filter(({ status }) => status === "on_bound");
  const dropped = restricted.some(({ name }) => !find(small, name));
  const formulas = typeof large.spec.utility === "string" && small.spec.utility !== large.spec.utility;
  return [
    ...onBoundary.map(({ name }) => `The hypothesis puts "${name}" on its bound, so the true p-value is smaller.`),
    ...new Set(
      estimatedOnBound.map(({ name }) => `"${name}" is estimated on its bound, so chi-square is only a rough guide.`),
    ),
    formulas &&
      `The utilities are different formulas. The test holds only if the restricted one is the other with ${dropped ? "the missing parameters at zero" : "these values put in"}.`,
    !(small.data.sha256 && large.data.sha256) && "A table in memory has no hash, so the data are taken to be the same.",
    [small, large].some((fit) => fit.standard_errors !== "hessian") &&
      "Unlike robust standard errors, this test assumes that the model is right.",
    Object.keys(large.stages).length > 0 &&
      "The test treats imputed wages as known, and so rejects too often. Prefer a Wald test.",
  ].filter((caveat) => caveat !== false);
}

export const countEstimated = (fit: Fit): number => fit.parameters.filter(isEstimated).length;

/** `prefix` goes before the parameters' names in the hypothesis. */
export function testNested(first: NamedFit, second: NamedFit, prefix = ""): HypothesisTest {
  const [small, large] = [first, second].sort((a, b) => countEstimated(a.fit) - countEstimated(b.fit));
  for (const named of [small, large]) requireTrusted(named);
  const restricted = large.fit.parameters.filter((own) => isEstimated(own) && !isEstimated(find(small.fit, own.name)));
  const fault =
    incomparable(small.fit, large.fit) ??
    notNested(small, large) ??
    (restricted.length === 0 ? "They estimate the same parameters, so there is no restriction to test." : undefined);
  if (fault) throw new InputError(`No likelihood-ratio test of ${small.name} against ${large.name}. ${fault}`);
  return {
    test: "likelihood_ratio",
    hypothesis: restricted
      .map(({ name }) => `${quoteName(prefix + name)} == ${valueIn(small.fit, name)}`)
      .join(" and "),
    ...chiSquareTest(Math.max(0, 2 * (large.fit.log_likelihood - small.fit.log_likelihood)), restricted.length),
    warnings: caveats(small.fit, large.fit, restricted),
  };
}
