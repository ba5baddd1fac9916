// Each program counts days or seconds from its own epoch. As ISO 8601 text, a date is the same in every format.

/** What a column's numbers mean when they are dates or times. */
export interface DateScale {
  readonly kind: "date" | "datetime" | "time";
  readonly unitsPerDay: number;
  /** The day that 0 stands for, counted from 1970-01-01. */
  readonly epochDay: number;
}

export const SECONDS_PER_DAY = 86_400;
/** Stata and SAS count from 1960-01-01. */
export const DAY_OF_1960 = -3653;
const MILLISECONDS_PER_DAY = 1000 * SECONDS_PER_DAY;

function clockText(milliseconds: number): string {
  const size = Math.abs(milliseconds);
  const hours = String(Math.floor(size / 3_600_000)).padStart(2, "0");
  const rest = new Date(size % 3_600_000).toISOString().slice(13, size % 1000 === 0 ? 19 : 23);
  return `${milliseconds < 0 ? "-" : ""}${hours}${rest}`;
}

/** `2018-05-06`, `2018-05-06 10:10:10` or `10:10:10`. A number outside the range of dates is shown as it is. */
export function dateText(value: number, { kind, unitsPerDay, epochDay }: DateScale): string {
  const elapsed = Math.round(value * (MILLISECONDS_PER_DAY / unitsPerDay));
  const moment = new Date(elapsed + epochDay * MILLISECONDS_PER_DAY);
  if (Number.isNaN(moment.getTime())) return String(value);
  if (kind === "time") return clockText(elapsed);
  const [date, time] = moment.toISOString().split("T");
  return kind === "date" ? date : `${date} ${time.replace(/(\.000)?Z$/, "")}`;
}
