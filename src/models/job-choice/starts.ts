// How many starts a job-choice fit gets unless its spec says.
import type { Problem } from "../../estimation/problem.js";
import { substitute } from "../../formula/graph.js";
import { linearTerms } from "../../kernel/exact-hessian.js";
import type { BoundJobChoiceSpec } from "./bound-spec.js";
import { exactSets } from "./choice-sets.js";
import type { Integration } from "./likelihood.js";

const SEVERAL_STARTS = 5;
/** Jobs evaluated times free parameters, up to which the further starts take about a second. */
const SMALL_FIT = 1.2e6;

/** A utility that is not linear in its parameters often has several peaks. `uncertain` wages are integrated out. */
export function startSettings(
  { utility, offers, jointWages, tastes, withinClass: { nodes } }: BoundJobChoiceSpec,
  { parameters, design }: Problem,
  { alternatives, offered, nodeCounts, wageNodes, draws }: Integration,
  uncertain: number,
): Pick<Problem, "defaultStarts" | "wellStarted"> {
  const ofWages = [...jointWages, ...offers.map(({ wages }) => wages)].flatMap((own) => own?.mean.coefficients ?? []);
  const sigmas = jointWages.flatMap((own) => own?.sigma ?? []);
  const wellStarted = [...ofWages, ...sigmas].map((node) => nodes.indexOf(node));
  const fixed = parameters.flatMap((own, k) => (own.fixed ? [[nodes[k], own.start] as const] : []));
  if (linearTerms(substitute([utility.formula.value], new Map(fixed))[0], nodes)) return { wellStarted };

  const jobs = alternatives === "exact" ? exactSets(offered, nodeCounts).size : alternatives;
  // About half of the wages are seen.
  const types = ((1 + wageNodes) / 2) ** uncertain * (tastes.shocks.length > 0 ? draws : 1);
  const work = design.weights.length * jobs * types * (parameters.length - fixed.length);
  return { wellStarted, defaultStarts: work <= SMALL_FIT ? SEVERAL_STARTS : 1 };
}
