// A data frame's column is a vector whose attributes say what it means: a factor, a date, or haven's labelled values.
import { type CellType, ColumnBuilder } from "../binary/column-builder.js";
import { SECONDS_PER_DAY } from "../binary/dates.js";
import { isVector, type RObject, type RVector } from "./objects.js";
import { decodedTexts, fillNumbers, holdsText, numbersIn, type RFile, visitTexts } from "./vectors.js";

export interface RColumn {
  readonly builder: ColumnBuilder;
  /** How many cells held a value that haven keeps as SPSS's user-defined missing value. */
  readonly declaredMissing: number;
  readonly hasLabelledText: boolean;
}

function cellTypeOf(vector: RVector, classes: readonly string[]): CellType {
  if (holdsText(vector) || classes.includes("factor")) return "text";
  if (classes.includes("Date")) return { kind: "date", unitsPerDay: 1, epochDay: 0 };
  const kind = classes.includes("POSIXct") ? "datetime" : classes.includes("hms") ? "time" : undefined;
  return kind ? { kind, unitsPerDay: SECONDS_PER_DAY, epochDay: 0 } : "number";
}

/** Replaces the codes 1, 2, ... by the cells of their levels. A level that no row has is dropped. */
function recodeFactor({ file }: RFile, builder: ColumnBuilder, levels: readonly string[]): void {
  const { values } = builder;
  const cells = new Float64Array(levels.length + 1).fill(-1);
  for (let row = 0; row < values.length; row++) {
    const code = values[row];
    if (Number.isNaN(code)) continue;
    if (levels[code - 1] === undefined) throw file.damaged(`the factor "${builder.name}" has a value without a level`);
    if (cells[code] === -1) cells[code] = builder.text(levels[code - 1]);
    values[row] = cells[code];
  }
}

export function readRColumn(source: RFile, name: string, vector: RVector, frameLabel?: string): RColumn {
  const attribute = (key: string): RObject | undefined => vector.attributes?.get(key);
  const classes = decodedTexts(source, attribute("class"));
  const cellType = cellTypeOf(vector, classes);
  const builder = new ColumnBuilder(
    source.file,
    name,
    cellType,
    decodedTexts(source, attribute("label"))[0] ?? frameLabel,
  );
  builder.reserve(vector.length);
  const { values } = builder;
  const labels = attribute("labels") ?? attribute("value.labels");
  let declaredMissing = 0;

  if (holdsText(vector)) {
    const missing = new Set(decodedTexts(source, attribute("na_values")));
    visitTexts(source, vector, (row, text) => {
      const isDeclared = text !== "" && missing.has(text);
      if (isDeclared) declaredMissing++;
      values[row] = builder.text(isDeclared ? "" : text);
    });
    return { builder, declaredMissing, hasLabelledText: labels !== undefined };
  }

  fillNumbers(source, vector, values, classes.includes("integer64") ? builder : undefined);
  if (cellType === "text") recodeFactor(source, builder, decodedTexts(source, attribute("levels")));
  if (cellType !== "number") return { builder, declaredMissing, hasLabelledText: false };

  const missing = new Set(numbersIn(source, attribute("na_values")));
  const [low = 1, high = 0] = numbersIn(source, attribute("na_range"));
  const isDeclared = (value: number): boolean => missing.has(value) || (value >= low && value <= high);
  for (let row = 0; row < (missing.size > 0 || low <= high ? values.length : 0); row++) {
    if (Number.isNaN(values[row]) || !isDeclared(values[row])) continue;
    values[row] = Number.NaN;
    declaredMissing++;
  }
  const words = isVector(labels) ? decodedTexts(source, labels.attributes?.get("names")) : [];
  builder.valueLabels = numbersIn(source, labels).flatMap((code, i) =>
    words[i] && Number.isFinite(code) && !isDeclared(code) ? [[words[i], code] as const] : [],
  );
  return { builder, declaredMissing, hasLabelledText: false };
}
