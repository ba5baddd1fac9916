// Synthetic wages, ages and children with the means, standard deviations and ranges of the paper's table 1.

/** The paper prints no correlations. These are assumed, and hold between the normal draws behind the columns. */
const CORRELATION = { wages: 0.2, ages: 0.9, ageAndYoungChildren: -0.7, ageAndOlderChildren: -0.2 };

/** In SEK. Table 1's disposable income and net tax exceed its earnings by this much. */
const MEAN_OTHER_INCOME = 5000;

/**
 * Lehmer's generator, x ← 48271 x mod (2³¹ - 1), whose products are exact in a double.
 * @param {number} seed
 * @returns {() => number} Uniform draws strictly between 0 and 1.
 */
function uniforms(seed) {
  const modulus = 2 ** 31 - 1;
  let state = 1 + (seed % (modulus - 1));
  return () => {
    state = (state * 48271) % modulus;
    return state / modulus;
  };
}

/**
 * @param {number[]} values
 * @returns {{ mean: number, sd: number }}
 */
export function momentsOf(values) {
  const mean = values.reduce((sum, x) => sum + x, 0) / values.length;
  return { mean, sd: Math.sqrt(values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / values.length) };
}

/**
 * Johnson's bounded distribution, x = min + (max - min) / (1 + exp(-a - b z)), rounded to `digits` decimals. It moves
 * a and b until the sample has the given mean and standard deviation.
 * @param {number[]} normals
 * @param {number[]} statistics The mean, standard deviation, minimum and maximum.
 * @param {number} digits
 * @returns {number[]}
 */
function shaped(normals, [mean, sd, min, max], digits) {
  let [a, b, values] = [0, 1, normals];
  for (let step = 0; step < 200; step++) {
    values = normals.map(
      (z) => Math.round(10 ** digits * (min + (max - min) / (1 + Math.exp(-a - b * z)))) / 10 ** digits,
    );
    const found = momentsOf(values);
    a += (4 * (mean - found.mean)) / (max - min);
    b *= Math.sqrt(sd / found.sd);
  }
  return values;
}

/**
 * @param {Record<string, number[]>} table1 Its rows, by label.
 * @param {number} couples
 * @param {number} seed
 * @returns {Record<string, number[]>} Columns, by name.
 */
export function drawCovariates(table1, couples, seed) {
  const uniform = uniforms(seed);
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const column = (draw) => Array.from({ length: couples }, (_, i) => draw(i));
  const correlated = (normals, rho) => normals.map((z) => rho * z + Math.sqrt(1 - rho ** 2) * normal());
  const [wage, age] = [column(normal), column(normal)];
  return {
    id: column((i) => i + 1),
    wife_wage: shaped(wage, table1["Wife's wage"], 2),
    husband_wage: shaped(correlated(wage, CORRELATION.wages), table1["Husband's wage"], 2),
    wife_age: shaped(age, table1["Wife's age"], 0),
    husband_age: shaped(correlated(age, CORRELATION.ages), table1["Husband's age"], 0),
    young_children: shaped(correlated(age, CORRELATION.ageAndYoungChildren), table1["Children below 7"], 0),
    older_children: shaped(correlated(age, CORRELATION.ageAndOlderChildren), table1["Children 7 to 17"], 0),
    other_income: column(() => Math.round(-MEAN_OTHER_INCOME * Math.log(uniform()))),
  };
}
