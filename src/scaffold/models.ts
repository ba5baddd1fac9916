// Each model's own part of a drafted spec, in one or more versions from the richest to the plainest.
import { InputError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import { gather } from "../survey/sample.js";
import { type Comment, figure } from "./commented.js";
import { type HoursPoints, hoursPointsOf, quantile } from "./hours.js";
import { isPositive } from "./household.js";
import type { DraftModel } from "./options.js";
import { type Plan, participationTerms, type WorkerPlan, wageTerms } from "./plan.js";
import { TAX_FILE } from "./taxes.js";
import { type DraftTerm, independentIn } from "./terms.js";

export interface SpecBody {
  readonly value: Readonly<Record<string, unknown>>;
  readonly comments: readonly Comment[];
  /** What this version gives up, for want of a sound estimate with it. */
  readonly simplified?: string;
}

const formulas = (terms: readonly DraftTerm[]): string[] | undefined =>
  terms.length > 0 ? terms.map(({ formula }) => formula) : undefined;

const tasteTerms = ({ rows, household }: Plan): DraftTerm[] => independentIn(rows, household.tasteCovariates);

const workedHours = ({ rows }: Plan, { hours }: WorkerPlan): Float64Array =>
  gather(hours.values, rows).filter(isPositive);

const unpaidWorkers = ({ household }: Plan, { hours, wage }: WorkerPlan): number =>
  household.rows.filter((row) => hours.values[row] > 0 && !isPositive(wage.values[row])).length;

/** The workers, with the keys that the model adds for each who chooses; other income; and the tax. */
function budgetOf(plan: Plan, ownKeys: (worker: WorkerPlan, k: number) => object): SpecBody {
  const { nonlaborIncome, period } = plan.household;
  const entries = plan.workers.map((worker, k) => {
    const { name, hours, wage, equation, fixed } = worker;
    const imputation = equation && {
      covariates: formulas(equation.covariates),
      selection_covariates: equation.selection && formulas(equation.selection),
      for: equation.selection && (plan.model === "hausman" ? "everyone" : "non-workers"),
      fill_missing: unpaidWorkers(plan, worker) > 0 || undefined,
    };
    return [
      name,
      {
        hours: hours.formula,
        wage: wage.formula,
        impute_wage: imputation,
        ...(fixed ? { fixed } : ownKeys(worker, k)),
      },
    ];
  });
  const comments = plan.workers.flatMap((worker): Comment[] => [
    [
      ["workers", worker.name, "hours"],
      `Taken for hours a ${period.name}: the median among workers is ${figure(quantile(workedHours(plan, worker), 0.5))}.`,
    ],
    [["workers", worker.name, "wage"], "Gross pay for one hour."],
    [
      ["workers", worker.name, "impute_wage"],
      "Those who do not work have no wage.",
      worker.equation?.selection
        ? "It is predicted by an equation for the log wage, corrected for who works (Heckman)."
        : "An equation for the log wage is estimated jointly with the choice of hours.",
      plan.model === "job-choice" &&
        worker.equation?.selection &&
        "CHECK: the joint likelihood is sounder, but slow for a first run on so many households. For results to report, remove selection_covariates and for.",
    ],
    [
      ["workers", worker.name, "impute_wage", "for"],
      "non-workers, or everyone, which replaces reported wages too, since they often share the errors in hours. Try both: the response to wages can differ greatly.",
    ],
    [
      ["workers", worker.name, "impute_wage", "fill_missing"],
      `Keeps the ${count(unpaidWorkers(plan, worker), "worker")} with no wage above zero.`,
    ],
    [
      ["workers", worker.name, "fixed"],
      "In this model one worker chooses. This one keeps the observed hours, and is taxed.",
    ],
  ]);
  return {
    value: {
      workers: Object.fromEntries(entries),
      nonlabor_income: nonlaborIncome?.formula ?? 0,
      tax_system: TAX_FILE,
    },
    comments: [
      ...comments,
      [
        ["nonlabor_income"],
        `Income a ${period.name} before tax, apart from the earnings above.`,
        !nonlaborIncome &&
          "CHECK: none was given, so households are taken to live on those earnings and benefits alone.",
      ],
      [["tax_system"], "STYLIZED until you write the real rules into it."],
    ],
  };
}

function joined(first: SpecBody, second: SpecBody): SpecBody {
  return { ...second, value: { ...first.value, ...second.value }, comments: [...first.comments, ...second.comments] };
}

const [CONSUMPTION_POWER, LEISURE_POWER] = [0.5, -2];

function jobChoiceVersion(
  plan: Plan,
  grids: readonly HoursPoints[],
  freePowers: "all" | "leisure" | "none",
  withPeaks: boolean,
): SpecBody {
  const { workers, household } = plan;
  const budget = budgetOf(plan, ({ name }, k) => {
    const { points, peak } = grids[k];
    const peaks = withPeaks && peak ? { [`${name}_peak`]: [peak, peak + household.period.step / 10] } : undefined;
    return { offers: { points, peaks } };
  });
  const shifters = formulas(tasteTerms(plan));
  const works = workers.filter((_, k) => grids[k].points[0] === 0).map(({ name }) => `${name}.hours > 0`);
  const leisurePower = (): object => (freePowers === "none" ? { fixed: LEISURE_POWER } : { upper: 1 });
  const held = freePowers === "none" ? "The powers are" : "The power of consumption is";
  const simplified =
    freePowers === "all"
      ? undefined
      : `${held} held fixed${withPeaks ? "" : ", and the offers have no peak"}, because these data cannot support a freer model.`;
  return joined(budget, {
    simplified,
    value: {
      utility: {
        form: "box-cox",
        shifters: shifters && Object.fromEntries(workers.map(({ name }) => [name, shifters])),
        terms: works.length > 0 ? works : undefined,
      },
      parameters: {
        consumption_power: freePowers === "all" ? { upper: 1 } : { fixed: CONSUMPTION_POWER },
        ...Object.fromEntries(workers.map(({ name }) => [`${name}_leisure_power`, leisurePower()])),
        time_endowment: { fixed: household.period.length },
      },
    },
    comments: [
      ...workers.flatMap(({ name }, k): Comment[] => [
        [
          ["workers", name, "offers", "points"],
          "The hours to choose from. Observed hours go to the nearest",
          grids[k].roundedToZero > 0 ? `point, which is 0 for ${count(grids[k].roundedToZero, "worker")}.` : "point.",
        ],
        [["workers", name, "offers", "peaks"], "Hours heap here, so more such jobs are taken to be on offer."],
      ]),
      [["utility", "shifters"], "What shifts the taste for leisure."],
      [["utility", "terms"], "The cost of working at all, or the scarcity of jobs."],
      [["parameters"], "A power of at most 1 keeps utility concave.", simplified],
    ],
  });
}

function jobChoice(plan: Plan): SpecBody[] {
  const grids = plan.workers.map((worker) =>
    hoursPointsOf(
      workedHours(plan, worker),
      plan.household.period,
      plan.rows.some((row) => worker.hours.values[row] === 0),
    ),
  );
  // The taste for leisure, its power, working at all and a peak each take up one difference between points.
  const identifiesPowers = grids.every(
    ({ points, peak }) => points.length > 2 + Number(points[0] === 0) + Number(peak !== undefined),
  );
  const freePowers = identifiesPowers ? (["all", "leisure", "none"] as const) : (["none"] as const);
  const versions = freePowers.map((free) => jobChoiceVersion(plan, grids, free, true));
  return grids.some(({ peak }) => peak) ? [...versions, jobChoiceVersion(plan, grids, "none", false)] : versions;
}

function hausman(plan: Plan): SpecBody[] {
  const { step, length } = plan.household.period;
  const most = Math.min(length, step * Math.ceil(quantile(workedHours(plan, plan.workers[0]), 1) / step));
  const simplified =
    "The income coefficient is taken to be exponential, because these data cannot support a freer model.";
  const free = joined(
    budgetOf(plan, () => ({ max_hours: most })),
    {
      value: { covariates: formulas(tasteTerms(plan)) },
      comments: [[["covariates"], "What shifts desired hours, beside the net wage and virtual income."]],
    },
  );
  const held = { parameters: { beta_precision: { fixed: 0 } } };
  return [free, joined(free, { value: held, comments: [[["parameters"], simplified]], simplified })];
}

function requireWageTerms(plan: Plan): DraftTerm[] {
  const terms = wageTerms(plan.workers[0], plan.rows);
  if (terms.length > 0) return terms;
  throw new InputError(
    `The ${plan.model} model explains the wage. Name schooling, experience or the like with --wage-covariates.`,
  );
}

function dagsvik(plan: Plan): SpecBody[] {
  const budget = budgetOf(plan, () => ({ max_hours: plan.household.period.length }));
  const value = { wage_covariates: formulas(requireWageTerms(plan)), taste_covariates: formulas(tasteTerms(plan)) };
  const comments: Comment[] = [
    [["wage_covariates"], "What explains the log wage. At least one must stay out of taste_covariates."],
    [["taste_covariates"], "What shifts the taste for leisure."],
  ];
  return [joined(budget, { value, comments })];
}

function tobit({ household, workers: [worker], rows }: Plan): SpecBody[] {
  return [
    {
      value: { outcome: worker.hours.formula, covariates: formulas(participationTerms(household, worker, rows)) ?? [] },
      comments: [
        [["covariates"], "A reduced form: the wage, which non-workers lack, enters through what explains it."],
      ],
    },
  ];
}

function heckman(plan: Plan): SpecBody[] {
  const [worker] = plan.workers;
  const selection = {
    when: `${worker.hours.operand} > 0`,
    covariates: formulas(participationTerms(plan.household, worker, plan.rows)),
  };
  return [
    {
      value: { outcome: `log(${worker.wage.formula})`, covariates: formulas(requireWageTerms(plan)), selection },
      comments: [[["selection"], "Who works. At least one of its covariates should stay out of the wage equation."]],
    },
  ];
}

export const SPEC_BODIES: Readonly<Record<DraftModel, (plan: Plan) => SpecBody[]>> = {
  "job-choice": jobChoice,
  hausman,
  dagsvik,
  tobit,
  heckman,
};
