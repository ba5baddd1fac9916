// The segments of a drafted population study, and each one's model.
import type { Comment } from "../commented.js";
import type { SpecBody } from "../models.js";

type Role = "head" | "partner";

export interface SegmentKind {
  readonly name: string;
  readonly where: string;
  readonly choosers: readonly Role[];
  readonly meaning: string;
}

export const SEGMENT_KINDS: readonly SegmentKind[] = [
  {
    name: "couples",
    where: "couple and head_chooses and partner_chooses",
    choosers: ["head", "partner"],
    meaning: "Couples who both choose their hours.",
  },
  {
    name: "heads_only",
    where: "couple and head_chooses and not partner_chooses",
    choosers: ["head"],
    meaning: "Couples in which only the head chooses.",
  },
  {
    name: "partners_only",
    where: "couple and partner_chooses and not head_chooses",
    choosers: ["partner"],
    meaning: "Couples in which only the partner chooses.",
  },
  {
    name: "single_women",
    where: "not couple and head_chooses and head_woman",
    choosers: ["head"],
    meaning: "Women without a partner, with or without children.",
  },
  {
    name: "single_men",
    where: "not couple and head_chooses and not head_woman",
    choosers: ["head"],
    meaning: "Men without a partner, with or without children.",
  },
];

export interface PlannedSegment extends SegmentKind {
  /** Without the children in tastes, and with schooling alone in wages. */
  readonly isPlain: boolean;
}

/** The spec's keys that hold for all segments. */
export const SHARED_KEYS = {
  variables: {
    couple: "not missing(partner_age)",
    children: "count(dependents)",
    under_6: "count(dependents, each.age < 6)",
  },
  nonlabor_income: "sum(members, each.other_income)",
  household_size: "count(members)",
  equivalence_scale: "sqrt(count(members))",
} as const;

const POINTS = [0, 520, 1040, 1560, 2080, 2600, 3120];

function fixedWorker(role: Role, mayBeAbsent = false): object {
  const [hours, earnings] = ["hours", "pay"].map((name) =>
    mayBeAbsent ? `if(couple, ${role}_${name}, 0)` : `${role}_${name}`,
  );
  return { hours, earnings, fixed: true };
}

function choosingWorker(role: Role, isPlain: boolean, isJoint: boolean): object {
  const covariates = [`${role}_college`, ...(isPlain ? [] : [`${role}_age / 10`, `(${role}_age / 10)^2`])];
  return {
    hours: `${role}_hours`,
    wage: `${role}_wage`,
    impute_wage: isJoint ? { covariates } : { covariates, method: "least-squares" },
    offers: { points: POINTS },
  };
}

function segmentOf({ where, choosers, isPlain }: PlannedSegment, isJoint: boolean): object {
  const roles: readonly Role[] = where.startsWith("couple") ? ["head", "partner"] : ["head"];
  const workers = roles.map((role) => [
    role,
    choosers.includes(role) ? choosingWorker(role, isPlain, isJoint) : fixedWorker(role),
  ]);
  const shifters = isPlain ? [] : ["under_6", "children"];
  const terms = choosers.map((role) => {
    const taste = [`${role}_leisure`, ...shifters.map((name) => `${role}_${name} * ${name}`)].join(" + ");
    return `${isPlain ? taste : `(${taste})`} * boxcox(1 - ${role}.hours / 8760, -4)\n+ ${role}_works * (${role}.hours > 0) + ${role}_full_time * (${role}.hours == 2080)`;
  });
  const starts = choosers.flatMap((role) =>
    ["leisure", ...shifters, "works", "full_time"].map((name) => [`${role}_${name}`, Number(name === "leisure")]),
  );
  return {
    where,
    workers: Object.fromEntries(workers),
    utility: ["income * log(consumption)", ...terms].join("\n+ "),
    parameters: { income: 1, ...Object.fromEntries(starts) },
  };
}

/** The model's keys. With `isJoint`, non-workers' wages are estimated together with the choice of hours. */
export function segmentsBody(planned: readonly PlannedSegment[], isJoint: boolean): SpecBody {
  const segments = {
    ...Object.fromEntries(planned.map((own) => [own.name, segmentOf(own, isJoint)])),
    others: { workers: { head: fixedWorker("head"), partner: fixedWorker("partner", true) } },
  };
  const model = planned.length > 0 && { model: "job-choice", starts: 1, wage_errors: isJoint ? undefined : "ignore" };
  const first = ["segments", planned[0]?.name];
  const comments: Comment[] = [
    [["segments"], "A tax unit belongs to the first segment whose where holds. Each segment is estimated alone."],
    ...planned.map(({ name, meaning }): Comment => [["segments", name], meaning]),
    [["segments", "others"], "Everyone else keeps the observed job, and is taxed and counted."],
    [
      [...first, "workers", planned[0]?.choosers[0], "impute_wage"],
      "What explains the log wage, which is not seen for those who do not work.",
      isJoint && "It is estimated jointly with the choice of hours.",
    ],
    [[...first, "utility"], "Income, leisure, a cost of working at all, and the heap of jobs at full time."],
  ];
  return { value: { ...model, segments }, comments };
}
