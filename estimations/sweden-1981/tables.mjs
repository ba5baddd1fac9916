// The study's figures, in the rows and columns of the paper's tables.
import { momentsOf } from "./covariates.mjs";

/** @typedef {(number | null)[][]} Figures */

/**
 * @param {import("laborlab").Simulation["profiles"]["winners"]["baseline"]} means
 * @returns {number[]}
 */
function meansRow({ hours, worker_earnings: earnings, gross_income, net_tax, consumption }) {
  return [hours.wife, hours.husband, earnings.wife, earnings.husband, gross_income, net_tax, consumption];
}

/**
 * @param {import("laborlab").Simulation["baseline"]} regime
 * @param {"aaberge" | "gini"} index
 * @returns {(number | null)[]}
 */
function inequalityRow({ inequality }, index) {
  const { hours, worker_earnings: earnings, gross_income, disposable_income, progression } = inequality;
  return [hours.wife, hours.husband, earnings.wife, earnings.husband, gross_income, disposable_income, progression].map(
    (indices) => indices[index],
  );
}

/**
 * Table 1.
 * @param {Record<string, number[]>} couples
 * @param {import("laborlab").Fit} fit It holds the peaks and the tax rules.
 * @returns {Figures}
 */
export function sampleStatistics(couples, { spec }) {
  const { rates, credit } = spec.tax_system.parameters;
  const both = (column) => ["husband", "wife"].map(column);
  const earnings = (who) => couples[`${who}_hours`].map((hours, i) => hours * couples[`${who}_wage`][i]);
  const inPeak = (who, peak) => {
    const [from, to] = spec.workers[who].offers.peaks[peak];
    return couples[`${who}_hours`].map((hours) => Number(from <= hours && hours < to));
  };
  const taxOn = (income) =>
    rates.reduce((tax, [from, rate], k) => tax + (rate - (rates[k - 1]?.[1] ?? 0)) * Math.max(0, income - from), 0);
  const [his, hers] = both(earnings);
  const tax = his.map((income, i) => taxOn(income) + taxOn(hers[i]) - credit);
  return [
    ...both((who) => couples[`${who}_hours`]),
    inPeak("husband", "alpha14"),
    ...["alpha15", "alpha16", "alpha17"].map((peak) => inPeak("wife", peak)),
    ...both((who) => couples[`${who}_wage`]),
    his,
    hers,
    ...both((who) => earnings(who).map((income) => 100 * rates.findLast(([from]) => from <= income)[1])),
    ...both((who) => couples[`${who}_age`]),
    tax,
    tax.map((paid, i) => his[i] + hers[i] + couples.other_income[i] - paid),
    couples.young_children,
    couples.older_children,
  ].map((values) => [...Object.values(momentsOf(values)), Math.min(...values), Math.max(...values)]);
}

/**
 * Table 2.
 * @param {import("laborlab").Fit} fit
 * @returns {Figures}
 */
export function estimates({ parameters }) {
  return parameters.map((_, k) => {
    const { estimate, std_error } = parameters.find(({ name }) => name === `alpha${k + 1}`);
    return [estimate, std_error ? Math.abs(estimate / std_error) : null];
  });
}

/**
 * Table 3. A cross elasticity is that of a spouse's hours with respect to the other's wage.
 * @param {import("laborlab").Elasticities} result By `tails`.
 * @returns {Figures}
 */
export function wageElasticities(result) {
  return ["uncompensated", "compensated"].flatMap((kind) =>
    [...result.groups[0].groups, result].map(({ elasticities: { husband, wife } }) =>
      [husband.wage.husband, husband.wage.wife, wife.wage.wife, wife.wage.husband].map((to) => to[kind].total.estimate),
    ),
  );
}

/**
 * Table 3's Cournot rows, for couples who are ranked by the income that they end up with.
 * @param {import("laborlab").Simulation} simulation Its two reforms raise the husband's wage and then the wife's.
 * @param {number} step The share by which they do.
 * @returns {Figures}
 */
export function elasticitiesByDrawnIncome({ baseline, reforms: [his, hers] }, step) {
  const byGroup = (who, { reform, profiles: { poorest, richest } }) => {
    const hoursIn = (all, regime) => {
      const [low, high] = [poorest, richest].map((group) => group[regime].hours[who]);
      return [low, (all.hours[who] - 0.1 * (low + high)) / 0.8, high, all.hours[who]];
    };
    const before = hoursIn(baseline, "baseline");
    return hoursIn(reform, "reform").map((after, g) => Math.log(after / before[g]) / Math.log(1 + step));
  };
  const columns = [byGroup("husband", his), byGroup("husband", hers), byGroup("wife", hers), byGroup("wife", his)];
  return columns[0].map((_, g) => columns.map((column) => column[g]));
}

/**
 * Tables 4 to 10, and the appendix's G5 and G6.
 * @param {import("laborlab").Simulation} simulation With the lump-sum benchmark.
 * @returns {Record<string, Figures>}
 */
export function reformTables({ baseline, reform, lump_sum, equivalent_variation, profiles, mobility }) {
  const regimes = [baseline, reform, lump_sum];
  const { mean, inequality } = equivalent_variation;
  const profileRow = (group, regime) => {
    const { share, equivalent_variation: gain, wages } = group;
    return [share, gain, wages.wife, wages.husband, ...meansRow(group[regime])];
  };
  const flowRow = (decile) => {
    const { to, winners, mean_gain, losers, mean_loss } = mobility[decile];
    return [to[decile], winners, mean_gain, losers, mean_loss];
  };
  const beforeAndAfter = (group) => [meansRow(group.baseline), meansRow(group.reform)];
  return {
    4: regimes.map(meansRow),
    5: regimes.map((regime) => inequalityRow(regime, "aaberge")),
    6: [[mean, (100 * mean) / baseline.net_tax, inequality.losers.aaberge, inequality.winners.aaberge]],
    7: ["baseline", "reform"].flatMap((regime) =>
      [profiles.winners, profiles.losers].map((group) => profileRow(group, regime)),
    ),
    8: [0, 9].map(flowRow),
    9: beforeAndAfter(profiles.poorest),
    10: beforeAndAfter(profiles.richest),
    G5: regimes.map((regime) => inequalityRow(regime, "gini")),
    G6: [[inequality.losers.gini, inequality.winners.gini]],
  };
}
