// What follows the data of a .dta file: long strings, then value labels.
import type { Labels } from "../../formula/bind.js";
import { count } from "../../input/phrases.js";
import { type BinaryFile, viewOf } from "../binary/file.js";
import type { StataHeader } from "./header.js";
import { indexLongStrings } from "./long-strings.js";

export interface StataTrailer {
  readonly longStrings: ReadonlyMap<number, number>;
  readonly labelSets: ReadonlyMap<string, Labels>;
}

function readLabelSet(file: BinaryFile, { nameBytes, missingCodes, strings }: StataHeader): [string, Labels] {
  const length = file.unsigned(4);
  const name = strings.decode(file.bytes(nameBytes));
  file.skip(3);
  const entries = file.unsigned(4);
  const textBytes = file.unsigned(4);
  if (length !== 8 + 8 * entries + textBytes)
    throw file.damaged("its value labels do not begin where its rows should end");
  const table = viewOf(file.bytes(8 * entries));
  const text = file.bytes(textBytes);
  const pairs = Array.from({ length: entries }, (_, i) => ({
    start: table.getUint32(4 * i, file.littleEndian),
    code: table.getInt32(4 * (entries + i), file.littleEndian),
  })).sort((a, b) => a.start - b.start);
  if (pairs.some(({ start }) => start > textBytes)) throw file.damaged("a value label lies outside its table");
  // A label ends where the next begins at the latest, so that the labels together are no longer than the file.
  const labels: [string, number][] = [];
  for (let i = entries - 1, label = ""; i >= 0; i--) {
    const { start, code } = pairs[i];
    if (start !== pairs[i + 1]?.start) label = strings.decode(text.subarray(start, pairs[i + 1]?.start));
    if (code < 2 ** 31 - missingCodes && label !== "") labels.push([label, code]);
  }
  return [name, labels.sort((a, b) => a[1] - b[1])];
}

/** Reads from the end of the data to the end of the file, which also confirms the header's count of rows. */
export function readTrailer(file: BinaryFile, header: StataHeader, wantsLongStrings: boolean): StataTrailer {
  const labelSets = new Map<string, Labels>();
  if (!header.isTagged) {
    while (file.remaining > 0) labelSets.set(...readLabelSet(file, header));
    return { longStrings: new Map(), labelSets };
  }
  if (!file.accept("</data>"))
    throw file.damaged(`its data do not end after the ${count(header.rows, "row")} it states`);
  file.expect("<strls>");
  const longStrings = indexLongStrings(file, header.release, wantsLongStrings);
  file.expect("</strls><value_labels>");
  while (file.accept("<lbl>")) {
    labelSets.set(...readLabelSet(file, header));
    file.expect("</lbl>");
  }
  file.expect("</value_labels></stata_dta>");
  return { longStrings, labelSets };
}
