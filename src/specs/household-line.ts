// What one household's budget line is drawn from: its segment, its place in the sample, and the worker whose hours move.
import { type Budget, choosers } from "../budget/budget.js";
import { InputError } from "../input/errors.js";
import { count, suggest } from "../input/phrases.js";
import { bindWorkforce, type LaborSpec } from "../models/workers.js";
import { valuesIn } from "../survey/sample.js";
import { describeCounts } from "../survey/selection.js";
import { maxHoursIn } from "./budgets.js";
import type { BoundSegments } from "./segment-studies.js";
import { mapSegments } from "./segments.js";
import { type Study, selectStudy } from "./study.js";

/** The study of the segment that holds a row, counted from 1, and the row's position in its sample. */
export function studyOfRow({ survey, segments }: BoundSegments, row: number): { study: Study; position: number } {
  const rows = survey.table.numRows;
  if (row > rows) throw new InputError(`${survey.name} has only ${count(rows, "row")}. Give a row from 1 to ${rows}.`);
  const bound = segments.find(
    ({ selection: { segment } }) => !segment || valuesIn(Int32Array.of(row - 1), [segment.value])[0][0] !== 0,
  );
  const [study] = mapSegments([bound ?? segments[0]], selectStudy);
  const { sample, counts } = study;
  const position = sample.rows.indexOf(row - 1);
  if (position >= 0) return { study, position };
  const nearest = 1 + (sample.rows.find((used) => used >= row) ?? sample.rows[sample.rows.length - 1]);
  const why = bound ? describeCounts(counts) : "No segment takes it.";
  throw new InputError(
    `Row ${row} of ${survey.name} is not in the sample. ${why} Give one that is, such as ${nearest}.`,
  );
}

export interface MovingWorker {
  readonly baseline: Budget;
  /** The position among the workers who choose. */
  readonly chooser: number;
  readonly maxHours: number;
}

/** Where nobody chooses, the line is that of one worker if they did: at the observed wage, up to the longest hours seen. */
function asIfChoosing(study: Study, budget: Budget, name: string): MovingWorker {
  const { value, place } = study.spec;
  const spec = value as typeof value & LaborSpec;
  const moving = { hours: spec.workers[name].hours, wage: 1 };
  const rebound = bindWorkforce(
    { value: { ...spec, workers: { ...spec.workers, [name]: moving } }, place },
    study.names,
    study.tax,
    { mostChoosers: 1, needsEveryWage: false },
  ).budget(study.sample);
  const workers = budget.workers.map((own) =>
    own.name === name ? { ...own, fixed: false, earnings: undefined } : own,
  );
  const baseline = { ...rebound, workers };
  const maxHours = workers.reduce((most, { hours }) => hours.reduce((a, b) => Math.max(a, b), most), 0);
  return { baseline, chooser: 0, maxHours };
}

/** The default is the first worker who chooses. */
export function movingWorker(study: Study, baseline: Budget, name: string | undefined): MovingWorker {
  const isStatic = choosers(baseline).length === 0;
  const names = (isStatic ? baseline.workers : choosers(baseline)).map((worker) => worker.name);
  const chooser = names.indexOf(name ?? names[0]);
  if (chooser < 0) {
    const where = study.segment ? ` in the segment "${study.segment.name}"` : "";
    throw new InputError(
      baseline.workers.some((worker) => worker.name === name)
        ? `"${name}" is fixed${where}, and has no budget line to choose on. Name ${names.join(" or ")}, or make "${name}" the one who chooses.`
        : `No worker is named "${name}"${where}. ${suggest(String(name), names)}`,
    );
  }
  if (isStatic) return asIfChoosing(study, baseline, names[chooser]);
  return { baseline, chooser, maxHours: maxHoursIn(study, names[chooser]) };
}
