// What the user is told about an estimate: which parameters, what is wrong, and what to do.
import { count, listSome } from "../input/phrases.js";
import type { Failure, FailureKind } from "./identification.js";
import type { Parameter } from "./parameters.js";
import type { Ridge } from "./ridge.js";
import type { Search } from "./search.js";

export type Verdict = "converged" | FailureKind;

function named(parameters: readonly Parameter[], indices: readonly number[]): string {
  return listSome(
    indices.map((k) => parameters[k].name),
    40,
  );
}

export function explainFailure(
  { kind, parameters: indices }: Failure,
  parameters: readonly Parameter[],
  search: Search,
): string {
  const names = named(parameters, indices);
  const [it, its] = indices.length === 1 ? ["it", "its term"] : ["them", "their terms"];
  switch (kind) {
    case "inestimable":
      return `Cannot estimate ${names}: the likelihood does not change with ${it}. A term may be zero in this sample, the same in all of a household's alternatives, or multiplied by a parameter that is zero. Remove ${its}, interact ${it} with something that varies, or hold ${it} with {fixed: value}.`;
    case "collinear":
      return `Collinear: ${names}. A change in one can be undone by the others, so the data cannot tell them apart. Remove one of their terms, or hold one with {fixed: value}. If they are powers of a large number such as a year, centre it first.`;
    case "separated":
      return `Perfect separation: ${names} can grow without limit, because some outcomes are predicted exactly, as when nobody in a group takes some alternative. Remove ${its}, merge the group with another, or drop it with data.where.`;
    case "not_converged":
      return search.end === "limit"
        ? `Not converged after ${count(search.iterations, "iteration")}: ${names} had not settled. Raise max_iterations, give starts nearer to the estimates, or fix or bound a parameter that keeps growing.`
        : `Not converged: the search stopped short of a maximum in ${names}. The likelihood may be flat, kinked or undefined there. Try other start values or "starts: 10", or fix or bound one of them.`;
  }
}

export function explainBound({ name, lower }: Parameter, value: number): string {
  return `${name} is on its ${value === lower ? "lower" : "upper"} bound of ${value}. It has no standard error, and the other standard errors hold it fixed.`;
}

export function explainRidge({ parameters: indices, fall }: Ridge, parameters: readonly Parameter[]): string {
  const found = fall === Infinity ? "is undefined" : fall > 0 ? `falls by ${Number(fall.toPrecision(2))}` : "rises";
  return `The t-values and intervals of ${named(parameters, indices)} mislead: they lie on a curved ridge. One standard error away the log-likelihood should fall by 0.5, and it ${found}. Judge them by likelihood-ratio tests or the bootstrap, or fix one of them.`;
}
