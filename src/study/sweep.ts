import type { Fit } from "../fits/fit.js";
import { withSimulator } from "../simulation/simulator.js";
import { joinSweep, openSweep, type Sweep, type SweepOptions } from "../simulation/sweep.js";
import { sweepPoints } from "../simulation/sweep-batch.js";

/** Revenue, hours and welfare at each of several values of one tax parameter. */
export function sweep(fit: string | Fit, options: SweepOptions): Promise<Sweep> {
  return withSimulator(fit, [options.reform ?? []].flat(), options, async (simulator) => {
    const open = await openSweep(simulator, options);
    return joinSweep(open, await sweepPoints(fit, open, options), options.intervals);
  });
}
