import { exp, log, low } from "./elementary";
import { offsetOf, sumOf } from "./segments";

/** Writes exp(v - shift) for the rows after the first, 0 where v is undefined, and gives their sum. */
function oddsOfOthers(utility: usize, odds: usize, from: usize, end: usize, shift: f64): f64 {
  const by = f64x2.splat(shift);
  for (let i = from; i < end; i += 16) {
    const v = v128.load(utility + i);
    v128.store(odds + i, v128.and(inline.always(exp(f64x2.sub(v, by))), f64x2.eq(v, v)));
  }
  return inline.always(sumOf(odds, from + 8, end));
}

/**
 * For each household, ℓ = v₀ - log Σ exp(vⱼ), and for each row ∂ℓ/∂vⱼ = [j = 0] - Pⱼ.
 * The chosen row comes first. It is part of the sum if `chosenInDenominator`; with quadrature nodes it is not.
 */
export function logit(
  households: usize,
  starts: usize,
  utility: usize,
  chosenInDenominator: bool,
  logLikelihood: usize,
  slopes: usize,
): void {
  for (let h: usize = 0; h < households; h++) {
    const from = offsetOf(starts, h);
    const end = offsetOf(starts, h + 1);
    const chosen = load<f64>(utility + from);
    let shift = chosen;
    let others = inline.always(oddsOfOthers(utility, slopes, from, end, shift));
    let sum = chosenInDenominator ? others + 1 : others;
    if (!(sum > 1e-200 && sum < 1e200)) {
      shift = f64.NEGATIVE_INFINITY;
      for (let i = chosenInDenominator ? from : from + 8; i < end; i += 8) {
        if (load<f64>(utility + i) > shift) shift = load<f64>(utility + i);
      }
      others = oddsOfOthers(utility, slopes, from, end, shift);
      sum = chosenInDenominator ? others + Math.exp(chosen - shift) : others;
    }
    const factor = f64x2.splat(-1 / sum);
    for (let i = from; i < end; i += 16) v128.store(slopes + i, f64x2.mul(v128.load(slopes + i), factor));
    store<f64>(slopes + from, others / sum);
    store<f64>(logLikelihood + (h << 3), chosen - shift - low(inline.always(log(f64x2.splat(sum)))));
  }
}
