// Everything about one tax system that needs no other: means, inequality and poverty.
import { dot } from "../numerics/linear-algebra.js";
import { type Distribution, quantileOf, shareBelow } from "./distribution/distribution.js";
import { type Inequality, inequalityOf, lorenzCurve } from "./distribution/inequality.js";
import { type Means, mapValues, meansOf, ratio } from "./means.js";
import { HISTOGRAMS } from "./measures/distributions.js";
import type { RegimeSums } from "./measures/totals.js";

export interface FullMeans extends Means {
  readonly worker_earnings: Readonly<Record<string, number>>;
  /** Earnings and non-labor income. */
  readonly gross_income: number;
}

/** Means under one tax system. Some models add measures of their own. */
export interface Regime extends FullMeans {
  readonly title: string;
  readonly deadweight_loss?: number;
  readonly inequality: {
    readonly hours: Readonly<Record<string, Inequality>>;
    readonly worker_earnings: Readonly<Record<string, Inequality>>;
    readonly earnings: Inequality;
    readonly gross_income: Inequality;
    readonly disposable_income: Inequality;
    /** Inequality of disposable income over that of gross income: below 1 where the tax is progressive. */
    readonly progression: Inequality;
  };
  readonly poverty_rate: number;
  /** Where children are counted. */
  readonly child_poverty_rate?: number;
  /** The share of income that the poorest 0%, 2%, ... 100% of households have. */
  readonly lorenz: { readonly gross_income: number[] | null; readonly disposable_income: number[] | null };
}

/** The figures that come from the distribution of disposable income, and get intervals. */
export interface IncomeIndices {
  readonly gini: number | null;
  readonly poverty_rate: number;
  readonly child_poverty_rate?: number;
}

type Distributions = (...names: readonly string[]) => Distribution;

export const POVERTY_SHARE_OF_MEDIAN = 0.6;

export function povertyLineOf(distribution: Distributions): number {
  return POVERTY_SHARE_OF_MEDIAN * quantileOf(distribution(HISTOGRAMS.disposable), 0.5);
}

export function incomeIndicesOf(distribution: Distributions, povertyLine: number): IncomeIndices {
  const [persons, children] = [distribution(HISTOGRAMS.disposable), distribution(HISTOGRAMS.children)];
  return {
    gini: inequalityOf(persons).gini,
    poverty_rate: shareBelow(persons, povertyLine),
    ...(children.values.length > 0 && { child_poverty_rate: shareBelow(children, povertyLine) }),
  };
}

/** The means of the model's own measures, if every segment that responds has them. */
export function modelMeasuresOf({ measures = {}, unmeasured, households }: RegimeSums): { deadweight_loss?: number } {
  return unmeasured ? {} : mapValues(measures, (total) => total / households);
}

export function regimeOf(title: string, sums: RegimeSums, distribution: Distributions, povertyLine: number): Regime {
  const means = meansOf(sums);
  const earnings = mapValues(means.hours, (_, name) => distribution(HISTOGRAMS.workerEarnings(name)));
  const incomes = [distribution(HISTOGRAMS.gross), distribution(HISTOGRAMS.disposable)];
  const [gross, disposable] = incomes.map(inequalityOf);
  const { gini: _, ...poverty } = incomeIndicesOf(distribution, povertyLine);
  return {
    title,
    ...means,
    worker_earnings: mapValues(earnings, ({ values, shares }) => dot(values, shares)),
    gross_income: means.consumption + means.net_tax,
    inequality: {
      hours: mapValues(means.hours, (_hours, name) =>
        inequalityOf(distribution(HISTOGRAMS.chosenHours(name), HISTOGRAMS.fixedHours(name))),
      ),
      worker_earnings: mapValues(earnings, inequalityOf),
      earnings: inequalityOf(distribution(HISTOGRAMS.earnings)),
      gross_income: gross,
      disposable_income: disposable,
      progression: { gini: ratio(disposable.gini, gross.gini), aaberge: ratio(disposable.aaberge, gross.aaberge) },
    },
    ...poverty,
    lorenz: { gross_income: lorenzCurve(incomes[0]), disposable_income: lorenzCurve(incomes[1]) },
    ...modelMeasuresOf(sums),
  };
}
