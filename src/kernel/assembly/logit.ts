import { log } from "./elementary";
import { oddsInPlace, STEPS_PER_UNIT } from "./exponential";
import { offsetOf, sumOf } from "./segments";

/** Odds that reach e⁶⁹⁰ fail the check of their sum, and those below e⁻⁶⁹⁰ are nothing beside a sum that passes it. */
const MOST_LOG_ODDS: f64 = 690;

/** Writes v - shift, in the steps that `oddsInPlace` takes. It may write some lanes past the end. */
function writeGains(utility: usize, gains: usize, from: usize, end: usize, shift: f64): void {
  const by = f64x2.splat(shift);
  const perUnit = f64x2.splat(STEPS_PER_UNIT);
  let i = from;
  do {
    const v = utility + i;
    const to = gains + i;
    v128.store(to, f64x2.mul(f64x2.sub(v128.load(v), by), perUnit));
    v128.store(to, f64x2.mul(f64x2.sub(v128.load(v, 16), by), perUnit), 16);
    v128.store(to, f64x2.mul(f64x2.sub(v128.load(v, 32), by), perUnit), 32);
    v128.store(to, f64x2.mul(f64x2.sub(v128.load(v, 48), by), perUnit), 48);
    i += 64;
  } while (i < end);
}

/** Multiplies the values from `next` up to `end`, and no others. */
export function scaleBy(next: usize, end: usize, factor: f64): void {
  const by = f64x2.splat(factor);
  if (next + 56 < end)
    do {
      v128.store(next, f64x2.mul(v128.load(next), by));
      v128.store(next, f64x2.mul(v128.load(next, 16), by), 16);
      v128.store(next, f64x2.mul(v128.load(next, 32), by), 32);
      v128.store(next, f64x2.mul(v128.load(next, 48), by), 48);
      next += 64;
    } while (next + 56 < end);
  for (; next < end; next += 8) store<f64>(next, load<f64>(next) * factor);
}

/** For a household whose odds against the chosen row are extreme: writes them against its best row, and gives that utility. */
function writeOddsAgainstBest(utility: usize, odds: usize, first: usize, from: usize, end: usize): f64 {
  let best = f64.NEGATIVE_INFINITY;
  for (let i = first; i < end; i += 8) if (load<f64>(utility + i) > best) best = load<f64>(utility + i);
  for (let i = from; i < end; i += 8) {
    const v = load<f64>(utility + i);
    store<f64>(odds + i, F64.isNaN(v) ? 0 : Math.exp(v - best));
  }
  return best;
}

/**
 * For each household, ℓ = v₀ - log Σ exp(vⱼ), and for each row ∂ℓ/∂vⱼ = [j = 0] - Pⱼ.
 * The chosen row comes first. It is part of the sum if `chosenInDenominator`; with quadrature nodes it is not.
 * `scratch` holds one value for each household.
 */
export function logit(
  households: usize,
  starts: usize,
  utility: usize,
  chosenInDenominator: bool,
  logLikelihood: usize,
  slopes: usize,
  scratch: usize,
): void {
  for (let h: usize = 0; h < households; h++) {
    const from = offsetOf(starts, h);
    inline.always(writeGains(utility, slopes, from, offsetOf(starts, h + 1), load<f64>(utility + from)));
    store<f64>(slopes + from, f64.NEGATIVE_INFINITY);
  }
  inline.always(oddsInPlace(false, offsetOf(starts, households), slopes, MOST_LOG_ODDS, 0));
  for (let h: usize = 0; h < households; h++) {
    const from = offsetOf(starts, h);
    const end = offsetOf(starts, h + 1);
    const chosen = load<f64>(utility + from);
    let shift = chosen;
    let others = inline.always(sumOf(slopes, from, end));
    let sum = chosenInDenominator ? others + 1 : others;
    if (!(sum > 1e-200 && sum < 1e200)) {
      shift = writeOddsAgainstBest(utility, slopes, chosenInDenominator ? from : from + 8, from + 8, end);
      others = sumOf(slopes, from, end);
      sum = chosenInDenominator ? others + Math.exp(chosen - shift) : others;
    }
    inline.always(scaleBy(slopes + from, slopes + end, -1 / sum));
    store<f64>(slopes + from, others / sum);
    store<f64>(logLikelihood + (h << 3), chosen - shift);
    store<f64>(scratch + (h << 3), sum);
  }
  store<f64>(scratch + (households << 3), 1);
  for (let i: usize = 0; i < households << 3; i += 16) {
    v128.store(logLikelihood + i, f64x2.sub(v128.load(logLikelihood + i), inline.always(log(v128.load(scratch + i)))));
  }
}
