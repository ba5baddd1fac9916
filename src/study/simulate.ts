import type { Table } from "apache-arrow";
import { loadTaxSystem, type TaxFile } from "../budget/tax-file.js";
import { type ReformResult, type Regime, regimeOf, simulateReform } from "../simulation/reform.js";
import type { SampleCounts } from "../survey/sample.js";
import { type Fit, thetaOf } from "./fit.js";
import { economyOf, reopenFit } from "./reopen.js";

export interface SimulateOptions {
  /** A tax file, or its content. */
  readonly reform: string | TaxFile;
  /** A survey file or an Arrow table, in place of the one that the model was estimated on. */
  readonly data?: string | Table;
  /** Go on although the fit cannot be trusted. */
  readonly force?: boolean;
}

export interface Simulation extends ReformResult {
  readonly observations: number;
  readonly sample: SampleCounts;
  readonly baseline: Regime;
  readonly warnings: readonly string[];
}

/** What a reform does to hours, revenue and welfare, as weighted means a household. */
export async function simulate(fit: string | Fit, { reform, data, force }: SimulateOptions): Promise<Simulation> {
  const system = loadTaxSystem(reform);
  const fitted = await reopenFit(fit, { data, force, reforms: [system] });
  const economy = economyOf(fitted);
  const behavior = economy.behavior(thetaOf(fitted.fit), "fine");
  const baseline = regimeOf(behavior, economy.baseline);
  return {
    observations: fitted.study.sample.households,
    sample: fitted.study.counts,
    baseline,
    ...simulateReform(behavior, economy.baseline, baseline.net_tax, system),
    warnings: [...fitted.warnings, ...system.warnings],
  };
}
