// The synthetic survey of estimations/us-2024, under the names and codes of other surveys.
import { join } from "node:path";
import { csvOf } from "../../estimations/us-2024/generate.mjs";
import { folderWith } from "./studies.js";

export { drawPersons, TASTES } from "../../estimations/us-2024/generate.mjs";

export const fileOf = (rows) => join(folderWith({ "synthetic.csv": csvOf(rows) }), "synthetic.csv");

/** Each person with their household's number, and the lines of their partner and parent, or 0. */
function withPointers(persons) {
  const coupled = new Set(persons.filter((p) => p.RELSHIPP === 21).map((p) => p.SERIALNO));
  return persons.map((p) => ({
    ...p,
    home: Number(p.SERIALNO.slice(9)),
    partner: p.RELSHIPP === 21 ? 1 : p.RELSHIPP === 20 && coupled.has(p.SERIALNO) ? 2 : 0,
    parent: p.RELSHIPP === 25 ? 1 : 0,
    isChild: p.AGEP < 15,
  }));
}

const silcId = (p, line) => (line ? 100 * p.home + line : null);

const ROWS = {
  // As Stata has it, in lower case.
  "IPUMS USA": (p) => ({
    ...{ year: 2024, serial: p.home, pernum: p.SPORDER, perwt: p.PWGTP, sploc: p.partner, momloc: 0, poploc: p.parent },
    ...{ age: p.AGEP, sex: p.SEX, educ: p.SCHL >= 21 ? 10 : 6, uhrswork: p.WKHP ?? 0, wkswork1: p.WKWN ?? 0 },
    incwage: p.AGEP < 16 ? 999999 : p.WAGP,
    incbus00: p.AGEP < 16 ? 999999 : p.SEMP,
    inctot: p.PINCP ?? 9999999,
    classwkr: p.COW === 6 ? 1 : p.COW ? 2 : 0,
    diffphys: p.DIS === 1 ? 2 : 1,
  }),
  "IPUMS CPS": (p) => ({
    ...{ SERIAL: p.home, PERNUM: p.SPORDER, ASECWT: p.PWGTP, SPLOC: p.partner, MOMLOC: p.parent, POPLOC: 0 },
    ...{ AGE: p.AGEP, SEX: p.SEX, EDUC: p.SCHL >= 21 ? 111 : 73, UHRSWORKLY: p.WKHP ?? 999, WKSWORK1: p.WKWN ?? 0 },
    ...{ INCWAGE: p.WAGP ?? 99999999, INCBUS: p.SEMP ?? 99999999, INCTOT: p.PINCP ?? 999999999 },
    CLASSWLY: p.COW === 6 ? 13 : p.COW ? 22 : 0,
    DIFFANY: p.DIS === 1 ? 2 : 1,
  }),
  "ASEC (Census Bureau)": (p) => ({
    ...{ PH_SEQ: p.home, A_LINENO: p.SPORDER, MARSUPWT: 100 * p.PWGTP, A_SPOUSE: p.partner },
    ...{ PEPAR1: p.parent || -1, PEPAR2: -1, A_AGE: p.AGEP, A_SEX: p.SEX, A_HGA: p.SCHL >= 21 ? 43 : 39 },
    ...{ HRSWK: p.WKHP ?? 0, WKSWORK: p.WKWN ?? 0, WSAL_VAL: p.WAGP ?? 0, PEARNVAL: p.WAGP + p.SEMP },
    ...{ PTOTVAL: p.PINCP ?? 0, LJCW: p.COW ?? 0, PRDISFLG: p.isChild ? -1 : p.DIS },
  }),
  "EU-SILC": (p) => ({
    ...{ RB010: 2024, RB020: "XX", RB030: silcId(p, p.SPORDER), RX030: p.home, RB050: p.PWGTP, RX020: p.AGEP },
    ...{ RB090: p.SEX, RB220: silcId(p, p.parent), RB230: null, RB240: silcId(p, p.partner) },
    PE041: p.isChild ? null : p.SCHL >= 21 ? 600 : 300,
    ...{ PL060: p.WKHP, PL073: p.isChild ? null : p.WKHP ? 12 : 0, PL074: p.isChild ? null : 0 },
    ...{ PY010G: p.WAGP, PY050G: p.SEMP, PY100G: p.isChild ? null : p.PINCP - p.WAGP - p.SEMP },
  }),
};

export const OTHER_LAYOUTS = Object.keys(ROWS);
export const inLayout = (layout, persons) => withPointers(persons).map(ROWS[layout]);
