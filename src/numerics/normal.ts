import erfc from "@stdlib/math-base-special-erfc";
import erfcx from "@stdlib/math-base-special-erfcx";

/** log √(2π) */
export const LOG_SQRT_2PI: number = 0.5 * Math.log(2 * Math.PI);

/** Φ⁻¹(0.975) */
export const Z_95 = 1.959963984540054;

/** φ(z) */
export function normalPdf(z: number): number {
  return Math.exp(-0.5 * z * z - LOG_SQRT_2PI);
}

/** Φ(z), with full relative accuracy in the lower tail. */
export function normalCdf(z: number): number {
  return 0.5 * erfc(-z * Math.SQRT1_2);
}

/** log Φ(z), finite however far out z lies. */
export function logNormalCdf(z: number): number {
  if (z > 0) return Math.log1p(-normalCdf(-z));
  return Math.log(0.5 * erfcx(-z * Math.SQRT1_2)) - 0.5 * z * z;
}

/** The inverse Mills ratio φ(z)/Φ(z), which is the slope of log Φ. */
export function inverseMills(z: number): number {
  return z > 0 ? normalPdf(z) / normalCdf(z) : Math.sqrt(2 / Math.PI) / erfcx(-z * Math.SQRT1_2);
}

/** Φ⁻¹(p): Abramowitz and Stegun's 26.2.23, then Halley steps on log Φ. */
export function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  if (p === 0.5) return 0;
  if (p === 0) return -Infinity;
  const logP = Math.log(p);
  const t = Math.sqrt(-2 * logP);
  let z = (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) - t;
  for (let step = 0; step < 2; step++) {
    // Below zero, both functions are of the same erfcx, which takes most of the time.
    const scaled = erfcx(-z * Math.SQRT1_2);
    const slope = z > 0 ? inverseMills(z) : Math.sqrt(2 / Math.PI) / scaled;
    const newton = ((z > 0 ? logNormalCdf(z) : Math.log(0.5 * scaled) - 0.5 * z * z) - logP) / slope;
    z -= newton / (1 + 0.5 * newton * (z + slope));
  }
  return z;
}
