// A tax system as plain data, for other threads.
import { namedPlace, type Placed } from "../../input/place.js";
import type { TaxSystem } from "../../tax/tax-system.js";

export interface Policy {
  /** Threads know by this which systems they have bound already. */
  readonly id: number;
  /** Absent for the law in force, which every study has. */
  readonly system?: Omit<TaxSystem, "place" | "calculator">;
  readonly hasCalculator?: boolean;
}

/** The tax system under which the model was estimated. */
export const IN_FORCE: Policy = { id: 0 };

/** The calling thread keeps the system itself, whose messages point at its file. */
const originals = new WeakMap<Policy, TaxSystem>();
let policiesMade = 0;

/** The system with every place replaced. */
function relocated(
  system: NonNullable<Policy["system"]>,
  place: TaxSystem["place"] | undefined,
): NonNullable<Policy["system"]> {
  const at = <Value>({ value }: Placed<Value>): Placed<Value> => ({ value, place }) as Placed<Value>;
  const each = <Value>(entries: ReadonlyMap<string, Placed<Value>>): Map<string, Placed<Value>> =>
    new Map([...entries].map(([name, entry]) => [name, at(entry)]));
  return {
    ...system,
    parameters: each(system.parameters),
    rules: each(system.rules),
    wageFactors: system.wageFactors && each(system.wageFactors),
    nonlaborIncome: system.nonlaborIncome && at(system.nonlaborIncome),
  };
}

export function policyOf(system: TaxSystem): Policy {
  const { place: _, calculator, ...plain } = system;
  const policy = { id: ++policiesMade, system: relocated(plain, undefined), hasCalculator: calculator !== undefined };
  originals.set(policy, system);
  return policy;
}

/** Undefined for the law in force. */
export function systemOf(policy: Policy): TaxSystem | undefined {
  const original = originals.get(policy);
  if (original || !policy.system) return original;
  // The pool repeats a failed chunk on the calling thread.
  if (policy.hasCalculator) throw new Error("A calculator works on the calling thread only.");
  const place = namedPlace(policy.system.title);
  return { ...relocated(policy.system, place), place };
}

/** The system for one segment: wage factors of workers that it lacks are for other segments. */
export function forWorkers(system: TaxSystem, workers: readonly { readonly name: string }[]): TaxSystem {
  const own = [...(system.wageFactors ?? [])].filter(([name]) => workers.some((worker) => worker.name === name));
  return { ...system, wageFactors: new Map(own) };
}
