// The Hessian of a logit whose utility is linear in its parameters, vⱼ = xⱼ′θ + cⱼ. With dⱼ = xⱼ - x₀ for the chosen
// row 0, and the score s = -Σ Pⱼ dⱼ, it is
//
//     -H = Σ w (Σ Pⱼ dⱼ dⱼ′ - s s′)
import { derivative } from "../formula/derivative.js";
import { apply, type Node } from "../formula/graph.js";
import { triangle } from "./moments.js";
import { alignUp, type BlockSize, type Workspace } from "./workspace.js";

/** The x of each parameter, by alternative. Undefined unless the utility is linear in them. */
export function linearTerms(utility: Node, parameters: readonly Node[]): Node[] | undefined {
  const terms: Node[] = [];
  for (const parameter of parameters) {
    const term = derivative(utility, parameter);
    if (term.parametric) return undefined;
    terms.push(apply("spread", term));
  }
  return terms;
}

const vectorBytes = ({ rows }: BlockSize): number => alignUp(8 * (rows + 2));

/** One thread's scratch memory: the kernel's vectors, the sums, and the terms' addresses. */
export const hessianBytes = (terms: number, size: BlockSize): number =>
  terms === 0 ? 0 : alignUp((terms + 2) * vectorBytes(size) + 8 * triangle(terms) + 4 * terms);

export interface HessianSlots {
  readonly weight: number;
  readonly slopes: number;
  readonly terms: readonly number[];
}

/**
 * Gives a function that adds the lower triangle of Σ w Σ Pⱼ dⱼ dⱼ′, for the block that has just run, to `totals`.
 * `hessianBytes` must be free at `scratch`.
 */
export function hessianAccumulator(
  { kernel, doubles, words, addressOf }: Workspace,
  scratch: number,
  size: BlockSize,
  { weight, slopes, terms }: HessianSlots,
): (households: number, starts: number, totals: Float64Array) => void {
  const bytes = vectorBytes(size);
  const at = scratch + (terms.length + 2) * bytes;
  const sums = doubles.subarray(at >> 3, (at >> 3) + triangle(terms.length));
  const list = at + sums.byteLength;
  return (households, starts, totals) => {
    for (let k = 0; k < terms.length; k++) words[(list >> 2) + k] = addressOf(terms[k]);
    sums.fill(0);
    kernel.logitCurvature(
      households,
      starts,
      addressOf(slopes),
      addressOf(weight),
      list,
      terms.length,
      scratch,
      bytes,
      at,
    );
    for (let i = 0; i < sums.length; i++) totals[i] += sums[i];
  };
}
