import jStat from "jstat";
import { normalCdf } from "../numerics/normal.js";

/** A test whose statistic is χ² in large samples. */
export interface ChiSquareTest {
  readonly statistic: number;
  readonly degrees_of_freedom: number;
  readonly p_value: number;
}

/**
 * Q(x; k) = P(χ²ₖ > x). jstat gives 1 - Q, which has no digits left for a small Q. There the sum
 * Q(x; k + 2) = Q(x; k) + 2 f(x; k + 2) is used, from Q(x; 0) = 0 or Q(x; 1) = 2 Φ(-√x).
 */
function upperTail(x: number, degrees: number): number {
  const tail = 1 - jStat.chisquare.cdf(x, degrees);
  if (tail > 1e-4) return tail;
  const odd = degrees % 2;
  let sum = odd * 2 * normalCdf(-Math.sqrt(x));
  for (let k = 2 + odd; k <= degrees; k += 2) sum += 2 * jStat.chisquare.pdf(x, k);
  return sum;
}

export function chiSquareTest(statistic: number, degrees: number): ChiSquareTest {
  return { statistic, degrees_of_freedom: degrees, p_value: upperTail(statistic, degrees) };
}
