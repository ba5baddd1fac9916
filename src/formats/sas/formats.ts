import type { CellType } from "../binary/column-builder.js";
import { DAY_OF_1960, type DateScale, SECONDS_PER_DAY } from "../binary/dates.js";

const DATE_FORMATS: readonly (readonly [DateScale["kind"], RegExp])[] = [
  ["datetime", /^(DATETIME|DATEAMPM|(E|B|IS)8601DT)[\d.]*$/i],
  ["date", /^(DATE|(DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|WEEKDAT[EX]|WORDDAT[EX]|MONYY|YYMON|JULIAN|(E|B|IS)8601DA)[\d.]*$/i],
  ["time", /^(TIME|TIMEAMPM|HHMM|TOD|(E|B|IS)8601TM)[\d.]*$/i],
];

/** In SAS, only its display format tells a date from a number. */
export function sasNumberType(displayFormat: string): CellType {
  const [kind] = DATE_FORMATS.find(([, pattern]) => pattern.test(displayFormat)) ?? [];
  return kind ? { kind, unitsPerDay: kind === "date" ? 1 : SECONDS_PER_DAY, epochDay: DAY_OF_1960 } : "number";
}
