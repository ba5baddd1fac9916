// A made-up household's budget line before and after a reform. The taxes are bound to a survey of that one household.
import type { Budget } from "../budget/budget.js";
import { lineOf } from "../budget/line.js";
import { budgetUnder } from "../budget/scenario.js";
import type { Column } from "../formats/table.js";
import { ALTERNATIVE, constant, HOUSEHOLD, input } from "../formula/graph.js";
import { InputError } from "../input/errors.js";
import { suggest } from "../input/phrases.js";
import { lazy } from "../numerics/memoize.js";
import { forWorkers } from "../simulation/pass/policy.js";
import { sampledBudgets } from "../simulation/reform/checks.js";
import type { Simulator } from "../simulation/simulator.js";
import { maxHoursIn } from "../specs/budgets.js";
import { namesOn, type Study, wordsIn } from "../specs/study.js";
import { isColumn } from "../survey/columns.js";
import type { Members } from "../survey/persons/members.js";
import type { TaxInputs } from "../tax/tax-inputs.js";
import { bindTax } from "../tax/tax-rules.js";
import { NO_TAX, scenarioFormulas, type TaxSystem } from "../tax/tax-system.js";
import type { ExampleHousehold, HouseholdEntries, HouseholdField, LinePiece } from "./protocol.js";
import { type TypicalHousehold, type TypicalValue, typicalHousehold } from "./typical-values.js";

const NAME = "the example household";
const MOST_PERSONS = 12;

/** Gives the user's entry for a field, or else the typical value, and keeps a list of the fields asked for. */
interface Form {
  readonly fields: readonly (HouseholdField & { readonly column?: string })[];
  value(key: string, label: string, typical: TypicalValue, column?: string): number;
}

function formFor({ values }: HouseholdEntries): Form {
  const fields: Form["fields"][number][] = [];
  return {
    fields,
    value(key, label, typical, column): number {
      const entered = Object.hasOwn(values, key) ? values[key] : typical.value;
      const isOffered = typical.choices?.some(([, code]) => code === entered) ?? true;
      const value = isOffered ? entered : typical.value;
      fields.push({ key, label, ...typical, value, column });
      return value ?? Number.NaN;
    },
  };
}

function withCells(column: Column, values: readonly number[]): Column {
  return column.kind === "number"
    ? { ...column, values: Float64Array.from(values) }
    : { ...column, codes: Int32Array.from(values, (code) => (Number.isNaN(code) ? -1 : code)) };
}

function madeUpMembers(members: Members, persons: NonNullable<TypicalHousehold["persons"]>, form: Form): Members {
  const people = (["adult", "dependent"] as const).flatMap((kind) => {
    const least = kind === "adult" ? 1 : 0;
    const count = form.value(`${kind}s`, `Number of ${kind}s`, { value: Math.max(least, persons[kind].count) });
    if (!Number.isInteger(count) || count < least || count > MOST_PERSONS)
      throw new InputError(`Give a whole number of ${kind}s, from ${least} to ${MOST_PERSONS}.`);
    return Array.from({ length: count }, (_, n) => ({ kind, name: `${kind} ${n + 1}` }));
  });
  const everyone = Int32Array.from(people.keys());
  return {
    ...members,
    columns: members.columns.map((column) =>
      withCells(
        column,
        people.map(({ kind, name }) =>
          form.value(`${name}.${column.name}`, `${column.name}, ${name}`, persons[kind].of(column), column.name),
        ),
      ),
    ),
    units: 1,
    unitOf: new Int32Array(people.length),
    heads: Int32Array.of(0),
    everyone,
    dependents: everyone.filter((person) => people[person].kind === "dependent"),
    sums: new Map(),
  };
}

/** Under no tax. Only `moving` chooses hours. */
function madeUpBudget(study: Study, typical: TypicalHousehold, moving: string, form: Form): Budget {
  const workers = typical.workers.map(({ name, wage, hours }) => {
    const fixed = name !== moving;
    const wages = Float64Array.of(form.value(`${name}.wage`, `Wage, ${name}`, { value: wage }));
    return {
      name,
      fixed,
      wages,
      hours: Float64Array.of(fixed ? form.value(`${name}.hours`, `Hours, ${name}`, { value: hours }) : 0),
    };
  });
  const income = form.value("nonlabor_income", "Non-labor income", { value: typical.nonlaborIncome });
  const { survey } = study;
  const members = survey.members && typical.persons && madeUpMembers(survey.members, typical.persons, form);
  const columns = survey.columns.map((column) =>
    withCells(column, [form.value(`column.${column.name}`, column.name, typical.of(column), column.name)]),
  );
  if (
    !workers.every(({ wages, hours, fixed }) => hours[0] >= 0 && (fixed ? wages[0] >= 0 : wages[0] > 0)) ||
    Number.isNaN(income)
  )
    throw new InputError(
      `Give "${moving}" a wage above zero, any other worker a wage and hours, and an amount of non-labor income.`,
    );

  const workerInputs = workers.map(({ name, fixed }) => {
    const level = fixed ? HOUSEHOLD : ALTERNATIVE;
    return { name, fixed, hours: input(`${name}.hours`, level), earnings: input(`${name}.earnings`, level) };
  });
  const names = namesOn(study, { ...survey, name: NAME, columns, members }, () => true);
  const inputs: TaxInputs = {
    workers: workerInputs,
    nonlaborIncome: input("nonlabor_income", HOUSEHOLD),
    surveyedIncome: constant(income),
    scope: names.with(workerInputs.map(({ hours }) => [hours.name, hours])),
  };
  const sample = { name: NAME, households: 1, rows: Int32Array.of(0), weights: Float64Array.of(1) };
  return { sample, inputs, workers, nonlaborIncome: Float64Array.of(income), tax: bindTax(NO_TAX, inputs) };
}

/** The columns of households and of persons that a system reads. A sum over members is named after those in it. */
function columnsRead(system: TaxSystem, { inputs }: Budget): string[] {
  const named = bindTax(system, inputs)
    .inputs.filter(isColumn)
    .flatMap(({ name, isComputed }) => (isComputed ? name.replace(/ of \w+$/, "").split(" or ") : [name]));
  return [...named, ...wordsIn(scenarioFormulas(system).map(({ value }) => value))];
}

function piecesOf(budget: Budget, maxHours: number): { pieces: LinePiece[]; warnings: readonly string[] } {
  const { segments, warnings } = lineOf(budget, 0, { maxHours });
  const pieces = segments.flatMap(
    ({ from_hours, to_hours, from_consumption, to_consumption, marginal_rate }): LinePiece[] =>
      marginal_rate === null
        ? []
        : [{ hours: [from_hours, to_hours], income: [from_consumption, to_consumption], rate: marginal_rate }],
  );
  return { pieces, warnings };
}

/** Gives the function that draws the example household under a reform. */
export function exampleHouseholds(
  simulator: Simulator,
): (reform: TaxSystem, entries: HouseholdEntries) => ExampleHousehold {
  const { fitted, baselineSystem, choosersBySegment, prices } = simulator;
  const typicals = fitted.segments.map(({ study }, s) =>
    lazy(() => typicalHousehold(study, sampledBudgets(simulator, fitted.study.tax)[s])),
  );
  const segments = fitted.segments.flatMap(({ name }) => name ?? []);

  return (reform, entries) => {
    const s = entries.segment === undefined ? 0 : segments.indexOf(entries.segment);
    if (s < 0)
      throw new InputError(`No segment is named "${entries.segment}". ${suggest(String(entries.segment), segments)}`);
    const [{ study, name: segment }, typical] = [fitted.segments[s], typicals[s]()];
    const workers = typical.workers.map(({ name }) => name);
    const worker =
      [entries.worker, ...choosersBySegment[s]].find((name) => name && workers.includes(name)) ?? workers[0];
    const about = { segments, segment, workers, worker };
    const systems = [baselineSystem, reform];
    if (systems.some(({ calculator }) => calculator)) {
      const why =
        "An outside calculator knows only the survey's own households, so there is no line for a made-up one.";
      return { ...about, fields: [], lines: null, notes: [why] };
    }

    const form = formFor(entries);
    const usual =
      maxHoursIn(study, worker) || Number((1.5 * typical.workers[workers.indexOf(worker)].hoursInWork).toPrecision(1));
    const read = new Set<string>();
    const fields = (): HouseholdField[] =>
      form.fields
        .filter(({ column }) => column === undefined || read.has(column))
        .map(({ column: _, ...field }) => field);
    try {
      const maxHours = form.value("max_hours", "Hours up to", { value: usual });
      const untaxed = madeUpBudget(study, typical, worker, form);
      for (const name of systems.flatMap((system) => columnsRead(system, untaxed))) read.add(name);
      if (!(maxHours > 0)) throw new InputError("Give the hours at which the line ends, above zero.");
      const [before, after] = systems.map((system) =>
        piecesOf(budgetUnder(untaxed, forWorkers(system, untaxed.workers)), maxHours),
      );
      const isUprated = prices !== 1 || reform.uprating !== undefined;
      const notes = [...(isUprated ? ["Money is in the survey's prices."] : []), ...before.warnings, ...after.warnings];
      return {
        ...about,
        fields: fields(),
        lines: { before: before.pieces, after: after.pieces },
        notes: [...new Set(notes)],
      };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { ...about, fields: fields(), lines: null, notes: error.faults };
    }
  };
}
