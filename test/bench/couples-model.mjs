// The 17-parameter model of Aaberge, Dagsvik and Strøm (1990), at their table 2's estimates, on synthetic couples
// under a stylized tax.
import { randomStream } from "../../dist/numerics/random.js";
import { blankColumns } from "./columns.mjs";

export const ALTERNATIVES = 32;
export const MOST_HOURS = 3600;

export const TRUTH = {
  ...{ a1: 0.574, a2: 9.278, a3: -4.607, a4: 174.644, a5: -91.188, a6: 12.371, a7: -4.106, a8: 153.041, a9: -78.834 },
  ...{ a10: 10.876, a11: 1.541, a12: 0.805, a13: 1.698, a14: 3.424, a15: 2.814, a16: 1.454, a17: 1.83 },
};

/** Each is 52 hours wide. */
export const PEAKS = {
  husband: { a14: [2054, 2106] },
  wife: { a15: [2054, 2106], a16: [1534, 1586], a17: [1014, 1066] },
};

export const UTILITY = `a2 * boxcox(consumption / 100000 - 0.3, a1)
  + (a4 + a5 * log(his_age) + a6 * log(his_age)^2) * boxcox(1 - husband.hours / 8760, a3)
  + (a8 + a9 * log(her_age) + a10 * log(her_age)^2 + a11 * under6 + a12 * over6) * boxcox(1 - wife.hours / 8760, a7)
  + a13 * (1 - husband.hours / 8760)^(a3 / 2) * (1 - wife.hours / 8760)^(a7 / 2)`;

const RATES = "[[0, 0.3], [50000, 0.45], [90000, 0.6]]";
const taxOn = (income) => 0.3 * income + 0.15 * Math.max(0, income - 50000) + 0.15 * Math.max(0, income - 90000);

/** The starts are those of someone who does not know the answer. */
export const SPEC = {
  model: "job-choice",
  workers: {
    husband: { hours: "his_hours", wage: "his_wage", offers: { range: [0, MOST_HOURS], peaks: PEAKS.husband } },
    wife: { hours: "her_hours", wage: "her_wage", offers: { range: [0, MOST_HOURS], peaks: PEAKS.wife } },
  },
  nonlabor_income: "other",
  tax_system: { rules: { tax: `schedule(${RATES}, husband.earnings) + schedule(${RATES}, wife.earnings)` } },
  alternatives: ALTERNATIVES,
  utility: UTILITY,
  parameters: { a1: 0.5, a2: 1, a3: -2, a4: 1, a5: 0, a6: 0, a7: -2, a8: 1, a9: 0, a10: 0, a11: 0, a12: 0, a13: 0 },
};

export function consumptionOf(couples, i, his, hers) {
  const [a, b] = [couples.his_wage[i] * his, couples.her_wage[i] * hers];
  return couples.other[i] + a - taxOn(a) + b - taxOn(b);
}

/** Draws from a worker's density of offers, which is uniform but for its peaks. */
function offerDraws(peaks, uniform) {
  const extras = Object.entries(peaks).map(([name, [from, to]]) => ({ from, height: Math.expm1(TRUTH[name]), to }));
  const mass = extras.reduce((sum, { from, to, height }) => sum + (to - from) * height, MOST_HOURS);
  return () => {
    let left = mass * uniform();
    for (const { from, to, height } of extras) {
      if (left < (to - from) * height) return from + left / height;
      left -= (to - from) * height;
    }
    return left;
  };
}

const METROPOLIS_STEPS = 60;

/** Each couple's job is the end of a Metropolis chain that proposes offers, and so has the density exp(v) g. */
export function drawCouples(households) {
  const { normal, uniform } = randomStream(1, "couples benchmark");
  const names = ["his_age", "her_age", "under6", "over6", "his_wage", "her_wage", "other", "his_hours", "her_hours"];
  const couples = blankColumns(names, households);
  const [hisOffer, herOffer] = [PEAKS.husband, PEAKS.wife].map((peaks) => offerDraws(peaks, uniform));
  const { a1, a2, a3, a4, a5, a6, a7, a8, a9, a10, a11, a12, a13 } = TRUTH;
  for (let i = 0; i < households; i++) {
    couples.his_age[i] = Math.floor(26 + 39 * uniform());
    couples.her_age[i] = Math.max(20, Math.round(couples.his_age[i] - 2 + 3 * normal()));
    couples.under6[i] = Math.floor(3 * uniform() ** 3);
    couples.over6[i] = Math.floor(4 * uniform() ** 2);
    couples.his_wage[i] = 52 * Math.exp(0.35 * normal());
    couples.her_wage[i] = 42 * Math.exp(0.35 * normal());
    couples.other[i] = 31_000 + 40_000 * uniform() ** 2;
    const [m, f] = [Math.log(couples.his_age[i]), Math.log(couples.her_age[i])];
    const hisTaste = a4 + a5 * m + a6 * m * m;
    const herTaste = a8 + a9 * f + a10 * f * f + a11 * couples.under6[i] + a12 * couples.over6[i];
    for (let step = 0, current = -Infinity; step < METROPOLIS_STEPS; step++) {
      const [his, hers] = [hisOffer(), herOffer()];
      const [x, y] = [Math.exp(a3 * Math.log(1 - his / 8760)), Math.exp(a7 * Math.log(1 - hers / 8760))];
      const c = Math.exp(a1 * Math.log(consumptionOf(couples, i, his, hers) / 100000 - 0.3));
      const v = (a2 * c) / a1 + (hisTaste * x) / a3 + (herTaste * y) / a7 + a13 * Math.sqrt(x * y);
      if (v - current < Math.log(uniform())) continue;
      [current, couples.his_hours[i], couples.her_hours[i]] = [v, his, hers];
    }
  }
  return couples;
}
