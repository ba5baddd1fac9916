import { join } from "node:path";
import { folderWith } from "./studies.js";

/** Synthetic households of every kind that tax units must tell apart. Money and hours are for a year. */
export function syntheticPersons(households) {
  const persons = [];
  for (let h = 1; h <= households; h++) {
    const add = (id, age, own = {}) => {
      const hours = age < 18 || age > 64 ? 0 : [2000, 1000, 0, 2000, 1000][(h + 2 * id) % 5];
      const wage = 8 + ((37 * h + 11 * id) % 23) * (h % 7 === 0 ? 6 : 1);
      const other_income = age > 64 ? 9000 + 700 * h : id === 1 ? 1500 + 400 * (h % 4) : 0;
      persons.push({
        hh: 10 * h,
        id,
        partner: 0,
        mother: 0,
        age,
        hours,
        wage,
        pay: hours * wage,
        other_income,
        ...own,
      });
    };
    const kind = h % 5;
    const isCouple = kind < 2 || kind === 4;
    // Children come first in some households, so that no code can rely on the order.
    if (kind === 0 || kind === 2) for (let k = 0; k <= h % 3; k++) add(3 + k, [17, 4, 11][(h + k) % 3], { mother: 1 });
    add(1, kind === 4 ? 66 + (h % 9) : 26 + (h % 30), { partner: isCouple ? 2 : 0 });
    if (isCouple) add(2, kind === 4 ? 60 + (h % 9) : 28 + (h % 30), { partner: 1 });
    if (kind === 1) add(3, 22, { mother: 1 });
  }
  return persons;
}

export function delimited(rows, delimiter = ",") {
  return `${[Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join(delimiter)).join("\n")}\n`;
}

export const UNITS = { person_id: "id", partner: "partner", parents: "mother", dependent: "age < 18" };

/** Couples and singles who choose among three points, and pensioners who do not. */
export function populationSpec(households, whenDone?) {
  const folder = folderWith({ "persons.csv": delimited(syntheticPersons(households)) }, whenDone);
  const chooser = (role) => ({ hours: `${role}_hours`, wage: `${role}_wage`, offers: { points: [0, 1000, 2000] } });
  const choice = (...roles) => ({
    model: "job-choice",
    workers: Object.fromEntries(roles.map((role) => [role, chooser(role)])),
    utility: `3 * log(consumption) + b * (${roles.map((role) => `${role}.hours`).join(" + ")}) / 1000`,
    parameters: { b: 0 },
  });
  const spec = {
    data: { file: join(folder, "persons.csv"), schema: { persons: { household_id: "hh", units: UNITS } } },
    nonlabor_income: "sum(members, each.other_income)",
    household_size: "count(members)",
    segments: {
      pensioners: {
        where: "head_age > 64",
        workers: {
          head: { hours: "head_hours", earnings: "head_pay", fixed: true },
          partner: { hours: "partner_hours", earnings: "partner_pay", fixed: true },
        },
      },
      couples: { where: "not missing(partner_age)", ...choice("head", "partner") },
      singles: { where: "head_age > 24", ...choice("head") },
      young: { workers: { head: { hours: "head_hours", earnings: "head_pay", fixed: true } } },
    },
  };
  return { folder, spec };
}
