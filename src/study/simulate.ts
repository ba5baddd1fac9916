import type { Table } from "apache-arrow";
import type { Fit } from "../fits/fit.js";
import type { ReformOptions } from "../simulation/options.js";
import { analyzeReforms } from "../simulation/reform/analysis.js";
import type { Simulation } from "../simulation/simulation.js";
import { withSimulator } from "../simulation/simulator.js";
import type { TaxSource } from "../tax/tax-file.js";

export interface SimulateOptions extends ReformOptions {
  /** One or more tax files, their content, or functions. */
  readonly reform: TaxSource | readonly TaxSource[];
}

/** What reforms do to hours, revenue, welfare and inequality, as means a household and as totals. */
export function simulate(
  fit: string | Fit,
  options: SimulateOptions,
): Promise<Simulation & { readonly households?: Table }> {
  return withSimulator(fit, [options.reform ?? []].flat(), options, async (simulator) => {
    const { simulation, households } = await analyzeReforms(simulator, simulator.reforms, options);
    return households ? { ...simulation, households } : simulation;
  });
}
