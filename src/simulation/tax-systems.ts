// The tax systems that an analysis compares.
import type { Fit } from "../fits/fit.js";
import { mapAll } from "../input/errors.js";
import { namedPlace } from "../input/place.js";
import { loadReform, loadTaxSystem, type TaxSource } from "../tax/tax-file.js";
import { NO_TAX, type TaxSystem } from "../tax/tax-system.js";

export interface ComparedSystems {
  /** Absent where the baseline is the system that the model was estimated under. */
  readonly baseline?: TaxSystem;
  readonly reforms: readonly TaxSystem[];
}

/** The tax system under which a model was estimated. */
export function taxInForce({ spec }: Fit): TaxSystem {
  return spec.tax_system ? loadTaxSystem(spec.tax_system, ".", namedPlace("the fit's tax system")) : NO_TAX;
}

export function loadComparedSystems(fit: Fit, reforms: readonly TaxSource[], source?: TaxSource): ComparedSystems {
  const inForce = taxInForce(fit);
  const loaded = source === undefined ? undefined : loadReform(source, inForce);
  const unsolved = `${loaded?.place.at("balance").describe()}  A baseline is taken as it is written, so "${loaded?.balance}" is not solved for.`;
  const baseline = loaded?.balance
    ? { ...loaded, balance: undefined, warnings: [...loaded.warnings, unsolved] }
    : loaded;
  return { baseline, reforms: mapAll(reforms, (reform) => loadReform(reform, baseline ?? inForce)) };
}

/** The system, also reporting those of the names that it defines. So a rule that one system reports is compared in all. */
export function alsoReporting(system: TaxSystem, names: readonly string[]): TaxSystem {
  const { report = [], rules, parameters } = system;
  const isDefined = (name: string): boolean => rules.has(name) || typeof parameters.get(name)?.value === "number";
  const more = names.filter((name) => !report.includes(name) && isDefined(name));
  return more.length > 0 ? { ...system, report: [...report, ...more] } : system;
}
