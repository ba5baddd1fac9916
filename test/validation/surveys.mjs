// What the designs share: drawing a survey, and the true effect of a reform on its households.
// Choices and true effects use none of laborlab's models, taxes or simulation.
import { tableFromArrays } from "apache-arrow";
import { normalPdf } from "../../dist/numerics/normal.js";

/** A whole number from `low` to `high`, each as likely. */
export const between = (random, low, high) => low + Math.floor((high - low + 1) * random.uniform());

export function tableOf(rows) {
  const column = (name) => [name, Float64Array.from(rows, (row) => row[name])];
  return tableFromArrays(Object.fromEntries(Object.keys(rows[0]).map(column)));
}

export const hideWages = (rows) => rows.map((row) => (row.hours > 0 ? row : { ...row, wage: 0 }));

/** The place of the highest utility, once each has its extreme-value error. */
export function bestAlternative(utilities, random) {
  const withErrors = utilities.map((utility) => utility + random.gumbel());
  return withErrors.indexOf(Math.max(...withErrors));
}

/** The hours at which a single-peaked utility is highest, by golden-section search. */
export function bestHours(utility, maxHours) {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let [low, high] = [0, maxHours];
  while (high - low > 1e-3) {
    const step = ratio * (high - low);
    if (utility(high - step) < utility(low + step)) low = high - step;
    else high = low + step;
  }
  return low === 0 ? 0 : (low + high) / 2;
}

/** Evenly spaced values of a standard normal, with their weights. Unlike Gauss's rule it copes with kinks. */
export const normalGrid = (step) =>
  Array.from({ length: 2 * Math.round(4.5 / step) + 1 }, (_, n) => {
    const z = (n - Math.round(4.5 / step)) * step;
    return { z, weight: normalPdf(z) };
  });

/**
 * A reform's mean effect. `wagesOf(row)` lists the wages that a household may have, with weights, and
 * `expected(row, wage, tax)` gives its expected hours, participation and net tax. With `givenNoWork`, the weights are
 * multiplied by the chance of not working under the first tax.
 */
export function meanEffect(rows, [baseline, reform], expected, wagesOf) {
  const effect = { hours: 0, participation: 0, revenue: 0 };
  for (const row of rows) {
    const { wages, givenNoWork } = wagesOf(row);
    const cases = wages.map(({ wage, weight }) => {
      const [before, after] = [expected(row, wage, baseline), expected(row, wage, reform)];
      return { before, after, weight: givenNoWork ? weight * (1 - before.participation) : weight };
    });
    const total = rows.length * cases.reduce((sum, { weight }) => sum + weight, 0);
    for (const { before, after, weight } of cases) {
      effect.hours += (weight * (after.hours - before.hours)) / total;
      effect.participation += (weight * (after.participation - before.participation)) / total;
      effect.revenue += (weight * (after.revenue - before.revenue)) / total;
    }
  }
  return effect;
}

export const ownWage = ({ wage }) => ({ wages: [{ wage, weight: 1 }] });

const GRID = normalGrid(0.3);

/** A worker's own wage. A non-worker's has the density P(0 | w) f(w), where log w is `logWage(row, z)`. */
export const wagesAsSurveyed = (logWage) => (row) =>
  row.hours > 0
    ? ownWage(row)
    : { wages: GRID.map(({ z, weight }) => ({ wage: Math.exp(logWage(row, z)), weight })), givenNoWork: true };
