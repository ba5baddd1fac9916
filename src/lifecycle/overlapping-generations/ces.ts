/**
 * ln [θ xᵠ + 1 - θ]^(1/q) from ln x: a CES aggregate of x and 1. It is accurate near q = 0, where it becomes θ ln x.
 */
export function logCes(weight: number, q: number, logX: number): number {
  const t = q * logX;
  if (t === 0) return weight * logX;
  return (t > 30 ? t + Math.log(weight + (1 - weight) * Math.exp(-t)) : Math.log1p(weight * Math.expm1(t))) / q;
}

export interface Technology {
  readonly capitalShare: number;
  readonly scale: number;
  readonly elasticity: number;
}

export interface FactorPrices {
  /** Y/L */
  readonly outputPerLabor: number;
  readonly wage: number;
  readonly interest: number;
}

/** Y = Λ [ε Kᵠ + (1-ε) Lᵠ]^(1/q) with q = 1 - 1/σ, and its marginal products, at ln K/L. */
export function factorPrices({ capitalShare, scale, elasticity }: Technology, logIntensity: number): FactorPrices {
  const logOutput = logCes(capitalShare, 1 - 1 / elasticity, logIntensity);
  return {
    outputPerLabor: scale * Math.exp(logOutput),
    wage: scale * (1 - capitalShare) * Math.exp(logOutput / elasticity),
    interest: scale * capitalShare * Math.exp((logOutput - logIntensity) / elasticity),
  };
}
