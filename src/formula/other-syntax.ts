// What users of Stata, R and spreadsheets write, and what to write here.

const DUMMIES = "List a dummy for each value but one, as in region == 2, region == 3.";
const MISSING = "Write missing(x), or not missing(x).";
const PRODUCT = "Write an interaction as a * b, and a square as a^2.";

const OPERATORS: ReadonlyMap<string, string> = new Map([
  ...Object.entries({
    "=": "==",
    "**": "^",
    "&": "and",
    "&&": "and",
    "|": "or",
    "||": "or",
    "!": "not",
    "~": "not",
    "<>": "!=",
    "~=": "!=",
    "×": "*",
    "“": '"',
    "”": '"',
  }).map(([symbol, own]) => [symbol, `Write ${own} instead.`] as const),
  ["#", PRODUCT],
  [":", PRODUCT],
  ["%", "Write 25% as 0.25, and x %in% c(1, 2) as x == 1 or x == 2."],
  ["$", "Write a column's name, or an amount, alone."],
]);

const FUNCTIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ln: 'Did you mean "log"?',
    I: "Write the formula without it, as in age^2.",
    poly: "List each power, as in age, age^2.",
    factor: DUMMIES,
    "as.factor": DUMMIES,
    "is.na": MISSING,
    mi: MISSING,
    ceiling: 'Did you mean "ceil"?',
    cond: "Write if(test, a, b).",
    ifelse: "Write if(test, a, b).",
    inrange: "Write x >= low and x <= high.",
    inlist: "Write x == 1 or x == 2.",
  }),
);

export const adviceOnOperator = (symbol: string): string | undefined => OPERATORS.get(symbol);
export const adviceOnFunction = (name: string): string | undefined => FUNCTIONS.get(name);

/** For a name that is not known. Stata's i.region must not be taken for a misspelling of region. */
export function adviceOnName(name: string, known: readonly string[]): string | undefined {
  if (name === "NA") return MISSING;
  const [, prefix, column] = name.match(/^(c|i|ib\d+)\.(.+)$/) ?? [];
  if (!known.includes(column)) return undefined;
  return prefix === "c"
    ? `Write ${column} alone.`
    : `List a dummy for each value but one, as in ${column} == 2, ${column} == 3.`;
}
