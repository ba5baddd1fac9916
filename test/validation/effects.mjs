// A reform's effects and their intervals as `simulate` gives them, without its welfare, distributions and draws.
import { simulateBaseline } from "../../dist/simulation/baseline.js";
import { estimated } from "../../dist/simulation/intervals/intervals.js";
import { errorsOf } from "../../dist/simulation/intervals/uncertainty.js";
import { changeIn, meansOf } from "../../dist/simulation/means.js";
import { regimeTotals } from "../../dist/simulation/measures/totals.js";
import { query } from "../../dist/simulation/pass/measure.js";
import { joinSlopes, runPass } from "../../dist/simulation/pass/pass.js";
import { policyOf } from "../../dist/simulation/pass/policy.js";
import { withSimulator } from "../../dist/simulation/simulator.js";

/** Of a study with one worker. */
export const effectsIn = ({ hours, participation, net_tax }) => ({
  hours: Object.values(hours)[0],
  participation: Object.values(participation)[0],
  revenue: net_tax,
});

export function reformEffects(fit, reform, data) {
  return withSimulator(fit, [reform], { data, threads: 1 }, async (simulator) => {
    const baseline = await simulateBaseline(simulator, { slopes: true });
    const regime = policyOf(simulator.reforms[0]);
    const { after } = await runPass(simulator, { after: query(regimeTotals, { regime }, { slopes: true }) });
    const sums = [baseline.totals.sums, after.sums];
    const slopes = [baseline.totals.slopes, after.slopes];
    const figuresOf = (both) => effectsIn(changeIn(...both.map(meansOf)));
    const errors = await errorsOf(baseline, {
      sums,
      slopes: joinSlopes(slopes, (along) => slopes.map(along)),
      figuresOf,
    });
    return { effects: estimated(figuresOf(sums), errors), warnings: [...baseline.warnings, ...errors.warnings] };
  });
}
