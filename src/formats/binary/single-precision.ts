const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * The decimal that a 4-byte float stands for: 7.35, where widening would give 7.349999904632568 and make
 * `wage >= 7.35` false. It is the shortest decimal of up to 8 digits that rounds to the same float, if there is one.
 */
export function decimalOfFloat(float: number): number {
  const size = Math.abs(float);
  if (!(size < 2 ** 23 && size > 1e-14) || (float | 0) === float) return float;
  let places = 0;
  while (size * POWERS_OF_TEN[places] < 1e5) places++;
  for (const last = places + 2; places <= last; places++) {
    const decimal = Math.floor(float * POWERS_OF_TEN[places] + 0.5) / POWERS_OF_TEN[places];
    if (Math.fround(decimal) === float) return decimal;
  }
  return float;
}
