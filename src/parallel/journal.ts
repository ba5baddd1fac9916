// An optimizer is deterministic: given the same answers, it asks the same questions. So a search resumes by running
// again from its start on the answers that were saved, and no optimizer needs to know.
import type { Likelihood } from "../kernel/likelihood.js";
import type { Vector } from "../numerics/linear-algebra.js";
import type { Shelf } from "./checkpoint-store.js";

export type Evaluation = ReturnType<Likelihood["evaluate"]>;

/** Keeps every value and gradient. Households' own contributions are microdata, and are computed again. */
export function journaled(likelihood: Likelihood, shelf: Shelf<Evaluation>): Likelihood {
  return {
    ...likelihood,
    evaluate(theta: Vector): Evaluation {
      const key = Buffer.from(Float64Array.from(theta).buffer).toString("latin1");
      if (!shelf.has(key)) shelf.put(key, likelihood.evaluate(theta));
      const { value, gradient } = shelf.get(key) as Evaluation;
      return { value, gradient: [...gradient] };
    },
  };
}
