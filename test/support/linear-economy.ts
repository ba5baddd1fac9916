// A logit over three jobs with utility linear in consumption, in which everything has a closed form.
import { estimate } from "../../src/study/estimate.js";
import { allFixed, tableOfRows } from "./studies.js";

export const POINTS = [0, 1000, 2000];
export const TRUTH = { money: 0.0004, effort: -0.002 };
export const flat = (rate, more = {}) => ({ parameters: { rate }, rules: { tax: "rate * earnings" }, ...more });

export const householdsOf = (count) =>
  Array.from({ length: count }, (_, i) => ({
    person: 1000 + i,
    wage: 4 + ((i * 7) % 23) / 2,
    other: 500 * (i % 5),
    hours: POINTS[i % 3],
    kids: i % 2,
    weight: 1 + (i % 4),
  }));

export function fitOn(rows, { data = {}, tax = flat(0.3), parameters = allFixed(TRUTH) } = {}) {
  const spec = {
    model: "job-choice",
    data,
    workers: { ann: { hours: "hours", wage: "wage", offers: { points: POINTS } } },
    nonlabor_income: "other",
    tax_system: tax,
    utility: "money * consumption + effort * ann.hours",
    parameters,
  };
  return estimate(spec, { data: tableOfRows(rows), threads: 1 });
}

/** One household's expected values under a flat tax. `welfare` is the log-sum in money. */
export function closedForm({ wage, other }, rate, { money, effort } = TRUTH) {
  const odds = POINTS.map((hours) => Math.exp((money * wage * (1 - rate) + effort) * hours));
  const total = odds[0] + odds[1] + odds[2];
  const hours = (1000 * odds[1] + 2000 * odds[2]) / total;
  return {
    hours,
    participation: 1 - odds[0] / total,
    tax: rate * wage * hours,
    welfare: other + Math.log(total) / money,
  };
}

export const meanOver = (rows, figure) => rows.reduce((total, row) => total + figure(row), 0) / rows.length;

/** Every number in a result, by its path. */
export function numbersIn(value, path = "") {
  if (typeof value === "number") return [[path, value]];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => numbersIn(item, `${path}/${key}`));
}
