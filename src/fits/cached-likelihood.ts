// An optimizer is deterministic, so a search can resume by running again from its start on saved evaluations of the
// likelihood. The optimizers need no code for it.
import type { Likelihood, SecondOrder } from "../kernel/likelihood.js";
import type { Vector } from "../numerics/linear-algebra.js";
import type { CheckpointStore } from "../parallel/checkpoint-store.js";

export type Evaluation = ReturnType<Likelihood["evaluate"]>;

/** Keeps every value, gradient and Hessian. Households' own contributions are microdata, and are computed again. */
export function cachedLikelihood(likelihood: Likelihood, store: CheckpointStore<Evaluation | SecondOrder>): Likelihood {
  function cached<Result extends Evaluation | SecondOrder>(
    prefix: string,
    compute: (theta: Vector) => Result,
  ): typeof compute {
    return (theta) => {
      const key = prefix + Buffer.from(Float64Array.from(theta).buffer).toString("latin1");
      if (!store.has(key)) store.put(key, compute(theta));
      return structuredClone(store.get(key)) as Result;
    };
  }
  const { secondOrder } = likelihood;
  return {
    ...likelihood,
    evaluate: cached("", (theta) => likelihood.evaluate(theta)),
    secondOrder: secondOrder && cached("H", secondOrder),
  };
}
