import type { Fit } from "../fits/fit.js";
import type { TaxDesign } from "../simulation/design/best-tax.js";
import { designTaxes } from "../simulation/design/design.js";
import { type DesignOptions, designProblemOf } from "../simulation/design/problem.js";
import type { ReformOptions } from "../simulation/options.js";
import { analyzeReforms } from "../simulation/reform/analysis.js";
import { baselineForReforms } from "../simulation/reform/summary.js";
import type { Simulation } from "../simulation/simulation.js";
import { withSimulator } from "../simulation/simulator.js";
import type { TaxFile } from "../tax/tax-file.js";

export interface OptimizeOptions
  extends DesignOptions,
    Omit<ReformOptions, "bands" | "draws" | "lumpSum" | "perHousehold"> {
  /** The tax file whose parameters are searched, or its content. The default is the baseline. */
  readonly reform?: string | TaxFile;
}

export interface Optimization extends TaxDesign {
  /** Of the best taxes, with one reform for each criterion. */
  readonly simulation: Simulation;
}

/** The values of a tax's parameters that give the highest social welfare at the baseline's revenue. */
export function optimize(fit: string | Fit, options: OptimizeOptions): Promise<Optimization> {
  return withSimulator(fit, [options.reform ?? []].flat(), options, async (simulator) => {
    const problem = designProblemOf(simulator.reforms[0] ?? simulator.baselineSystem, options);
    const baseline = await baselineForReforms(simulator, options);
    const { design, systems } = await designTaxes(baseline, problem, options);
    const { simulation } = await analyzeReforms(simulator, systems, options, baseline);
    return { ...design, simulation, warnings: [...new Set([...design.warnings, ...simulation.warnings])] };
  });
}
