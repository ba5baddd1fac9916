import type { Labels } from "../formula/bind.js";

/** -1 to -9, -66, -77, -88, -97, -99, -999 and so on. */
const LOW_CODE = /^-(?:[1-9]|([5-9])\1+|9+[1-9]|9+\.9+)$/;
/** 7 to 9, 77, 88, 96 to 99, 999, 9998, 99.99 and so on. */
const HIGH_CODE = /^(?:[7-9]|([78])\1+|9+[6-9]|9+\.9*[89])$/;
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
  const suspects = new Set([...lowCodes(values), ...highCodes(values)]);
  if (labelled.size === 0) return [...suspects];
  return values.filter((value) => labelled.get(value) ?? suspects.has(value));
}
