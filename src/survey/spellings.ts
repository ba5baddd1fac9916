// Merges the spellings of one category, such as "Female", "female" and "FEMALE ".
import type { TextColumn } from "../formats/table.js";
import { mapTexts } from "../formats/text-column.js";
import { quoted } from "../formats/text-fault.js";
import { categoryKey } from "../formula/labels.js";
import { listSome } from "../input/phrases.js";

/** The column with each category in its most frequent spelling, and a note if any were merged. */
export function withOneSpelling(column: TextColumn, notes: string[]): TextColumn {
  const { name, texts, codes } = column;
  const keys = texts.map(categoryKey);
  if (new Set(keys).size === keys.length) return column;
  const rows = new Int32Array(texts.length);
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) rows[codes[row]]++;
  const usual = new Map<string, number>();
  keys.forEach((key, code) => {
    if (rows[code] > (rows[usual.get(key) ?? -1] ?? -1)) usual.set(key, code);
  });
  const spellingOf = (text: string): string => texts[usual.get(categoryKey(text)) as number];
  const merged = texts.filter((text) => text !== spellingOf(text));
  notes.push(
    `In column "${name}", letter case and spaces were ignored: ${listSome(
      merged.map((text) => `${quoted(text)} is ${quoted(spellingOf(text))}`),
      4,
    )}. To keep them apart, give it "type: text" under columns in the schema.`,
  );
  return mapTexts(column, spellingOf);
}
