import type { Fit } from "../fits/fit.js";
import { analyzeElasticities, type Elasticities, type ElasticitiesOptions } from "../simulation/elasticities.js";
import { withSimulator } from "../simulation/simulator.js";

/** How hours and participation respond to wages and income, under the baseline. */
export function elasticities(fit: string | Fit, options: ElasticitiesOptions = {}): Promise<Elasticities> {
  return withSimulator(fit, [], options, (simulator) => analyzeElasticities(simulator, options));
}
