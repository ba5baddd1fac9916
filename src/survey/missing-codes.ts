// Tells codes for a missing answer from amounts, by their digits and their distance from the other values.
import type { Labels } from "../formula/bind.js";
import type { ColumnSchema } from "./schema.js";

/** -1 to -9, -66, -77, -88, -97, -99, -999 and so on. */
const LOW_CODE = /^-(?:[1-9]|([5-9])\1+|9+[1-9]|9+\.9+)$/;
/** 7 to 9, 77, 88, 96 to 99, 999, 9998, 99.99 and so on. */
const HIGH_CODE = /^(?:[7-9]|([78])\1+|9+[6-9]|9{2,}[1-5]|9+\.9*[89])$/;
const MISSING_LABEL =
  /\b(?:missing|refus\w*|do(?:n.?t| not) know|unknown|no (?:answer|response)|not (?:applicable|stated|asked|in universe)|n\.?i\.?u|n\/a)\b/i;

function lowCodes(values: readonly number[]): number[] {
  const top = values[values.length - 1];
  const firstOther = values.findIndex((value) => !LOW_CODE.test(String(value)));
  if (firstOther <= 0) return [];
  const [codes, next] = [values.slice(0, firstOther), values[firstOther]];
  // Among true negative values, only one that lies far below them is a code.
  if (next < 0) return codes.filter((code) => code <= -99 && code < 3 * next);
  const isScale =
    codes.length === -codes[0] &&
    next <= 1 &&
    top <= 2 * codes.length &&
    top >= codes.length &&
    (next === 0 || top === 1);
  return isScale ? [] : codes;
}

function highCodes(values: readonly number[]): number[] {
  const lastOther = values.findLastIndex((value) => !HIGH_CODE.test(String(value)));
  if (lastOther < 0) return [];
  // The codes begin at the first gap that is wide for the column's own spacing.
  for (let k = lastOther + 1; k < values.length; k++) {
    const [below, code] = [values[k - 1], values[k]];
    const isSmallScale = values.slice(0, Math.min(k, 10)).every(Number.isInteger) && code - below >= 3;
    const spacing = k > 1 ? (below - values[0]) / (k - 1) : 1;
    if (code < 10 ? isSmallScale : code >= 1.1 * below && code - below > 3 * spacing) return values.slice(k);
  }
  return [];
}

/** The values that look like codes for a missing answer, among a column's distinct values in ascending order. */
export function likelyMissingCodes(values: readonly number[], labels: Labels = []): number[] {
  if (values.length === 0) return [];
  const labelled = new Map(labels.map(([label, code]) => [code, MISSING_LABEL.test(label)]));
  const candidates = new Set([...lowCodes(values), ...highCodes(values)]);
  if (labelled.size === 0) return [...candidates];
  return values.filter((value) => labelled.get(value) ?? candidates.has(value));
}

/** The schema says that a value is real by listing it, or by giving a range with both ends. */
export function isDeclaredReal(value: number, rule: ColumnSchema | undefined): boolean {
  return rule?.real?.includes(value) === true || rule?.range?.every((end) => end !== null) === true;
}

/** Whether a column with these extremes and labels can hold a code at all. Most cannot, and need no closer look. */
export function mayHoldCodes(least: number, most: number, labels: Labels = []): boolean {
  const isLabelled = labels.some(([label]) => MISSING_LABEL.test(label));
  return isLabelled || LOW_CODE.test(String(least)) || HIGH_CODE.test(String(most));
}

/**
 * The values that are almost certainly codes, given the distinct values in ascending order and the rows of each. This
 * is stricter than `likelyMissingCodes`: 99 hours beside 80 is a top code, but 99 years of schooling beside 17 is not.
 */
export function evidentMissingCodes(values: readonly number[], rows: ArrayLike<number>, labels: Labels = []): number[] {
  const firstHigh = values.findLastIndex((value) => !HIGH_CODE.test(String(value))) + 1;
  const isFar = (k: number): boolean => {
    const [below, code] = [values[k - 1], values[k]];
    if (code < 10) return values.every(Number.isInteger) && (code >= 3 * below || (code - below >= 3 && rows[k] >= 5));
    // A sparse upper tail has gaps too, but its highest value is seldom frequent.
    const isSpike = code > 990 && rows[k] >= 3 && rows[k] > 2 * rows[k - 1];
    return code >= (isSpike ? 1.1 : code > 990 ? 1.5 : 1.75) * below;
  };
  let start = Math.max(firstHigh, 1);
  while (start < values.length && !isFar(start)) start++;
  const low = lowCodes(values);
  // A scale that runs through 0 without a gap, such as years from an event, has no codes.
  const isUnbroken = low.length > 5 && low.every((code, k) => code === k - low.length) && values[low.length] === 0;
  const missingLabels = labels.filter(([label, code]) => code !== 0 && MISSING_LABEL.test(label));
  const codes = new Set([...(isUnbroken ? [] : low), ...values.slice(start), ...missingLabels.map(([, code]) => code)]);
  return values.filter((value) => codes.has(value));
}
