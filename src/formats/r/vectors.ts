// The values of the vectors that the parser has located.
import { LIMITS } from "../../input/limits.js";
import type { ColumnBuilder } from "../binary/column-builder.js";
import { type BinaryFile, viewOf } from "../binary/file.js";
import { isVector, type RObject, type RVector } from "./objects.js";
import { visitStrings } from "./strings.js";

export interface RFile {
  readonly file: BinaryFile;
  readonly decode: (bytes: Buffer, flags: number) => string;
}

const PIECE_BYTES = 2 ** 18;
const NA_INTEGER = -(2 ** 31);
/** bit64's integer64 keeps its integers in the bytes of doubles. */
const NA_INTEGER64 = -(2n ** 63n);

export const holdsText = ({ kind }: RVector): boolean => kind === "string" || kind === "deferred string";

/** Every NA of a double, haven's tagged ones too, is a NaN. With `wide`, doubles are integer64 and become its cells. */
export function fillNumbers({ file }: RFile, vector: RVector, values: Float64Array, wide?: ColumnBuilder): void {
  if (vector.kind === "sequence") for (let i = 0; i < values.length; i++) values[i] = vector.first + i * vector.step;
  if (!("start" in vector) || vector.kind === "string") return;
  const { littleEndian } = file;
  const width = vector.kind === "double" ? 8 : 4;
  let row = 0;
  for (const piece of file.pieces(vector.start, vector.start + width * vector.length, PIECE_BYTES)) {
    const view = viewOf(piece);
    for (let at = 0; at < piece.length; at += width, row++) {
      if (width === 4) {
        const value = view.getInt32(at, littleEndian);
        values[row] = value === NA_INTEGER ? Number.NaN : value;
      } else if (wide) {
        const value = view.getBigInt64(at, littleEndian);
        values[row] = value === NA_INTEGER64 ? Number.NaN : wide.integer(value);
      } else {
        const value = view.getFloat64(at, littleEndian);
        values[row] = Number.isNaN(value) ? Number.NaN : value;
      }
    }
  }
}

/** As R's as.character() writes a double: 15 digits, with an exponent where that is shorter by more than `scipen`. */
function doubleText(value: number, scipen: number): string {
  if (!Number.isFinite(value)) return value > 0 ? "Inf" : "-Inf";
  const [digits, power] = Number(value.toPrecision(15)).toExponential().split("e");
  const scientific = `${digits}e${power[0]}${power.slice(1).padStart(2, "0")}`;
  const places = Math.max(0, (digits.split(".")[1] ?? "").length - Number(power));
  const fixed = places > 100 || Math.abs(value) >= 1e21 ? scientific : value.toFixed(places);
  return fixed.length > scientific.length + scipen ? scientific : fixed;
}

/** Calls `store` with each text of a vector. NA is "". */
export function visitTexts(source: RFile, vector: RVector, store: (index: number, text: string) => void): void {
  if (vector.kind === "string") {
    visitStrings(source.file, vector.start, vector.length, (index, block, start, end, flags) =>
      store(index, source.decode(block.subarray(start, end), flags)),
    );
  } else if (vector.kind === "deferred string") {
    const values = new Float64Array(vector.length);
    fillNumbers(source, vector.numbers, values);
    const textOf = vector.holdsDoubles ? (value: number): string => doubleText(value, vector.scipen) : String;
    for (let i = 0; i < values.length; i++) store(i, Number.isNaN(values[i]) ? "" : textOf(values[i]));
  }
}

function checkAttributeLength({ file }: RFile, { length }: RVector): void {
  if (length > Math.min(LIMITS.distinctTexts, Math.max(file.size, LIMITS.surveyColumns))) {
    throw file.damaged("a column has more levels or labels than it can have");
  }
}

/** The texts of an attribute. Empty if it is absent or holds anything else. */
export function decodedTexts(source: RFile, object: RObject | undefined): string[] {
  const texts: string[] = [];
  if (!isVector(object) || !holdsText(object)) return texts;
  checkAttributeLength(source, object);
  visitTexts(source, object, (_, text) => texts.push(text));
  return texts;
}

/** The numbers of an attribute. Empty if it is absent or holds anything else. */
export function numbersIn(source: RFile, object: RObject | undefined): number[] {
  if (!isVector(object) || holdsText(object)) return [];
  checkAttributeLength(source, object);
  const values = new Float64Array(object.length);
  fillNumbers(source, object, values);
  return Array.from(values);
}
