// Resolves a person layout on a survey: its columns, its pointers, and which person each worker is.
import type { Column } from "../formats/table.js";
import { select } from "../formula/algebra.js";
import { bindFormula, bindValue, type Labels, type Scope } from "../formula/bind.js";
import { HOUSEHOLD, type Input, input, inputsOf, type Node } from "../formula/graph.js";
import { quoteName } from "../formula/parse.js";
import { type Formula, placedEntries, withValues } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import { suggest } from "../input/phrases.js";
import { faultAt, type Place, type Placed } from "../input/place.js";
import type { LaborSpec } from "../models/workers.js";
import type { PersonFile } from "../survey/persons/person-file.js";
import { comparableIds } from "../survey/persons/pointers.js";
import { valuesIn } from "../survey/sample.js";
import { matchName, type UnitsSchema } from "../survey/schema.js";
import { COPY_IDS } from "../tax/calculators/returned-persons.js";
import { PARENT_POINTER, type PersonLayout, STANDARD_POINTERS } from "./person-layout.js";
import type { Study } from "./study.js";

/** What a layout's formulas know of the job. `nonlaborChange` is 0 for all but the first person of a copy. */
export const JOB_INPUTS: Readonly<Record<"isWorker" | "hours" | "earnings" | "nonlaborChange", Input>> = {
  isWorker: input("is a worker", HOUSEHOLD),
  hours: input("job.hours", HOUSEHOLD),
  earnings: input("job.earnings", HOUSEHOLD),
  nonlaborChange: input("job.nonlabor_change", HOUSEHOLD),
};

export interface PersonColumn {
  readonly name: string;
  readonly place: Place;
  readonly formula: Node;
  /** If the values are the codes of texts. */
  readonly texts?: Labels;
}

function bindPersonColumn(name: string, { value, place }: Placed<Formula>, scope: Scope): PersonColumn {
  const bound = bindValue(value, place, scope);
  if (bound.kind === "category") return { name, place, formula: bound.node, texts: bound.labels };
  return { name, place, formula: bindFormula(value, place, scope) };
}

export function columnWithValues({ name, texts }: PersonColumn, values: Float64Array): Column {
  if (!texts) return { kind: "number", name, values };
  const codes = Int32Array.from(values, (code) => (Number.isNaN(code) ? -1 : code));
  return { kind: "text", name, codes, texts: texts.map(([text]) => text) };
}

export interface Pointers {
  readonly place: Place;
  /** By row of the person file, as numbers that can be compared. */
  readonly ids: Float64Array;
  readonly pointers: readonly { readonly name: string; readonly targets: Float64Array }[];
}

/** A pointer is the layout's, else the file's column of that name, else the partner or next parent of `units`. */
export function bindPointers(
  { value: layout, place }: Placed<PersonLayout>,
  { persons }: PersonFile,
  scope: Scope,
  units?: UnitsSchema,
): Pointers {
  const inFile = (name: string): string | undefined => matchName(name, persons.names);
  const given = layout.pointers ?? {};
  const taken = [...Object.values(given), ...STANDARD_POINTERS].map((name) => String(name).toLowerCase());
  const parents = [units?.parents ?? []].flat().filter((name) => !taken.includes(name.toLowerCase()));
  const names = new Set([
    ...STANDARD_POINTERS,
    ...(inFile(PARENT_POINTER) ? [PARENT_POINTER] : []),
    ...Object.keys(given),
  ]);
  const sources = [...names].map((name): [string, Formula] => {
    if (given[name] !== undefined) return [name, given[name]];
    const column = inFile(name) ?? (name === "idpartner" ? units?.partner : parents.shift());
    if (column !== undefined) return [name, quoteName(column)];
    if (units) return [name, 0];
    throw faultAt(
      place.at("pointers"),
      `Nothing says who is a person's partner, mother and father. Under "pointers", give ${name} the column that holds that relative's id, or 0 for nobody.`,
    );
  });
  const idColumn = units?.person_id ?? inFile(COPY_IDS.person);
  const id = layout.person_id ?? (idColumn && quoteName(idColumn));
  if (id === undefined)
    throw faultAt(place.at("person_id"), 'Add "person_id": the column that identifies a person within the household.');
  const everyone = new Int32Array(persons.rows).map((_, row) => row);
  const columns = mapAll([[COPY_IDS.person, id] as const, ...sources], ([name, value], k) => {
    const column = bindPersonColumn(
      name,
      { value, place: k ? place.at("pointers", name) : place.at("person_id") },
      scope,
    );
    return columnWithValues(column, valuesIn(everyone, [column.formula])[0]);
  });
  const [ids, ...targets] = comparableIds(columns);
  return { place, ids, pointers: sources.map(([name], k) => ({ name, targets: targets[k] })) };
}

/** The columns after the ids, which are named `idNames`. */
export function bindPersonColumns(
  { value: layout, place }: Placed<PersonLayout>,
  { columnNames }: PersonFile,
  personScope: Scope,
  idNames: readonly string[],
): PersonColumn[] {
  const { isWorker, hours, earnings, nonlaborChange } = JOB_INPUTS;
  const scopeWith = (inputs: readonly Input[]): Scope =>
    withValues(
      personScope,
      inputs.map((node) => [node.name, node]),
    );
  const [forAll, forWorkers] = [scopeWith([nonlaborChange]), scopeWith([hours, earnings, nonlaborChange])];
  const isId = (name: string): boolean => idNames.includes(name.toLowerCase());
  const own = new Map(placedEntries(layout.columns ?? {}, place.at("columns")));
  const ofWorkers = new Map(placedEntries(layout.workers, place.at("workers")));
  const written = [...own.keys(), ...ofWorkers.keys()];
  const kept = (layout.keep === "all" ? columnNames : (layout.keep ?? [])).filter((name) => !isId(name));

  const columns = mapAll(
    [...new Set([...kept.map((name) => matchName(name, written) ?? name), ...written])],
    (name) => {
      const [usual, working] = [own.get(name), ofWorkers.get(name)];
      const at = (usual ?? working)?.place ?? place.at("keep");
      if (isId(name))
        throw faultAt(at, `"${name}" is an id, which each copy of a household gets anew. Remove it here.`);
      if (!usual && working && !personScope.find(name, at))
        throw faultAt(
          at,
          `The persons have no column "${name}", so those who are no workers need a value. Give it under "columns".`,
        );
      const formula = usual ?? { value: quoteName(name), place: at };
      if (!working) return bindPersonColumn(name, formula, forAll);
      const otherwise = bindFormula(formula.value, formula.place, forAll);
      return {
        name,
        place: at,
        formula: select(isWorker, bindFormula(working.value, working.place, forWorkers), otherwise),
      };
    },
  );
  if (inputsOf(...columns.map(({ formula }) => formula)).includes(earnings)) return columns;
  throw faultAt(place.at("workers"), 'No column holds the job\'s earnings. Add one, such as "yem: job.earnings / 12".');
}

/** For each of a study's workers, their person in each row of the survey. It is the role whose columns give their hours. */
export function personsOfWorkers(
  { value: layout, place }: Placed<PersonLayout>,
  { roles }: PersonFile,
  { spec, names }: Study,
): Int32Array[] {
  const roleNames = roles.map(([role]) => role);
  const taken = new Map<string, string>();
  return mapAll(Object.entries((spec.value as unknown as LaborSpec).workers), ([name, { hours }]) => {
    const columns = inputsOf(bindFormula(hours, spec.place.at("workers", name, "hours"), names.data));
    const used = roleNames.filter(
      (role) => role === "" || columns.some((column) => column.name.startsWith(`${role}_`)),
    );
    const role = layout.roles?.[name] ?? (used.length === 1 ? used[0] : name);
    const at = place.at("roles", name);
    if (!roleNames.includes(role))
      throw faultAt(
        at,
        `Say which person the worker "${name}" is, as "roles: { ${name}: ROLE }". ${suggest(role, roleNames)}`,
      );
    if (taken.has(role))
      throw faultAt(
        at,
        `The workers "${taken.get(role)}" and "${name}" would be one person. Give each their own under "roles".`,
      );
    taken.set(role, name);
    return roles[roleNames.indexOf(role)][1];
  });
}
