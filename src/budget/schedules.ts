// Every household's net tax and work costs as a piecewise-linear function of one worker's earnings.
import { add } from "../formula/algebra.js";
import { dependsOn, inOrder, type Node } from "../formula/graph.js";
import { nearlyEqual } from "../formula/operations.js";
import { InputError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import { reportProgress } from "../input/progress.js";
import { requireMemory } from "../parallel/required-memory.js";
import { positionsWhere, rowsOf, runsOf } from "../survey/sample.js";
import type { WorkerInputs } from "../tax/tax-inputs.js";
import type { Tax } from "../tax/tax-rules.js";
import { APPROXIMATION_ERROR, approximateSchedules } from "./approximation.js";
import { type Budget, choosers, incomesAt, observedJobs, taxFrame, type Worker } from "./budget.js";
import { AT_FROM, FROM, INTERCEPT, PIECE, type Piecewise, SLOPE } from "./piecewise.js";
import { compileTaxTracer } from "./tracing.js";

/**
 * Net tax plus any work costs, T(e), as a function of one worker's own earnings e, over the whole real line, for each
 * household of a sample. The consumption that enters utility is e + otherIncome - T(e). The schedules are typed arrays
 * alone, so threads can share them.
 */
export interface TaxSchedules {
  /** Household i has the pieces starts[i] up to starts[i + 1], in rising order. */
  readonly starts: Int32Array;
  /** By piece: the earnings at which it begins, which is -∞ for a household's first. */
  readonly from: Float64Array;
  /** By piece: T at exactly `from`. At a jump it tells which side includes the point. */
  readonly atFrom: Float64Array;
  /** By piece: T(e) = intercept + rate · e from `from` up to the next piece. */
  readonly intercepts: Float64Array;
  readonly rates: Float64Array;
  /** By household: the gross wage, with the budget's wage factor. It is NaN where it is unknown and not needed. */
  readonly wages: Float64Array;
  /** By household: non-labor income and the other workers' earnings, before tax. */
  readonly otherIncome: Float64Array;
  /** By household: 0 where the schedule is exact, otherwise the approximation's largest error in money. */
  readonly errors: Float64Array;
}

export interface ScheduleRequest {
  /** The position among `choosers(budget)` of the worker whose earnings move (default 0). Another keeps observed hours. */
  readonly chooser?: number;
  /** Wages in place of the worker's own, by household. They matter only to rules that use hours, or are approximated. */
  readonly wages?: Float64Array;
  /** An approximation, and the steps of a rule that rounds, cover the hours from 0 to this. Other schedules have no end. */
  readonly maxHours: number;
  /** Traces this household alone. The others get no pieces. */
  readonly only?: number;
  /** What the caller will make of each piece, so that the check of memory can count it. */
  readonly bytesMadeOfPiece?: number;
}

function inputsFor(budget: Budget, worker: Worker): WorkerInputs {
  return budget.inputs.workers[budget.workers.indexOf(worker)];
}

/** Net tax plus work costs, unless the tax comes from a calculator. */
export function scheduleFormula({ tax, workCosts }: Budget): Node | undefined {
  return tax.formula && add(tax.formula, workCosts?.formula ?? 0);
}

type TaxTracer = ReturnType<typeof compileTaxTracer>;
/** By tax, and then by worker and by whether work costs count. A study has only one formula of work costs. */
const tracers = new WeakMap<Tax, Map<string, TaxTracer>>();

/** Compiling a tracer costs more than tracing a block of households. */
function cachedTracer(budget: Budget, worker: Worker): TaxTracer | undefined {
  const formula = scheduleFormula(budget);
  if (!formula) return undefined;
  const key = `${worker.name} ${budget.workCosts !== undefined}`;
  const known = tracers.get(budget.tax) ?? new Map<string, TaxTracer>();
  const trace = known.get(key) ?? compileTaxTracer(formula, inputsFor(budget, worker));
  tracers.set(budget.tax, known.set(key, trace));
  return trace;
}

/** Whether T at given earnings can depend on the wage, because it sees the worker's hours. */
export function dependsOnHours(budget: Budget, chooser = 0): boolean {
  const formula = scheduleFormula(budget);
  return !formula || dependsOn(formula, inputsFor(budget, choosers(budget)[chooser]).hours);
}

/** Whether a rule rounds what the worker earns. Its steps are traced only as far as the household's wage reaches. */
export function roundsEarnings(budget: Budget, chooser = 0): boolean {
  const formula = scheduleFormula(budget);
  const { hours, earnings } = inputsFor(budget, choosers(budget)[chooser]);
  const rounded = inOrder(formula ? [formula] : []).filter((node) => node.op === "floor");
  return rounded.some((node) => dependsOn(node, earnings) || dependsOn(node, hours));
}

/** Approximate schedules of the listed households, which are in rising order and near each other. */
function approximateHouseholds(
  budget: Budget,
  request: ScheduleRequest,
  wages: Float64Array,
  listed: number[],
): Piecewise[] {
  const { chooser = 0, maxHours } = request;
  const workers = choosers(budget);
  const unknown = listed.filter((i) => !(wages[i] > 0));
  if (unknown.length > 0) {
    throw new InputError(
      `${budget.sample.name} (${rowsOf(budget.sample, unknown)}): the budget line under "${budget.tax.title}" cannot be traced without a wage for "${workers[chooser].name}". Impute wages, or give a formula for a predicted wage.`,
    );
  }
  const [from, households] = [listed[0], listed[listed.length - 1] + 1 - listed[0]];
  return approximateSchedules(
    listed.map((i) => wages[i] * maxHours),
    (earnings) => {
      const starts = new Int32Array(households + 1);
      for (const [k, i] of listed.entries()) starts[i - from + 1] = earnings[k].length;
      for (let i = 0; i < households; i++) starts[i + 1] += starts[i];
      const byJob = (value: (i: number, earned: number) => number): Float64Array => {
        const values = new Float64Array(starts[households]);
        listed.forEach((i, k) => {
          for (let n = 0; n < earnings[k].length; n++) values[starts[i - from] + n] = value(i, earnings[k][n]);
        });
        return values;
      };
      const hours = workers.map((worker, k) => byJob((i, e) => (k === chooser ? e / wages[i] : worker.hours[i])));
      const given = request.wages;
      const own = workers.map((_, k) => (given && k === chooser ? byJob((i) => given[i]) : undefined));
      const { netTax, consumption, netOfWorkCosts } = incomesAt(budget, {
        from,
        households,
        starts,
        hours,
        wages: own,
      });
      const total = netTax.map((tax, j) => tax + (consumption[j] - netOfWorkCosts[j]));
      return listed.map((i) => Array.from(total.subarray(starts[i - from], starts[i - from + 1])));
    },
  );
}

function isDefined({ cells, length }: Piecewise): boolean {
  for (let k = INTERCEPT; k < length; k++) if (!Number.isFinite(cells[k])) return false;
  return true;
}

/** About how many points of each household an approximation evaluates at once. */
const POINTS_EACH = 64;

/** The four numbers of a piece in `TaxSchedules`. */
export const SCHEDULE_PIECE_BYTES = 32;
/** While they are traced, they are also held in a list that doubles. */
const TRACED_PIECE_BYTES = 2.5 * SCHEDULE_PIECE_BYTES;

export function requireMemoryForLines(lines: number, piecesEach: number, bytesByPiece: number): void {
  requireMemory({
    work: `Tracing ${count(lines, "budget line")} of about ${count(Math.round(piecesEach), "piece")} each`,
    bytes: lines * piecesEach * bytesByPiece,
    units: lines,
    unit: "line",
    remedy: "Use fewer households (data.where) or a tax with fewer kinks",
  });
}

/**
 * The schedules come from running the tax rules on piecewise-linear functions, so kinks and jumps are exact to
 * rounding. A household whose tax is curved, or a tax that has no formula, is approximated: see `errors`.
 */
export function taxSchedules(budget: Budget, request: ScheduleRequest): TaxSchedules {
  const { households } = budget.sample;
  const worker = choosers(budget)[request.chooser ?? 0];
  const factors = budget.wageFactors?.[worker.name];
  const wages = (request.wages ?? worker.wages).map((wage, i) => wage * (factors?.[i] ?? 1));
  const trace = cachedTracer(budget, worker);
  const otherIncome = budget.nonlaborIncome.slice();
  const errors = new Float64Array(households);
  const starts = new Int32Array(households + 1);
  const offsets = new Float64Array(households);
  let cells = new Float64Array(PIECE * households);
  let used = 0;
  const keep = (i: number, schedule: Piecewise): void => {
    if (used + schedule.length > cells.length) {
      const larger = new Float64Array(2 * (used + schedule.length));
      larger.set(cells);
      cells = larger;
    }
    for (let k = 0; k < schedule.length; k++) cells[used + k] = schedule.cells[k];
    offsets[i] = used;
    starts[i + 1] = schedule.length / PIECE;
    used += schedule.length;
  };

  // Without a wage of its own, a household's steps are traced as far as the mean wage reaches.
  const known = wages.filter((wage) => wage > 0);
  const meanWage = known.reduce((total, wage) => total + wage, 0) / known.length;
  const { only } = request;
  for (const [from, to] of only === undefined ? runsOf(households, POINTS_EACH) : [[only, only + 1]]) {
    const frame = taxFrame(budget, observedJobs(budget, from, to));
    for (const other of budget.workers.filter((candidate) => candidate !== worker)) {
      const earned = frame.values.get(inputsFor(budget, other).earnings) as Float64Array;
      for (let i = from; i < to; i++) otherIncome[i] += earned[i - from];
    }
    const scheduleOf = trace?.(frame);
    const curved: number[] = [];
    for (let i = from; i < to; i++) {
      const traced = scheduleOf?.(i - from, wages[i], (wages[i] || meanWage) * request.maxHours);
      if (traced && isDefined(traced.schedule)) {
        keep(i, traced.schedule);
        // At marginal rates below 100%, a step is no higher than it is wide.
        errors[i] = traced.smoothedWidth;
      } else curved.push(i);
    }
    const approximated = curved.length > 0 ? approximateHouseholds(budget, request, wages, curved) : [];
    for (const [k, schedule] of approximated.entries()) keep(curved[k], schedule);
    for (const i of curved) errors[i] = APPROXIMATION_ERROR * wages[i] * request.maxHours;
    if (only !== undefined || to === households) continue;
    if (from === 0) {
      const bytesEach = TRACED_PIECE_BYTES + (request.bytesMadeOfPiece ?? 0);
      requireMemoryForLines(households, used / PIECE / to, bytesEach);
    }
    reportProgress({ task: "Tracing budget lines", done: to, total: households });
  }

  for (let i = 0; i < households; i++) starts[i + 1] += starts[i];
  const [from, atFrom, intercepts, rates] = [FROM, AT_FROM, INTERCEPT, SLOPE].map((field) => {
    const column = new Float64Array(starts[households]);
    for (let i = 0; i < households; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) column[k] = cells[offsets[i] + PIECE * (k - starts[i]) + field];
    }
    return column;
  });
  return { starts, from, atFrom, intercepts, rates, wages, otherIncome, errors };
}

/** A warning if any schedule is not exact. */
export function approximationWarnings({ errors, starts }: TaxSchedules, { tax }: Budget): string[] {
  const inexact = positionsWhere(errors.length, (i) => errors[i] > 0).length;
  if (inexact === 0) return [];
  const largest = Number(errors.reduce((a, b) => Math.max(a, b)).toPrecision(2));
  const why = tax.formula
    ? "is not piecewise linear in earnings, or rounds them in very small steps"
    : "is known only by its values";
  const traced = positionsWhere(errors.length, (i) => starts[i + 1] > starts[i]).length;
  const whose = traced === 1 ? "the budget line is" : `${inexact} of ${traced} budget lines are`;
  return [`"${tax.title}" ${why}, so ${whose} approximated by straight segments, to within ${largest} of tax.`];
}

/** The piece of household i on which earnings just above these lie. */
export function pieceAt({ starts, from }: TaxSchedules, i: number, earnings: number): number {
  let k = starts[i];
  while (k + 1 < starts[i + 1] && (from[k + 1] <= earnings || nearlyEqual(from[k + 1], earnings))) k++;
  return k;
}

/** T(e) of household i. */
export function netTaxAt(schedules: TaxSchedules, i: number, earnings: number): number {
  const k = pieceAt(schedules, i, earnings);
  return nearlyEqual(earnings, schedules.from[k])
    ? schedules.atFrom[k]
    : schedules.intercepts[k] + schedules.rates[k] * earnings;
}
