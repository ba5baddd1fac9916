// The columns and codes of the surveys of persons that `init` recognises.
import type { ColumnSchema } from "../../survey/schema.js";

/** One way to compute something. `check` says what it assumes. */
export interface Recipe {
  readonly formula: string;
  readonly check?: string;
}

/** One way to find each person's partner and parents. The names are columns, or else `variables`. */
export interface PointerColumns {
  readonly partner: string;
  readonly parents: readonly string[];
  readonly variables?: Readonly<Record<string, string>>;
  readonly isOneSided?: boolean;
  readonly check?: string;
}

export const PERSON_VARIABLES = {
  weight: "the person's weight",
  age: "age",
  woman: "sex",
  college: "schooling",
  hours: "hours of work",
  pay: "gross earnings",
  other_income: "other income",
} as const;
/** These are 0 if the file lacks their columns. */
export const OPTIONAL_VARIABLES = ["self_employed", "disabled", "in_group_quarters"] as const;
type PersonVariable = keyof typeof PERSON_VARIABLES | (typeof OPTIONAL_VARIABLES)[number];

/** Of each list, the first entry whose columns the file has is taken. */
export interface SurveyLayout {
  readonly title: string;
  /** A file has the layout if it has two of these columns. */
  readonly signature: readonly string[];
  /** Whether the shipped US tax rules apply. */
  readonly isAmerican: boolean;
  readonly householdId: readonly string[];
  /** Columns that tell one year's or country's sample from another. They are part of the household's id. */
  readonly samples: readonly string[];
  readonly personId: string;
  readonly pointers: readonly PointerColumns[];
  readonly variables: Readonly<Partial<Record<PersonVariable, readonly (string | Recipe)[]>>>;
  readonly columns: Readonly<Record<string, ColumnSchema>>;
  /** Where to get the columns that a file lacks. */
  readonly remedy: string;
}

const orZero = (column: string): string => `if(missing(${column}), 0, ${column})`;
/** A question that children are not asked. For anyone else a missing answer stays missing. */
const askedFrom = (age: number, column: string): string => `if(age < ${age}, 0, ${column})`;
const isOneOf = (column: string, ...codes: readonly number[]): string =>
  `not missing(${column}) and (${codes.map((code) => `${column} == ${code}`).join(" or ")})`;
const byCode = (column: string, [value, ...rest]: readonly number[], code = 1): string =>
  rest.length === 0 ? String(value) : `if(${column} == ${code}, ${value}, ${byCode(column, rest, code + 1)})`;
const dollars = (label: string, ...missing: number[]): ColumnSchema => ({
  label,
  unit: "dollars a year",
  missing: missing.length > 0 ? missing : undefined,
});

const WEEKS_IN_BANDS = "Weeks worked are known only in bands, whose middles are taken, so hourly wages are rough.";
const NO_BUSINESS_INCOME = "The file has no column of self-employment income, so that counts as other income.";

const ACS_PUMS: SurveyLayout = {
  title: "American Community Survey (Census Bureau PUMS)",
  signature: ["SPORDER", "PWGTP", "AGEP", "WKHP", "WAGP", "PINCP"],
  isAmerican: true,
  householdId: ["SERIALNO"],
  samples: [],
  personId: "SPORDER",
  pointers: [
    { partner: "PARTNER", parents: ["PARENT"] },
    ...(
      [
        ["RELSHIPP", "RELSHIPP >= 21 and RELSHIPP <= 24", "RELSHIPP > 24 and RELSHIPP < 37"],
        ["RELP", "RELP == 1 or RELP == 13", "RELP > 1 and RELP < 16"],
      ] as const
    ).map(([column, isPartner, isOtherMember]) => ({
      partner: "partner_line",
      parents: ["parent_line"],
      variables: { partner_line: `if(${isPartner}, 1, 0)`, parent_line: `if(${isOtherMember}, 1, 0)` },
      isOneSided: true,
      check: `The file has no pointers, only ${column}, the relationship to person 1. So only that person has a partner, and every minor in the home is their dependent. IPUMS's SPLOC, MOMLOC and POPLOC also find other couples and parents.`,
    })),
  ],
  variables: {
    weight: ["PWGTP"],
    age: ["AGEP"],
    woman: ["SEX == 2"],
    college: ["not missing(SCHL) and SCHL >= 21"],
    hours: [
      "if(missing(WKHP), 0, WKHP * WKWN)",
      { formula: `if(missing(WKHP), 0, WKHP * ${byCode("WKW", [51, 48.5, 43.5, 33, 20, 7])})`, check: WEEKS_IN_BANDS },
    ],
    pay: [
      `${askedFrom(15, "WAGP + max(0, SEMP)")} * ADJINC / 1000000`,
      askedFrom(15, "WAGP + max(0, SEMP)"),
      { formula: `${askedFrom(15, "WAGP")} * ADJINC / 1000000`, check: NO_BUSINESS_INCOME },
      { formula: askedFrom(15, "WAGP"), check: NO_BUSINESS_INCOME },
    ],
    other_income: [askedFrom(15, "max(0, PINCP * ADJINC / 1000000 - pay)"), askedFrom(15, "max(0, PINCP - pay)")],
    self_employed: [isOneOf("COW", 6, 7, 8)],
    disabled: ["DIS == 1"],
    in_group_quarters: ["RELSHIPP >= 37", "RELP >= 16"],
  },
  // The Bureau's files leave a cell blank where a question does not apply. Its API writes these codes instead.
  columns: {
    WKHP: { label: "Usual hours; 99 is 99 or more", unit: "hours a week", missing: [0], real: [97, 98, 99] },
    WKWN: { label: "Weeks worked in the past 12 months", unit: "weeks a year" },
    WAGP: dollars("Wages and salary", -1),
    SEMP: dollars("Self-employment income", -10001),
    PINCP: dollars("Total income", -19999),
    AGEP: { label: "Age", real: [97, 98, 99] },
  },
  remedy: "The Bureau's whole person file, psam_p*.csv, has all that is needed.",
};

const IPUMS_POINTERS: readonly PointerColumns[] = [{ partner: "SPLOC", parents: ["MOMLOC", "POPLOC"] }];
const ipumsHours = (weekly: string): (string | Recipe)[] => [
  `if(WKSWORK1 == 0, 0, ${weekly} * WKSWORK1)`,
  {
    formula: `if(WKSWORK2 == 0, 0, ${weekly} * ${byCode("WKSWORK2", [7, 20, 33, 43.5, 48.5, 51])})`,
    check: WEEKS_IN_BANDS,
  },
];

const ACS_IPUMS: SurveyLayout = {
  title: "American Community Survey (IPUMS USA)",
  signature: ["PERWT", "UHRSWORK", "HHWT", "CLASSWKR", "INCBUS00", "EDUCD"],
  isAmerican: true,
  householdId: ["SERIAL"],
  samples: ["SAMPLE", "YEAR"],
  personId: "PERNUM",
  pointers: IPUMS_POINTERS,
  variables: {
    weight: ["PERWT"],
    age: ["AGE"],
    woman: ["SEX == 2"],
    college: ["EDUC >= 10", "EDUCD >= 101"],
    hours: ipumsHours("UHRSWORK"),
    pay: [
      askedFrom(16, "INCWAGE + max(0, INCBUS00)"),
      { formula: askedFrom(16, "INCWAGE"), check: NO_BUSINESS_INCOME },
    ],
    other_income: [askedFrom(15, "max(0, INCTOT - pay)")],
    self_employed: [isOneOf("CLASSWKR", 1)],
    disabled: ["DIFFPHYS == 2 or DIFFCARE == 2", "DIFFPHYS == 2"],
    in_group_quarters: ["GQ == 3 or GQ == 4"],
  },
  columns: {
    UHRSWORK: { label: "Usual hours; 99 is 99 or more", unit: "hours a week", real: [97, 98, 99] },
    INCWAGE: dollars("Wages and salary", 999998, 999999),
    INCBUS00: dollars("Self-employment income", 999999),
    INCTOT: dollars("Total income", 9999998, 9999999),
    AGE: { label: "Age", missing: [999], real: [97, 98, 99] },
    EDUC: { label: "Schooling", missing: [99] },
    EDUCD: { label: "Schooling, in detail", missing: [999] },
  },
  remedy: "Add them to the IPUMS extract.",
};

const CPS_CENSUS: SurveyLayout = {
  title: "Current Population Survey, ASEC (Census Bureau)",
  signature: ["PH_SEQ", "A_LINENO", "MARSUPWT", "WSAL_VAL", "PTOTVAL"],
  isAmerican: true,
  householdId: ["PH_SEQ"],
  samples: [],
  personId: "A_LINENO",
  pointers: [["PEPAR1", "PEPAR2"], ["PELNMOM", "PELNDAD"], ["A_PARENT"]].map((parents) => ({
    partner: "A_SPOUSE",
    parents,
    check: "Only spouses are paired. Unmarried partners are tax units of their own.",
  })),
  variables: {
    weight: ["MARSUPWT"],
    age: ["A_AGE"],
    woman: ["A_SEX == 2"],
    college: ["A_HGA >= 43"],
    hours: ["HRSWK * WKSWORK"],
    pay: ["WSAL_VAL + max(0, PEARNVAL - WSAL_VAL)", { formula: "WSAL_VAL", check: NO_BUSINESS_INCOME }],
    other_income: ["max(0, PTOTVAL - pay)"],
    self_employed: [isOneOf("LJCW", 5, 6, 7)],
    disabled: [isOneOf("PRDISFLG", 1)],
  },
  columns: {
    MARSUPWT: { label: "Person's weight", implied_decimals: 2 },
    HRSWK: { label: "Usual hours last year; 99 is 99 or more", unit: "hours a week", real: [97, 98, 99] },
    WKSWORK: { label: "Weeks worked last year", unit: "weeks a year" },
    WSAL_VAL: dollars("Wages and salary"),
    PEARNVAL: dollars("All earnings"),
    PTOTVAL: dollars("Total income"),
    PRDISFLG: { label: "Disability", missing: [-1] },
    ...Object.fromEntries(
      ["PEPAR1", "PEPAR2", "PELNMOM", "PELNDAD"].map((name) => [name, { label: "A parent's line", missing: [-1] }]),
    ),
  },
  remedy: "The Bureau's whole person file, pppub*.csv, has all that is needed.",
};

const CPS_IPUMS: SurveyLayout = {
  title: "Current Population Survey, ASEC (IPUMS CPS)",
  signature: ["ASECWT", "ASECWTH", "ASECFLAG", "UHRSWORKLY", "CLASSWLY"],
  isAmerican: true,
  householdId: ["SERIAL"],
  samples: ["YEAR"],
  personId: "PERNUM",
  pointers: IPUMS_POINTERS,
  variables: {
    weight: ["ASECWT"],
    age: ["AGE"],
    woman: ["SEX == 2"],
    college: ["EDUC >= 111"],
    hours: ipumsHours("UHRSWORKLY"),
    pay: [askedFrom(15, "INCWAGE + max(0, INCBUS)"), { formula: askedFrom(15, "INCWAGE"), check: NO_BUSINESS_INCOME }],
    other_income: [askedFrom(15, "max(0, INCTOT - pay)")],
    self_employed: [isOneOf("CLASSWLY", 10, 13, 14, 29)],
    disabled: [isOneOf("DIFFANY", 2)],
  },
  // Older extracts have one digit fewer.
  columns: {
    UHRSWORKLY: { label: "Usual hours last year", unit: "hours a week", missing: [999], real: [97, 98, 99] },
    INCWAGE: dollars("Wages and salary", 9999998, 9999999, 99999998, 99999999),
    INCBUS: dollars("Self-employment income", 9999998, 9999999, 99999998, 99999999),
    INCTOT: dollars("Total income", 99999998, 99999999, 999999998, 999999999),
    EDUC: { label: "Schooling", missing: [999] },
    CLASSWLY: { label: "Class of worker last year", missing: [99] },
  },
  remedy: "Add them to the IPUMS extract.",
};

const SILC_INCOMES = ["PY080G", "PY090G", "PY100G", "PY110G", "PY120G", "PY130G", "PY140G"];
const silcHours = (fullTime: string, partTime: string): Recipe => ({
  formula: `if(age < 16 or missing(PL073), 0, 52 / 12 * if(missing(PL060), 40 * (${fullTime}) + 20 * (${partTime}), PL060 * (${fullTime} + ${partTime})))`,
  check:
    "Hours are those at the interview, times the months in work in the income year. Whoever has stopped since gets 40 or 20 a week, and whoever has no calendar of months gets none.",
});

const EU_SILC: SurveyLayout = {
  title: "EU-SILC",
  signature: ["RB030", "RB050", "RB240", "PB030", "PB040", "PL060", "PY010G", "PY010N"],
  isAmerican: false,
  householdId: ["RX030", "DB030", "HB030"],
  samples: ["RB020", "RB010"],
  personId: "RB030",
  pointers: [{ partner: "RB240", parents: ["RB230", "RB220"] }],
  variables: {
    weight: ["RB050"],
    age: ["max(0, RX020)", "max(0, RX010)", "RB081", "max(0, RB010 - 1 - RB080)"],
    woman: ["RB090 == 2"],
    college: [
      "not missing(PE041) and PE041 >= 500",
      "not missing(PE040) and (PE040 >= 500 or PE040 == 5 or PE040 == 6)",
    ],
    hours: [silcHours("PL073 + PL075", "PL074 + PL076"), silcHours("PL073", "PL074")],
    pay: [
      `${orZero("PY010G")} + max(0, ${orZero("PY050G")})`,
      { formula: orZero("PY010G"), check: "The file has no PY050G, so self-employment income is left out." },
    ],
    other_income: [SILC_INCOMES, ["PY090G", "PY100G"], ["PY100G"]].map((names) => ({
      formula: names.map(orZero).join(" + "),
      check: `Other income is ${names.join(", ")}, and stays the same in every job, unemployment benefit too. The household file's rents, interest and family benefits are not in it. A blank amount counts as 0.`,
    })),
    self_employed: [`${orZero("PY050G")} != 0`],
    disabled: [`${orZero("PY130G")} > 0`],
  },
  columns: {
    PL060: { label: "Usual hours in the main job", unit: "hours a week", real: [97, 98, 99] },
    PY010G: { label: "Gross employee income", unit: "euros a year" },
    PY050G: { label: "Gross self-employment income", unit: "euros a year" },
  },
  remedy:
    "Merge the personal data (P) onto the personal register (R), by RB030 = PB030, keeping the children, who are only in R.",
};

export const SURVEY_LAYOUTS: readonly SurveyLayout[] = [ACS_PUMS, CPS_CENSUS, CPS_IPUMS, ACS_IPUMS, EU_SILC];
