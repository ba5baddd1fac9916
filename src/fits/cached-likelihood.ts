// An optimizer is deterministic, so a search can resume by running again from its start on saved evaluations of the
// likelihood. The optimizers need no code for it.
import type { Likelihood } from "../kernel/likelihood.js";
import type { Vector } from "../numerics/linear-algebra.js";
import type { CheckpointStore } from "../parallel/checkpoint-store.js";

export type Evaluation = ReturnType<Likelihood["evaluate"]>;

/** Keeps every value and gradient. Households' own contributions are microdata, and are computed again. */
export function cachedLikelihood(likelihood: Likelihood, store: CheckpointStore<Evaluation>): Likelihood {
  return {
    ...likelihood,
    evaluate(theta: Vector): Evaluation {
      const key = Buffer.from(Float64Array.from(theta).buffer).toString("latin1");
      if (!store.has(key)) store.put(key, likelihood.evaluate(theta));
      const { value, gradient } = store.get(key) as Evaluation;
      return { value, gradient: [...gradient] };
    },
  };
}
