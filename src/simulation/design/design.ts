// The whole search for the best tax, by each criterion.
import { asReformFile } from "../../tax/reform-file.js";
import { type TaxSystem, withParameter } from "../../tax/tax-system.js";
import type { Baseline } from "../baseline.js";
import type { Estimate } from "../intervals/intervals.js";
import type { ReformOptions } from "../options.js";
import { checkSystem } from "../reform/checks.js";
import { bestErrors } from "./best-errors.js";
import {
  type BestPoint,
  type Evaluators,
  findBestPoint,
  nearBestRanges,
  scanBounds,
  slackScales,
} from "./best-point.js";
import type { BestParameter, BestTax, ConditionResult, TaxDesign } from "./best-tax.js";
import { sidesOf } from "./conditions.js";
import {
  type FeasibleTax,
  isFeasibleTax,
  openEvaluator,
  requireBaselineWelfare,
  type TaxEvaluator,
} from "./evaluation.js";
import { extrapolationOf } from "./extrapolation.js";
import { type Objective, objectiveValues } from "./objective.js";
import { type DesignProblem, systemAtPoint } from "./problem.js";
import { type Bounds, distanceIn } from "./search.js";
import { criterionName } from "./social-welfare.js";
import { bestTaxWarnings } from "./warnings.js";

type Settings = Pick<ReformOptions, "intervals" | "povertyLine"> & { onEvaluation(): void };

/** A share of the bounds' width, a little more than the radius of the search's last stencil. */
const BESIDE = 1 / 400;

/** A condition binds if a point with a higher gain fails it alone, or fails it right beside the best. */
function conditionResults(
  objective: Objective,
  fine: TaxEvaluator,
  best: BestPoint,
  tax: FeasibleTax,
): ConditionResult[] {
  const { conditions, bounds } = objective.problem;
  const higher = fine.tried().flatMap((own) => {
    const [gain = -Infinity, ...slacks] = objectiveValues(objective, fine, own) ?? [];
    const failed = [...slacks.keys()].filter((c) => slacks[c] < 0);
    const isTelling = failed.length === 1 || distanceIn(bounds, own.point, best.point) < BESIDE;
    return gain > best.values[0] && isTelling ? failed : [];
  });
  return conditions.map((condition, c) => {
    const [left, right] = sidesOf(condition, tax.figures) as number[];
    return { condition: condition.text, left, right, binds: higher.includes(c) };
  });
}

function bestParameter(figure: Estimate, bounds: Bounds, nearBest: Bounds, hasError: boolean): BestParameter {
  const [lower, upper] = bounds;
  const side = figure.estimate === lower ? "lower" : figure.estimate === upper ? "upper" : null;
  const { interval } = figure;
  const errors =
    side === null && hasError
      ? { interval: interval && ([Math.max(lower, interval[0]), Math.min(upper, interval[1])] as const) }
      : { std_error: null, interval: null, monte_carlo_error: null };
  return { ...figure, ...errors, bounds, on_bound: side, near_best: nearBest };
}

async function bestTaxBy(
  baseline: Baseline,
  objective: Objective,
  evaluators: Evaluators,
  settings: Settings,
): Promise<{ tax: BestTax; system: TaxSystem; warnings: string[]; commonWarnings: readonly string[] }> {
  const { problem, criterion } = objective;
  const { names, bounds, criteria } = problem;
  const { coarse, fine } = evaluators;
  const best = await findBestPoint(objective, evaluators);
  const found = (await fine.at(best.point)) as FeasibleTax;
  const conditions = conditionResults(objective, fine, best, found);
  const { balance: balancedBy, title } = problem.system;
  const searched = {
    ...systemAtPoint(problem, best.point),
    title: `${title} (best at ${criterionName(criteria[criterion])})`,
  };
  const system = found.balance ? withParameter(searched, balancedBy as string, found.balance.at) : searched;
  checkSystem(baseline.simulator, system);

  const nearBest = await nearBestRanges(objective, coarse, best);
  const { estimates, isRegular, uncertainty, warnings } = await bestErrors(
    baseline,
    objective,
    evaluators,
    best,
    nearBest,
    settings,
  );
  const rates = await extrapolationOf(baseline, system);
  const byName = <Value>(values: readonly Value[]): Record<string, Value> =>
    Object.fromEntries(names.map((name, k) => [name, values[k]]));
  const isSound = isRegular.every(Boolean);
  const tax: BestTax = {
    criterion: criteria[criterion],
    best: byName(best.point),
    balanced_by: balancedBy ?? null,
    balanced_at: found.balance?.at ?? null,
    social_welfare: {
      baseline: fine.before.social[criterion],
      reform: found.social[criterion],
      gain_percent: best.values[0],
    },
    parameters: byName(
      bounds.map((own, k) => bestParameter(estimates.point[k], own, nearBest[k], isRegular[k] && !best.blocked[k])),
    ),
    estimates: {
      balanced_at: isSound ? estimates.balancedAt : { ...estimates.balancedAt, std_error: null, interval: null },
      gain_percent: isSound ? estimates.gain : { ...estimates.gain, std_error: null, interval: null },
    },
    conditions,
    household_welfare: { baseline: await fine.spreadAt(), reform: await fine.spreadAt(best.point) },
    tax_rates: typeof rates === "string" ? null : rates,
    search: {
      starts: best.climbs.length,
      other_peaks: best.otherPeaks.map(({ point, values }) => ({ values: byName(point), gain_percent: values[0] })),
      converged: best.converged,
    },
    uncertainty,
    tax_file: asReformFile(system),
  };
  const noRates =
    typeof rates === "string" ? [`The best tax's rates cannot be compared with the data's. ${rates}`] : [];
  return {
    tax,
    system,
    warnings: bestTaxWarnings(tax, { isBlocked: best.blocked, isRegular }),
    commonWarnings: [...noRates, ...warnings],
  };
}

export interface DesignedTaxes {
  readonly design: TaxDesign;
  /** By criterion, with any balancing parameter at its solved value. */
  readonly systems: readonly TaxSystem[];
}

/** The baseline's first grouping must be by decile. */
export async function designTaxes(
  baseline: Baseline,
  problem: DesignProblem,
  { intervals, povertyLine }: Pick<ReformOptions, "intervals" | "povertyLine">,
): Promise<DesignedTaxes> {
  const { onProgress, choosersBySegment } = baseline.simulator;
  let done = 0;
  const onEvaluation = (): void => onProgress?.({ task: "Trying taxes", done: ++done });
  const coarse = await openEvaluator(baseline, problem, { view: { resolution: "coarse" }, povertyLine, onEvaluation });
  const fine = await openEvaluator(baseline, problem, { view: {}, povertyLine, onEvaluation, near: coarse });
  requireBaselineWelfare(fine.before);
  requireBaselineWelfare(coarse.before);
  await scanBounds(problem, coarse);
  const scales = slackScales(problem, coarse);

  const results = [];
  for (const criterion of problem.criteria.keys()) {
    const settings = { intervals, povertyLine, onEvaluation };
    results.push(await bestTaxBy(baseline, { problem, criterion, scales }, { coarse, fine }, settings));
  }
  const tried = [...coarse.tried(), ...fine.tried()];
  const warnings = [
    ...(choosersBySegment.flat().length === 0
      ? ["Nobody in this model responds to taxes, so redistribution costs nothing, and the best tax overstates it."]
      : []),
    ...results.flatMap(({ tax, warnings: own }) =>
      own.map((warning) => (results.length > 1 ? `At ${criterionName(tax.criterion)}: ${warning}` : warning)),
    ),
    ...results.flatMap(({ commonWarnings }) => commonWarnings),
  ];
  const design = {
    title: problem.system.title,
    ...results[0].tax,
    frontier: results.map(({ tax }) => tax),
    points: { tried: tried.length, infeasible: tried.filter((tax) => !isFeasibleTax(tax)).length },
    warnings: [...new Set(warnings)],
  };
  return { design, systems: results.map(({ system }) => system) };
}
