// The economy after a surprise. Time is in lives, from the surprise; a cohort is known by its date of birth.
import { gaussLegendre } from "../../numerics/quadrature.js";
import {
  consumptionOver,
  desiredHours,
  leastHours,
  type RogersonWalleniusParameters,
  type Spell,
  workOverSpell,
  YEARS_IN_A_LIFE,
} from "./life.js";

export interface TaxStep {
  readonly tax: number;
  readonly years?: number;
}

export interface TransitionSetup {
  readonly model: RogersonWalleniusParameters;
  /** Consumption and the tax rate in the steady state before the surprise. */
  readonly consumption: number;
  readonly tax: number;
  readonly reform: readonly TaxStep[];
  /** The ages that are counted. */
  readonly ages: readonly [from: number, to: number];
}

export interface TransitionPoint {
  readonly year: number;
  readonly tax: number;
  readonly employment: number;
  /** A person, at work or not. */
  readonly hours: number;
}

export interface TransitionPeriod {
  readonly from: number;
  readonly to: number;
  /** Means over the period. */
  readonly employment: number;
  readonly hours: number;
  /** Among those of the counted ages at the period's start: the share who work at any time in it, and the most hours. */
  readonly any_work: number;
  readonly max_hours: number;
}

export interface Transition {
  /** At a change of tax, the moment just after it. */
  at(year: number): TransitionPoint;
  over(from: number, to: number): TransitionPeriod;
}

/** Consumption is solved for this many cohorts a life, and interpolated between them. */
const COHORTS = 6000;
const AGE_CELLS = 1000;
const FINER_CELLS = 16;

/** The years at which each step of a reform begins. They are rounded so that 0.1 + 0.2 is the year 0.3. */
export function stepStartYears(reform: readonly TaxStep[]): number[] {
  const starts = [0];
  for (const { years = 0 } of reform.slice(0, -1))
    starts.push(Number((starts[starts.length - 1] + years).toPrecision(14)));
  return starts;
}

/**
 * The mean, over ages, of being at work and of hours. Desired hours are taken as linear within a small cell of ages,
 * and a cell in which work starts or stops is divided again.
 */
function meanOverAges({ model, ages }: TransitionSetup, desired: (age: number) => number): [number, number] {
  const least = leastHours(model);
  let [employment, hours] = [0, 0];
  function add(from: number, to: number, cells: number): void {
    const width = (to - from) / cells;
    let previous = desired(from);
    for (let cell = 1; cell <= cells; cell++) {
      const age = cell === cells ? to : from + cell * width;
      const next = desired(age);
      const [low, high] = [Math.min(previous, next), Math.max(previous, next)];
      previous = next;
      if (high < least) continue;
      if (low < least && cells === AGE_CELLS) {
        add(age - width, age, FINER_CELLS);
        continue;
      }
      const working = low >= least ? width : (width * (high - least)) / (high - low);
      employment += working;
      hours += working * Math.min(1, (Math.max(low, least) + high) / 2);
    }
  }
  add(ages[0], ages[1], AGE_CELLS);
  return [Math.min(1, employment / (ages[1] - ages[0])), hours / (ages[1] - ages[0])];
}

export function transitionOf(scenario: TransitionSetup): Transition {
  const { model, consumption, reform } = scenario;
  const starts = stepStartYears(reform);
  const steps = reform.length > 0 ? reform : [{ tax: scenario.tax }];
  /** In years. */
  const eras: Spell[] = [
    { from: -Infinity, to: 0, tax: scenario.tax },
    ...steps.map(({ tax }, i) => ({ from: starts[i], to: starts[i + 1] ?? Infinity, tax })),
  ];
  const erasWithin = (from: number, to: number): Spell[] =>
    eras
      .map((era) => ({ from: Math.max(era.from, from), to: Math.min(era.to, to), tax: era.tax }))
      .filter((era) => era.from < era.to);

  /** A cohort keeps the assets of its old plan, and spreads them and its new earnings over the rest of its life. */
  function replan(birth: number): number {
    const age = Math.min(Math.max(0, -birth), 1 - 1e-6);
    const assets =
      consumption * (1 - age) - workOverSpell(model, { from: age, to: 1, tax: scenario.tax }, consumption).earnings;
    const born = birth > 0 ? birth : -age;
    const spells = erasWithin(Math.max(0, born) * YEARS_IN_A_LIFE, (born + 1) * YEARS_IN_A_LIFE).map(
      ({ from, to, tax }) => ({ from: from / YEARS_IN_A_LIFE - born, to: to / YEARS_IN_A_LIFE - born, tax }),
    );
    return consumptionOver(model, spells, assets, consumption);
  }

  const solved = new Map<number, number>();
  const lastCohort = Math.ceil((starts[starts.length - 1] / YEARS_IN_A_LIFE) * COHORTS);
  function cohortConsumption(index: number): number {
    const cohort = Math.min(index, lastCohort);
    const known = solved.get(cohort) ?? replan(cohort / COHORTS);
    solved.set(cohort, known);
    return known;
  }

  /** The desired hours, during an era, of the cohort born at `birth` when it is `age` old. */
  function desired(era: Spell, birth: number, age: number): number {
    if (era.from < 0) return desiredHours(model, era.tax, consumption, age);
    const index = Math.floor(birth * COHORTS);
    const [early, late] = [cohortConsumption(index), cohortConsumption(index + 1)];
    return desiredHours(model, era.tax, early + (birth * COHORTS - index) * (late - early), age);
  }

  function at(year: number): TransitionPoint {
    const era = eras.find(({ to }) => year < to) as Spell;
    const [employment, hours] = meanOverAges(scenario, (age) => desired(era, year / YEARS_IN_A_LIFE - age, age));
    return { year, tax: era.tax, employment, hours };
  }

  function over(from: number, to: number): TransitionPeriod {
    const within = erasWithin(from, to);
    let [employment, hours, most] = [0, 0, 0];
    for (const era of within) {
      const { nodes, weights } = gaussLegendre(Math.min(96, 24 * Math.ceil(era.to - era.from)), era.from, era.to);
      for (const [i, year] of nodes.entries()) {
        const moment = at(year);
        employment += (weights[i] * moment.employment) / (to - from);
        hours += (weights[i] * moment.hours) / (to - from);
      }
    }
    // Under one tax, a cohort wants most to work at the age nearest the middle of life.
    const [anyWork] = meanOverAges(scenario, (age) => {
      const ageIn = (year: number): number => age + (year - from) / YEARS_IN_A_LIFE;
      const peaks = within
        .filter((era) => ageIn(era.from) <= 1)
        .map((era) =>
          desired(era, from / YEARS_IN_A_LIFE - age, Math.min(Math.max(0.5, ageIn(era.from)), ageIn(era.to))),
        );
      most = Math.max(most, ...peaks);
      return Math.max(...peaks);
    });
    return { from, to, employment, hours, any_work: anyWork, max_hours: anyWork > 0 ? Math.min(1, most) : 0 };
  }

  return { at, over };
}
