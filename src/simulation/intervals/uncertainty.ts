// The errors of an analysis's figures: by the delta method, or by repeating it at draws of the parameters.
import type { Fit } from "../../fits/fit.js";
import { errorDirections, type ParameterDraw, parameterDraws, replicatesOf } from "../../fits/parameter-draws.js";
import { InputError } from "../../input/errors.js";
import { count, listSome } from "../../input/phrases.js";
import { wageEquationsIn } from "../../models/wages/stage.js";
import type { Baseline } from "../baseline.js";
import type { SegmentDraw } from "../pass/chunk-task.js";
import { jobsIn, type Slopes, type View } from "../pass/pass.js";
import { addSums } from "../pass/sums.js";
import { interleavedParts, systematicSample } from "../population/subsample.js";
import type { Simulator } from "../simulator.js";
import { DELTA_STEP, DRAWS_FOR_PERCENTILES, type Replications } from "./intervals.js";

/** How the intervals were made. */
export interface Uncertainty {
  /** Draws of the parameters that were tried, and those of them at which the analysis could not be done. */
  readonly draws: number;
  readonly failed: number;
  /** The households on which the derivatives, or each draw, were computed. */
  readonly households: number;
  /** Whether they rest on the fit's bootstrap replicates, or on its covariance. */
  readonly source: "bootstrap" | "covariance" | null;
  readonly method: "delta" | "normal" | "percentile" | null;
}

/** Figures that are a smooth function of sums over households. */
export interface Analysis<Sums, Figures> {
  readonly sums: Sums;
  /** Needed where `usesDeltaMethod`. */
  readonly slopes: Slopes<Sums>;
  figuresOf(sums: Sums): Figures;
  /** The same sums on other households or at other parameters. `centre`, once known, may serve as a starting point. */
  sumsIn(view: View, centre?: Sums): Promise<Sums>;
}

export interface Errors<Figures> extends Replications<Figures> {
  readonly uncertainty: Uncertainty;
  readonly warnings: readonly string[];
}

const DEFAULT_REPLICATES = 1000;
const PARTS = 10;
/** Each draw takes as many households as have this many jobs, and no fewer than `least`. */
const EACH_DRAW = { jobs: 50_000, least: 400 };
const NO_INTERVALS: Uncertainty = { draws: 0, failed: 0, households: 0, source: null, method: null };

const hasErrors = (fit: Fit): boolean => errorDirections(fit).length > 0 || replicatesOf(fit) !== undefined;
const estimatedFits = ({ fitted }: Simulator): Fit[] => fitted.segments.map(({ fit }) => fit).filter(hasErrors);

function isBootstrapped(simulator: Simulator): boolean {
  const fits = estimatedFits(simulator);
  return fits.length > 0 && fits.every(replicatesOf);
}

export function usesDeltaMethod(simulator: Simulator, intervals?: number): boolean {
  return intervals === undefined && !isBootstrapped(simulator);
}

/** What intervals from the covariance leave out, and a bootstrap does not. */
function covarianceWarnings(simulator: Simulator): string[] {
  const fits = estimatedFits(simulator);
  const ridge = simulator.fitted.fit.parameters.filter(({ status }) => status === "on_ridge").map(({ name }) => name);
  const known = fits.filter((fit) => !errorDirections(fit).some(({ movesStages }) => movesStages));
  const imputed = new Set(known.flatMap((fit) => Object.keys(wageEquationsIn(fit.stages)).map((name) => `"${name}"`)));
  const reasons = [
    ...(imputed.size > 0 ? [`they take the wage equation of ${[...imputed].join(" and ")} as known`] : []),
    ...(fits.some(({ model }) => model === "hausman")
      ? ["the Hessian of Hausman's likelihood tends to understate the errors"]
      : []),
  ];
  const onRidge = `The fit lies on a ridge (${listSome(ridge)}). A normal distribution of the parameters leaves it, so the intervals may be far off. Estimate again with --bootstrap, or fix or drop those parameters.`;
  const narrow = `The intervals may be too narrow: ${reasons.join(", and ")}. Estimate with --bootstrap to allow for that.`;
  return [...(ridge.length > 0 ? [onRidge] : []), ...(reasons.length > 0 ? [narrow] : [])];
}

/** With no more draws than parameters and one, the draws cannot be moment-matched to the estimated covariance. */
function scarcityWarnings(simulator: Simulator, draws: number): string[] {
  const free = Math.max(...estimatedFits(simulator).map((fit) => errorDirections(fit).length));
  if (draws > free + 1) return [];
  return [
    `${count(draws, "draw")} are too few for ${count(free, "parameter")}, so the intervals' width is partly chance. Use --intervals ${Math.max(50, 2 * free)} or more.`,
  ];
}

const FEWEST_FOR_JUMPS = 1000;

/** Calibrated, Dagsvik's workers have known tastes and may jump between hours. A derivative on few of them misses that. */
function jumpWarnings({ calibrate, fitted }: Simulator): string[] {
  const few = fitted.segments.find(
    ({ fit, study }) => fit.model === "dagsvik" && study.sample.households < FEWEST_FOR_JUMPS,
  );
  if (!calibrate || !few) return [];
  return [
    `The intervals may be too narrow: in Dagsvik's model, calibrated on only ${count(few.study.sample.households, "household")}, single households jump between hours as the parameters move. Compare them with those of --intervals 200.`,
  ];
}

type Found<Figures> = Partial<Errors<Figures>>;

function byDeltaMethod<Sums, Figures>(
  simulator: Simulator,
  { sums, slopes, figuresOf }: Analysis<Sums, Figures>,
): Found<Figures> {
  if (slopes.fault !== undefined) {
    return { warnings: [`There are no intervals, as the analysis fails next to the estimate: ${slopes.fault}`] };
  }
  if (slopes.byDirection.length === 0) return {};
  return {
    steps: slopes.byDirection.map((slope) => [
      figuresOf(addSums(sums, slope, -DELTA_STEP)),
      figuresOf(addSums(sums, slope, DELTA_STEP)),
    ]),
    uncertainty: { ...NO_INTERVALS, households: simulator.coverage.simulated, source: "covariance", method: "delta" },
    warnings: [...covarianceWarnings(simulator), ...jumpWarnings(simulator)],
  };
}

const rotated = <Item>(items: readonly Item[], by: number): Item[] =>
  items.map((_, n) => items[(n + by) % items.length]);

/**
 * By draw, and then by segment. Segments' estimates are independent, so each has a stream of its own. Their n-th
 * bootstrap replicates come from the same random numbers, so segment s starts s replicates further on.
 */
function drawsOf(simulator: Simulator, wanted: number): (SegmentDraw | undefined)[][] {
  const bySegment = simulator.fitted.segments.map(({ fit }, s): readonly SegmentDraw[] | undefined => {
    if (!hasErrors(fit)) return undefined;
    const own: readonly ParameterDraw[] = isBootstrapped(simulator)
      ? rotated(replicatesOf(fit) ?? [], s).slice(0, wanted)
      : parameterDraws(fit, wanted, simulator.seed + 1_000_003 * s);
    return own.map(({ theta, stages }) =>
      JSON.stringify(stages) === JSON.stringify(fit.stages) ? { theta } : { theta, stages },
    );
  });
  const lengths = bySegment.flatMap((own) => own?.length ?? []);
  return Array.from({ length: lengths.length > 0 ? Math.min(...lengths) : 0 }, (_, n) =>
    bySegment.map((own) => own?.[n]),
  );
}

/** A list of the one result, or an empty one if the analysis cannot be done there. */
async function attempt<Sums>(sums: Promise<Sums>, faults: string[]): Promise<Sums[]> {
  try {
    return [await sums];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    faults.push(error.faults[0]);
    return [];
  }
}

async function byDraws<Sums, Figures>(
  { simulator, incomes }: Baseline,
  { sumsIn, figuresOf }: Analysis<Sums, Figures>,
  asked?: number,
): Promise<Found<Figures>> {
  const { simulated, jobsEach, seed, onProgress } = simulator;
  const wanted = drawsOf(simulator, asked ?? DEFAULT_REPLICATES);
  if (wanted.length === 0) return {};
  const source = isBootstrapped(simulator) ? "bootstrap" : "covariance";
  const tried = source === "bootstrap" ? wanted.length : (asked as number);
  const size = Math.round((EACH_DRAW.jobs * simulated.weights.length) / jobsIn(simulated, jobsEach, "coarse"));
  const households = systematicSample(simulated, Math.max(EACH_DRAW.least, size), incomes, seed);
  const view = { households, resolution: "coarse" } as const;
  const faults: string[] = [];
  const [centre] = await attempt(sumsIn(view), faults);
  if (centre === undefined) {
    return {
      warnings: [`There are no intervals, as the analysis fails on the households taken for them: ${faults[0]}`],
    };
  }
  const draws: Figures[] = [];
  for (const [done, draw] of wanted.entries()) {
    onProgress?.({ task: "Drawing parameters", done, total: wanted.length });
    draws.push(...(await attempt(sumsIn({ ...view, draw }, centre), faults)).map(figuresOf));
  }
  const failed = tried - draws.length;
  const isUsable = failed <= tried / 2;
  const outcome = isUsable ? "The intervals leave them out, and may be too narrow." : "That is too many for intervals.";
  const failure = `${failed} of ${count(tried, "draw")} of the parameters failed. ${outcome} The first: ${faults[0] ?? "it fell outside the bounds."}`;
  const method = draws.length >= DRAWS_FOR_PERCENTILES ? "percentile" : "normal";
  const fewer = `The fit has only ${count(tried, "bootstrap replicate")} to give intervals. For more, estimate again with --bootstrap ${asked}.`;
  return {
    centre: figuresOf(centre),
    draws: isUsable ? draws : [],
    uncertainty: {
      draws: tried,
      failed,
      households: households.weights.length,
      source,
      method: isUsable ? method : null,
    },
    warnings: [
      ...(isUsable && source === "covariance"
        ? [...covarianceWarnings(simulator), ...scarcityWarnings(simulator, tried)]
        : []),
      ...(failed > 0 ? [failure] : []),
      ...(asked && asked > tried ? [fewer] : []),
    ],
  };
}

/** `intervals` is the option of that name. */
export async function errorsOf<Sums, Figures>(
  baseline: Baseline,
  analysis: Analysis<Sums, Figures>,
  intervals?: number,
): Promise<Errors<Figures>> {
  const { simulator } = baseline;
  const { simulated, subsampleRanks } = simulator;
  const parts: Figures[] = [];
  for (const households of subsampleRanks ? interleavedParts(simulated, PARTS, subsampleRanks) : []) {
    parts.push(...(await attempt(analysis.sumsIn({ households, resolution: "coarse" }), [])).map(analysis.figuresOf));
  }
  const found = usesDeltaMethod(simulator, intervals)
    ? byDeltaMethod(simulator, analysis)
    : await byDraws(baseline, analysis, intervals);
  return { steps: [], draws: [], parts, uncertainty: NO_INTERVALS, warnings: [], ...found };
}
