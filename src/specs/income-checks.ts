// Signs that a wage or a non-labor income is something else, or is in other units. `init` and `estimate` share them.
import { leastSquares } from "../estimation/regression.js";
import { gather, positionsWhere } from "../survey/sample.js";

/** Fewer households can show any of these signs by chance. */
const LEAST_HOUSEHOLDS = 50;
/** Workers whose median hours are at most this are taken to be observed for a week or a day. */
const MOST_WEEKLY_HOURS = 65;
const MOST_BRACKETS = 40;

/** Whether the slope of y on x is above `bound` by three standard errors. */
function slopeExceeds(x: Float64Array, y: Float64Array, bound: number): boolean {
  if (x.length < 3 || x.every((value) => value === x[0])) return false;
  const ones = x.map(() => 1);
  const { coefficients, sigma } = leastSquares([ones, x], y, ones);
  const error = sigma / (leastSquares([ones], x, ones).sigma * Math.sqrt(x.length - 2));
  return coefficients[1] - 3 * error > bound;
}

/** The slope of log pay on log hours is near 0 for a rate of pay, and near 1 for earnings. */
export function looksLikeEarnings(hours: Float64Array, pay: Float64Array): boolean {
  const paid = Int32Array.from(
    positionsWhere(hours.length, (i) => hours[i] > 0 && pay[i] > 0 && hours[i] * pay[i] < Infinity),
  );
  return slopeExceeds(gather(hours, paid).map(Math.log), gather(pay, paid).map(Math.log), 0.5);
}

/** One value for each household. */
export interface ObservedIncomes {
  readonly nonlaborIncome: Float64Array;
  /** Of all workers. */
  readonly earnings: Float64Array;
  /** Of the workers who choose their hours. */
  readonly ownEarnings: Float64Array;
  /** Of one worker. They show the period. */
  readonly hours: Float64Array;
}

const sortedPositive = (values: Float64Array): Float64Array => values.filter((x) => x > 0 && x < Infinity).sort();
const quantileOf = (sorted: Float64Array, share: number): number => sorted[Math.floor(share * (sorted.length - 1))];
const figureOf = (amount: number): string => Number(amount.toPrecision(3)).toLocaleString("en-US");

/** Codes of brackets are the whole numbers from 1 or so upward, with hardly a gap. */
function bracketWarning(amounts: Float64Array): string | undefined {
  const highest = amounts[amounts.length - 1];
  if (highest > MOST_BRACKETS || !amounts.every(Number.isInteger)) return undefined;
  const distinct = new Set(amounts).size;
  if (distinct < 3 || distinct < 0.6 * highest) return undefined;
  return `Non-labor income takes only the whole numbers from ${amounts[0]} to ${highest}, as the code of an income bracket does. If it is one, turn it into money with a formula, such as each bracket's midpoint.`;
}

/**
 * Income from capital is small for most households, but many have none and a few have much. An income that nearly all
 * have, in similar amounts, is a partner's pay or a pension. If that is tiny beside earnings, its unit is another.
 */
function unitWarning(amounts: Float64Array, { nonlaborIncome, earnings, hours }: ObservedIncomes): string | undefined {
  const usualPay = quantileOf(sortedPositive(earnings), 0.5);
  const [low, usual, high, highest] = [0.25, 0.5, 0.9, 1].map((share) => quantileOf(amounts, share));
  const known = nonlaborIncome.filter(Number.isFinite).length;
  const isMainIncome = amounts.length > 0.75 * known && low < usual && high < 4 * usual;
  const isWeekly = quantileOf(sortedPositive(hours), 0.5) <= MOST_WEEKLY_HOURS;
  // A year's income in thousands is 52/1000 of the week's, and is often two or three times the worker's pay.
  const isTooSmall = highest < 0.02 * usualPay || (isMainIncome && usual < (isWeekly ? 0.2 : 0.05) * usualPay);
  if (!isTooSmall && !(usual > 10 * usualPay)) return undefined;
  const example = isTooSmall && isWeekly ? ", such as income * 1000 / 52 for a year's income in thousands" : "";
  return `Where above zero, non-labor income has a median of ${figureOf(usual)}, against ${figureOf(usualPay)} for hours times wage. They must be for the same period and in the same money: convert one with a formula${example}.`;
}

function includedEarningsWarning({ nonlaborIncome, ownEarnings }: ObservedIncomes): string | undefined {
  const earners = Int32Array.from(
    positionsWhere(ownEarnings.length, (i) => ownEarnings[i] > 0 && Number.isFinite(nonlaborIncome[i])),
  );
  const below = earners.filter((i) => nonlaborIncome[i] < 0.99 * ownEarnings[i]).length;
  if (below > 0.005 * earners.length) return undefined;
  if (!slopeExceeds(gather(ownEarnings, earners), gather(nonlaborIncome, earners), 0.5)) return undefined;
  return "Non-labor income rises with earnings and is almost never below them. If it includes them, subtract hours times wage from it.";
}

/** The first sign that non-labor income is a code, is for another period or unit, or includes earnings. */
export function nonlaborIncomeWarning(incomes: ObservedIncomes): string | undefined {
  const amounts = sortedPositive(incomes.nonlaborIncome);
  if (amounts.length < LEAST_HOUSEHOLDS) return undefined;
  return bracketWarning(amounts) ?? unitWarning(amounts, incomes) ?? includedEarningsWarning(incomes);
}
