// A worker's `impute_wage`: whose wage is replaced, and by what.
import { z } from "zod";
import type { Worker } from "../../budget/budget.js";
import { and, less, log, not, select } from "../../formula/algebra.js";
import type { Scope } from "../../formula/bind.js";
import { apply, constant, type Node } from "../../formula/graph.js";
import { formulaSchema } from "../../formula/scope.js";
import { faultAt, type Place, type Placed } from "../../input/place.js";
import { type Sample, valuesIn } from "../../survey/sample.js";
import type { Equations } from "../heckman/equations.js";
import { bindIndex, indexValues } from "../linear-index.js";
import { type WageEquation, wageMethodSchema } from "./stage.js";

export const imputationSchema = z.strictObject({
  covariates: z.array(formulaSchema).describe("What explains log wage; a constant is added"),
  selection_covariates: z
    .array(formulaSchema)
    .optional()
    .describe("What explains who works, in two stages; a constant is added. At least one should not explain the wage"),
  for: z
    .enum(["non-workers", "everyone"])
    .optional()
    .describe("non-workers (the default); or in two stages everyone, which replaces observed wages too"),
  fill_missing: z.boolean().optional().describe("Also impute for those who work but have no wage above zero"),
  method: z
    .enum(["joint", ...wageMethodSchema.options])
    .optional()
    .describe(
      "joint with the choice of hours (the default). In two stages: Heckman's maximum-likelihood (the default with selection_covariates) or two-step; or least-squares, which ignores selection",
    ),
});

export type ImputationSpec = z.infer<typeof imputationSchema>;

/** Whether the equation is estimated together with the choice of hours (joint.ts), and not in a first stage. */
export function isJoint({ method, selection_covariates }: ImputationSpec): boolean {
  return method === "joint" || (method === undefined && !selection_covariates);
}

export interface Imputation extends Equations {
  readonly method: WageEquation["method"];
  readonly fillsMissing: boolean;
  /** 1 for those whose wage is imputed. */
  readonly isImputed: Node;
  readonly needs: readonly Placed<Node>[];
  readonly place: Place;
}

/** 1 where a wage is missing, zero or negative. */
export function lacksWage(wage: Node): Node {
  return select(apply("missing", wage), 1, not(less(0, wage)));
}

/** For an equation that is estimated in a first stage. */
export function bindImputation(
  { value: spec, place }: Placed<ImputationSpec>,
  hours: Placed<Node>,
  wage: Placed<Node>,
  scope: Scope,
): Imputation {
  const { method = "maximum-likelihood", selection_covariates: selecting } = spec;
  const exclusionPlace = place.at("selection_covariates");
  if (method === "joint") {
    throw faultAt(
      place.at("method"),
      'Wages are estimated jointly only for a worker who chooses, in a model that offers it, such as job-choice. Remove this key and give "selection_covariates", or write "method: least-squares".',
    );
  }
  if (method === "least-squares" && selecting) {
    throw faultAt(exclusionPlace, 'Least squares has no selection equation. Remove this key, or remove "method".');
  }
  if (method !== "least-squares" && !selecting) {
    throw faultAt(
      place,
      'Add "selection_covariates", which explain who works, or write "method: least-squares" to ignore selection.',
    );
  }
  const outcomeIndex = bindIndex(spec.covariates, place.at("covariates"), scope, "wage:");
  const selectionIndex = bindIndex(selecting, exclusionPlace, scope, "selection:");
  const works = less(0, hours.value);
  const seen = and(works, not(lacksWage(wage.value)));
  return {
    outcome: log(wage.value),
    outcomeIndex,
    selected: { value: works, place },
    selectionIndex,
    seen,
    exclusionPlace,
    method,
    fillsMissing: spec.fill_missing ?? false,
    isImputed: spec.for === "everyone" ? constant(1) : not(seen),
    needs: [{ value: select(seen, wage.value, 0), place: wage.place }, ...outcomeIndex.terms, ...selectionIndex.terms],
    place,
  };
}

/**
 * An imputed wage is exp(x′β), the median of what people with these covariates are offered, and its error is σ. Neither
 * is conditional on not working: that choice is what the second stage explains, so its wage must not reveal it.
 */
export function withImputedWages(
  worker: Worker,
  { outcomeIndex, isImputed, place }: Imputation,
  equation: WageEquation | undefined,
  { rows }: Sample,
): Worker {
  const estimateOf = (name: string): number => {
    const found = equation?.parameters.find((parameter) => parameter.name === name);
    if (found) return found.estimate;
    throw faultAt(place, `The fit holds no "${name}" in a wage equation for "${worker.name}". Estimate it again.`);
  };
  const coefficients = outcomeIndex.coefficients.map(({ name }) => estimateOf(name));
  const sigma = estimateOf("sigma");
  const logWages = indexValues(outcomeIndex, coefficients, rows);
  const [imputed] = valuesIn(rows, [isImputed]);
  return {
    ...worker,
    wages: worker.wages.map((wage, i) => (imputed[i] ? Math.exp(logWages[i]) : wage)),
    wageErrors: imputed.map((is) => is * sigma),
    reportedWages: worker.wages,
  };
}
