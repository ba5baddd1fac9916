import { crossProducts } from "./products";
import { offsetOf } from "./segments";

/**
 * Adds Σ w Pⱼ dⱼ dⱼ′ over households and their rows to `sums`, where dⱼ = xⱼ - x₀ and `slopes` holds -Pⱼ, as `logit`
 * leaves it. `columns` lists the addresses of x, and is overwritten. `scratch` holds count + 2 vectors of `vectorBytes`.
 */
export function logitCurvature(
  households: usize,
  starts: usize,
  slopes: usize,
  weights: usize,
  columns: usize,
  count: usize,
  scratch: usize,
  vectorBytes: usize,
  sums: usize,
): void {
  for (let h: usize = 0; h < households; h++) {
    const weight = f64x2.splat(-load<f64>(weights + (h << 3)));
    const end = offsetOf(starts, h + 1);
    for (let i = offsetOf(starts, h); i < end; i += 16)
      v128.store(scratch + i, f64x2.mul(weight, v128.load(slopes + i)));
  }
  for (let k: usize = 0; k < count; k++) {
    const x = load<usize>(columns + (k << 2));
    const differences = scratch + (k + 2) * vectorBytes;
    store<usize>(columns + (k << 2), differences);
    for (let h: usize = 0; h < households; h++) {
      const from = offsetOf(starts, h);
      const end = offsetOf(starts, h + 1);
      const chosen = v128.load_splat<f64>(x + from);
      for (let i = from; i < end; i += 16) {
        // A row whose utility is undefined has no probability, and its terms may be undefined too.
        const isPossible = f64x2.ne(v128.load(slopes + i), f64x2.splat(0));
        v128.store(differences + i, v128.and(f64x2.sub(v128.load(x + i), chosen), isPossible));
      }
    }
  }
  crossProducts(columns, count, scratch, offsetOf(starts, households) >> 3, scratch + vectorBytes, sums);
}
