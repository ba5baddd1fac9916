// The couples model as a careful programmer would write it in plain JavaScript: logs taken once, typed arrays, no
// allocation, and four exponentials an alternative, since the interaction reuses those of the two leisure terms.
import { ALTERNATIVES, PEAKS } from "./couples-model.mjs";

/** Gives the function from θ to the log-likelihood and its gradient. Each household's first job is the chosen one. */
export function scalarLikelihood(couples, jobs) {
  const logC = jobs.consumption.map((c) => Math.log(c / 100000 - 0.3));
  const [logM, logF] = [jobs.his, jobs.hers].map((hours) => hours.map((h) => Math.log(1 - h / 8760)));
  const [ageM, ageF] = [couples.his_age, couples.her_age].map((ages) => ages.map(Math.log));
  const peakOf = (hours, peaks) =>
    Uint8Array.from(hours, (h) => 1 + peaks.findIndex(([from, to]) => h >= from && h < to));
  const [peakM, peakF] = [peakOf(jobs.his, Object.values(PEAKS.husband)), peakOf(jobs.hers, Object.values(PEAKS.wife))];
  const { offset } = jobs;
  const { under6, over6 } = couples;
  const [powerC, rootM, rootF, odds] = Array.from({ length: 4 }, () => new Float64Array(ALTERNATIVES));

  return ([a1, a2, a3, a4, a5, a6, a7, a8, a9, a10, a11, a12, a13, a14, a15, a16, a17]) => {
    const [bonusM, bonusF] = [Float64Array.of(0, a14), Float64Array.of(0, a15, a16, a17)];
    const [atPeakM, atPeakF, g] = [new Float64Array(2), new Float64Array(4), new Float64Array(13)];
    let value = 0;
    for (let i = 0, first = 0; i < ageM.length; i++, first += ALTERNATIVES) {
      const m = ageM[i];
      const f = ageF[i];
      // Box-Cox's -1/power is the same in all of a household's jobs, and drops out.
      const weightC = a2 / a1;
      const weightM = (a4 + a5 * m + a6 * m * m) / a3;
      const weightF = (a8 + a9 * f + a10 * f * f + a11 * under6[i] + a12 * over6[i]) / a7;
      let chosen = 0;
      let total = 0;
      for (let j = 0, at = first; j < ALTERNATIVES; j++, at++) {
        const c = Math.exp(a1 * logC[at]);
        const x = Math.exp(0.5 * a3 * logM[at]);
        const y = Math.exp(0.5 * a7 * logF[at]);
        const offers = bonusM[peakM[at]] + bonusF[peakF[at]] + offset[at];
        const v = weightC * c + weightM * x * x + weightF * y * y + a13 * x * y + offers;
        if (j === 0) chosen = v;
        powerC[j] = c;
        rootM[j] = x;
        rootF[j] = y;
        odds[j] = Math.exp(v - chosen);
        total += odds[j];
      }
      value -= Math.log(total);

      const share = -1 / total;
      odds[0] -= total;
      let sumC = 0;
      let sumM = 0;
      let sumF = 0;
      let sumBoth = 0;
      let slopeC = 0;
      let slopeM = 0;
      let slopeF = 0;
      for (let j = 0, at = first; j < ALTERNATIVES; j++, at++) {
        const residual = odds[j] * share;
        const c = residual * powerC[j];
        const x = residual * rootM[j] * rootM[j];
        const y = residual * rootF[j] * rootF[j];
        const both = residual * rootM[j] * rootF[j];
        sumC += c;
        sumM += x;
        sumF += y;
        sumBoth += both;
        slopeC += c * logC[at];
        slopeM += (weightM * x + 0.5 * a13 * both) * logM[at];
        slopeF += (weightF * y + 0.5 * a13 * both) * logF[at];
        atPeakM[peakM[at]] += residual;
        atPeakF[peakF[at]] += residual;
      }
      sumC /= a1;
      sumM /= a3;
      sumF /= a7;
      g[0] += weightC * (slopeC - sumC);
      g[1] += sumC;
      g[2] += slopeM - weightM * sumM;
      g[3] += sumM;
      g[4] += sumM * m;
      g[5] += sumM * m * m;
      g[6] += slopeF - weightF * sumF;
      g[7] += sumF;
      g[8] += sumF * f;
      g[9] += sumF * f * f;
      g[10] += sumF * under6[i];
      g[11] += sumF * over6[i];
      g[12] += sumBoth;
    }
    return { value, gradient: [...g, atPeakM[1], ...atPeakF.slice(1)] };
  };
}
