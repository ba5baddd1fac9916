// Means a household, from weighted sums.

/** A worker's means are over the households whose segment has that worker. */
export interface Means {
  readonly hours: Readonly<Record<string, number>>;
  readonly participation: Readonly<Record<string, number>>;
  readonly earnings: number;
  readonly net_tax: number;
  readonly consumption: number;
}

export interface WorkerSums {
  readonly households: number;
  readonly hours: number;
  /** The weight of those who work, and of those who do not. */
  readonly working: number;
  readonly idle: number;
}

export interface OutcomeSums {
  readonly households: number;
  readonly workers: Readonly<Record<string, WorkerSums>>;
  readonly earnings: number;
  readonly netTax: number;
  readonly consumption: number;
}

export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  convert: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, convert(value, key)]));
}

/** As a ratio of the two weights, so that workers who always work have exactly 1. */
export function participationOf({ working, idle }: WorkerSums): number {
  return working / (working + idle);
}

export function meansOf({ households, workers, earnings, netTax, consumption }: OutcomeSums): Means {
  const present = Object.fromEntries(Object.entries(workers).filter(([, own]) => own.households > 0));
  return {
    hours: mapValues(present, (own) => own.hours / own.households),
    participation: mapValues(present, participationOf),
    earnings: earnings / households,
    net_tax: netTax / households,
    consumption: consumption / households,
  };
}

export function changeIn(before: Means, after: Means): Means {
  return {
    hours: mapValues(after.hours, (hours, name) => hours - before.hours[name]),
    participation: mapValues(after.participation, (share, name) => share - before.participation[name]),
    earnings: after.earnings - before.earnings,
    net_tax: after.net_tax - before.net_tax,
    consumption: after.consumption - before.consumption,
  };
}

/** A ratio that means something only over a positive base. */
export function ratio(part: number | null, base: number | null): number | null {
  return part !== null && base !== null && base > 0 ? part / base : null;
}
