/** The golden section. Its multiples modulo 1 spread evenly over [0, 1), however few of them are taken. */
export const GOLDEN: number = (Math.sqrt(5) - 1) / 2;
