// One household's net tax on a grid of its choosing workers' earnings.

export interface IncomeGrid {
  /** For each worker who chooses, the earnings at which the tax is known, ascending. */
  readonly axes: readonly Float64Array[];
  /** The last worker's earnings run fastest. */
  readonly taxes: Float64Array;
  /** Gross income apart from those earnings. */
  readonly otherIncome: number;
}

/** Calculators round to the cent, and spreadsheets to some digits. */
export function isSameSum(a: number, b: number): boolean {
  return Math.abs(a - b) <= 0.006 + 1e-6 * Math.abs(a);
}

/** The grid that some jobs make, or undefined unless they hold each combination of the workers' earnings once. */
export function gridOf(
  earnings: readonly Float64Array[],
  taxes: Float64Array,
  otherIncome: number,
): IncomeGrid | undefined {
  const axes = earnings.map((own) => Float64Array.from(new Set(own)).sort());
  if (axes.some((axis) => axis.length < 2) || axes.reduce((size, axis) => size * axis.length, 1) !== taxes.length)
    return undefined;
  const ordered = new Float64Array(taxes.length).fill(Number.NaN);
  for (const [j, tax] of taxes.entries())
    ordered[axes.reduce((cell, axis, k) => cell * axis.length + axis.indexOf(earnings[k][j]), 0)] = tax;
  return ordered.some(Number.isNaN) ? undefined : { axes, taxes: ordered, otherIncome };
}

/** How an answer was found, from best to worst. */
export enum Reach {
  onGrid,
  between,
  beyond,
}

/** The tax at any earnings: exact on the grid, and straight between its points and beyond its ends. */
export function taxOn({ axes, taxes }: IncomeGrid, earnings: readonly number[]): { tax: number; reach: Reach } {
  let reach = Reach.onGrid;
  function along(k: number, cell: number): number {
    if (k === axes.length) return taxes[cell];
    const axis = axes[k];
    let n = 0;
    while (n + 2 < axis.length && axis[n + 1] < earnings[k]) n++;
    const at = (point: number): number => along(k + 1, cell * axis.length + point);
    if (isSameSum(axis[n], earnings[k])) return at(n);
    if (isSameSum(axis[n + 1], earnings[k])) return at(n + 1);
    const share = (earnings[k] - axis[n]) / (axis[n + 1] - axis[n]);
    reach = Math.max(reach, share < 0 || share > 1 ? Reach.beyond : Reach.between);
    return (1 - share) * at(n) + share * at(n + 1);
  }
  const tax = along(0, 0);
  return { tax, reach };
}
