/** How many of a column's long decimals are looked at. */
const SAMPLE_SIZE = 200;

/** Whether a number is a 4-byte float, or one printed with 7 to 9 digits. */
function couldBeFloat(value: number): boolean {
  const float = Math.fround(value);
  return float === value || [7, 8, 9].some((digits) => Number(float.toPrecision(digits)) === value);
}

/**
 * Whether a column was rounded to 4-byte floats: its long decimals all end where a float's digits do. This is judged
 * from the values, since floats are often saved again as doubles or as text. Whole numbers and cents are exact.
 */
export function looksSinglePrecision(values: Float64Array): boolean {
  let seen = 0;
  for (let row = 0; row < values.length && seen < SAMPLE_SIZE; row++) {
    const value = values[row];
    if (!(value > Math.floor(value)) || Math.round(value * 100) / 100 === value) continue;
    const scale = 10 ** (5 - Math.floor(Math.log10(Math.abs(value))));
    if (Math.round(value * scale) / scale === value) continue;
    if (!couldBeFloat(value)) return false;
    seen++;
  }
  return seen > 0;
}
