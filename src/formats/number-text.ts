// Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5, 1'234.5.

export type DecimalMark = "." | ",";

const PATTERNS: Readonly<Record<DecimalMark, RegExp>> = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}([.' ])\d{3}(?:\1\d{3})*)(?:,\d+)?|,\d+)(?:e[+-]?\d+)?$/i,
};

/** Word processors and locales have their own minus signs, apostrophes, spaces and full-width digits. */
function inAscii(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text
    .replace(/^[\u2212\u2013]/, "-")
    .replace(/[\uff0b-\uff19]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/\u2019/g, "'")
    .replace(/[\u00a0\u2009\u202f]/g, " ");
}

/** The value of a text, or NaN if it is no finite number with this decimal mark. */
export function numberIn(text: string, decimal: DecimalMark): number {
  const plain = inAscii(text);
  if (!PATTERNS[decimal].test(plain)) return Number.NaN;
  const value = Number(decimal === "." ? plain.replace(/[,' ]/g, "") : plain.replace(/[.' ]/g, "").replace(",", "."));
  return Number.isFinite(value) ? value : Number.NaN;
}

/** The decimal mark that a text implies: a comma for 2,65 and for 1.234.567, but none for 1,234 or 12. */
export function impliedDecimalMark(text: string): DecimalMark | undefined {
  if (!/[.,]/.test(inAscii(text))) return undefined;
  const [fitsPoint, fitsComma] = [!Number.isNaN(numberIn(text, ".")), !Number.isNaN(numberIn(text, ","))];
  if (fitsPoint === fitsComma) return undefined;
  return fitsPoint ? "." : ",";
}

/** Whether a text is a different number with each decimal mark, as 1,234 is. */
export function hasAmbiguousSeparator(text: string): boolean {
  return /^[+-]?[1-9]\d{0,2}[.,]\d{3}(?:e[+-]?\d+)?$/i.test(inAscii(text));
}

/** A whole number that a double would round, and so might merge with its neighbour. */
export function isLongInteger(text: string): boolean {
  return text.length > 15 && /^[+-]?\d+$/.test(text) && !Number.isSafeInteger(Number(text));
}

export function hasLeadingZero(text: string): boolean {
  return /^0\d+$/.test(text);
}

/** Two ids that only leading zeros tell apart, such as 007 and 7. */
export function idsEqualAsNumbers(texts: readonly string[]): readonly [string, string] | undefined {
  if (!texts.some(hasLeadingZero)) return undefined;
  const spellings = new Map<string, string>();
  for (const text of texts) {
    const bare = text.replace(/^0+(?=\d+$)/, "");
    const earlier = spellings.get(bare);
    if (earlier !== undefined) return [earlier, text];
    spellings.set(bare, text);
  }
  return undefined;
}
