// Draws a SYNTHETIC survey of persons with the columns of the American Community Survey. It reads no real record, and
// shares no code with laborlab. README.md states the model. Run: node generate.mjs [HOUSEHOLDS [SEED [FILE]]]
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const POINTS = [0, 520, 1040, 1560, 2080, 2600, 3120];
/** The fictitious state has this many households, whatever the size of its survey. */
const POPULATION = 1_000_000;

export const TASTES = {
  couple: {
    income: 3,
    man: { leisure: 2.5, under_6: 0, children: 0, works: -3, full_time: 1.8 },
    woman: { leisure: 2.5, under_6: 1, children: 0.3, works: -2.2, full_time: 1.7 },
  },
  single: {
    income: 2,
    man: { leisure: 2.8, under_6: 0, children: 0, works: -3.6, full_time: 1.8 },
    woman: { leisure: 3, under_6: 1, children: 0.3, works: -3.4, full_time: 1.7 },
  },
};

/** Marsaglia's xorshift128. */
function randomNumbers(seed) {
  let [x, y, z, w] = [123456789 ^ seed, 362436069, 521288629, 88675123];
  const uniform = () => {
    const t = x ^ (x << 11);
    [x, y, z, w] = [y, z, w, w ^ (w >>> 19) ^ t ^ (t >>> 8)];
    return ((w >>> 0) + 0.5) / 2 ** 32;
  };
  for (let n = 0; n < 64; n++) uniform();
  return {
    uniform,
    chance: (probability) => uniform() < probability,
    between: (low, high) => low + Math.floor(uniform() * (high - low + 1)),
    normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
    gumbel: () => -Math.log(-Math.log(uniform())),
  };
}

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const RATES = [0.1, 0.12, 0.22, 0.24, 0.32, 0.35, 0.37];
const FILING = {
  single: { deduction: 14600, from: [0, 11600, 47150, 100525, 191950, 243725, 609350] },
  parent: { deduction: 21900, from: [0, 16550, 63100, 100500, 191950, 243700, 609350] },
  joint: { deduction: 29200, from: [0, 23200, 94300, 201050, 383900, 487450, 731200] },
};

/** Disposable income under the rules of taxes/us-2024.yaml, for a unit with an adult aged 25 to 64. */
function disposableIncome({ adults, children }, pays) {
  const { max, min } = Math;
  const [joint, kids] = [adults.length === 2, children.length];
  const [earnings, other] = [total(pays), total(adults.map((adult) => adult.otherIncome))];
  const income = earnings + other;
  const { deduction, from } = FILING[joint ? "joint" : kids > 0 ? "parent" : "single"];
  const taxable = income - deduction - (joint ? 1550 : 1950) * adults.filter(({ age }) => age >= 65).length;
  const tax = total(RATES.map((rate, n) => rate * max(0, min(taxable, from[n + 1] ?? Infinity) - from[n])));
  const k = min(kids, 3);
  const excess = max(0, income - (kids > 0 ? 22720 : 10330) - (joint ? 6920 : 0));
  const top = [632, 4213, 6960, 7830][k] - [0.0765, 0.1598, 0.2106, 0.2106][k] * excess;
  const eitc = max(0, min([0.0765, 0.34, 0.4, 0.45][k] * earnings, top));
  const fica = total(pays.map((pay) => 0.062 * min(pay, 168600) + 0.0145 * pay));
  const young = children.filter(({ age }) => age < 17).length;
  const due = max(0, 2000 * young + 500 * (kids - young) - 0.05 * max(0, income - (joint ? 400000 : 200000)));
  const refundable = min(1700 * young, max(0.15 * max(0, earnings - 2500), young >= 3 ? fica - eitc : 0));
  const food = max(0, 12 * (291 + 228 * (adults.length + kids - 1)) - 0.3 * max(0, 0.8 * earnings + other - 2376));
  const payroll = fica + 0.009 * max(0, earnings - (joint ? 250000 : 200000));
  return income - tax - payroll + eitc + min(due, tax + refundable) + food;
}

function drawAdult(random, age, woman) {
  const college = random.chance(0.35);
  const decades = Math.min(age, 65) / 10;
  const logWage = 1.75 + 0.5 * college + 0.6 * decades - 0.06 * decades ** 2 - 0.15 * woman + 0.45 * random.normal();
  const [disabled, selfEmployed] = [random.chance(0.07), random.chance(0.06)];
  const chooses = age >= 25 && age <= 59 && !disabled && !selfEmployed;
  const works = random.chance(age >= 65 ? 0.15 : disabled ? 0.3 : selfEmployed ? 1 : 0.7);
  const [shareWithIncome, typicalIncome] = age >= 65 ? [0.97, 24000] : disabled ? [0.7, 12000] : [0.25, 2500];
  const otherIncome = random.chance(shareWithIncome) ? typicalIncome * Math.exp(0.7 * random.normal()) : 0;
  return {
    ...{ age, woman, college, disabled, selfEmployed, chooses, wage: Math.exp(logWage) },
    otherIncome: 100 * Math.round(otherIncome / 100),
    offers: chooses ? POINTS : [works ? [520, 1040, 1560, 2080, 2080, 2080][random.between(0, 5)] : 0],
  };
}

/** Lists the unit's jobs, adds an error to the utility of each, and takes the best. */
function chooseHours(random, unit) {
  const { adults, children } = unit;
  const tastes = TASTES[adults.length === 2 ? "couple" : "single"];
  const under6 = children.filter(({ age }) => age < 6).length;
  const jobs = adults.reduce((all, { offers }) => all.flatMap((job) => offers.map((hours) => [...job, hours])), [[]]);
  const utilities = jobs.map((job) => {
    const ofHours = job.map((hours, n) => {
      const own = tastes[adults[n].woman ? "woman" : "man"];
      const leisure = ((1 - hours / 8760) ** -4 - 1) / -4;
      const weight = own.leisure + own.under_6 * under6 + own.children * children.length;
      return weight * leisure + own.works * (hours > 0) + own.full_time * (hours === 2080);
    });
    const pays = job.map((hours, n) => hours * adults[n].wage);
    return tastes.income * Math.log(disposableIncome(unit, pays)) + total(ofHours) + random.gumbel();
  });
  const best = jobs[utilities.indexOf(Math.max(...utilities))];
  for (const [n, adult] of adults.entries()) adult.hours = best[n];
}

/** Person 1, any partner, their children, and sometimes a housemate, who is a tax unit alone. */
function drawHousehold(random) {
  const age = random.chance(0.76) ? random.between(22, 62) : random.between(63, 88);
  const adults = [{ ...drawAdult(random, age, random.chance(0.5)), relationship: 20 }];
  if (random.chance(0.55)) {
    const partner = drawAdult(random, Math.max(19, age + random.between(-5, 5)), !adults[0].woman);
    adults.push({ ...partner, relationship: 21 });
  }
  const isParent = age < 54 && random.chance(adults.length === 2 ? 0.65 : adults[0].woman ? 0.45 : 0.15);
  const children = Array.from({ length: isParent ? [1, 1, 2, 2, 2, 3][random.between(0, 5)] : 0 }, () => ({
    age: random.between(Math.max(0, age - 42), Math.min(17, age - 19)),
    woman: random.chance(0.5),
    relationship: 25,
  }));
  const units = [{ adults, children }];
  if (random.chance(0.12)) {
    const housemate = drawAdult(random, random.between(19, 45), random.chance(0.5));
    units.push({ adults: [{ ...housemate, relationship: 34 }], children: [] });
  }
  for (const unit of units) chooseHours(random, unit);
  return units.flatMap((unit) => [...unit.adults, ...unit.children]);
}

/** One object for each person, under the Census Bureau's names. A question that does not apply is null. */
export function drawPersons(households, seed) {
  const random = randomNumbers(seed);
  return Array.from({ length: households }, (_, h) => {
    const weight = Math.round((POPULATION / households) * (0.5 + random.uniform()));
    return drawHousehold(random).map(({ age, hours = 0, wage = 0, otherIncome = 0, ...person }, n) => {
      const pay = 10 * Math.round((hours * wage) / 10);
      const asked = (value) => (age < 15 ? null : value);
      return {
        SERIALNO: `SYNTHETIC${String(h + 1).padStart(6, "0")}`,
        SPORDER: n + 1,
        PWGTP: weight,
        RELSHIPP: person.relationship,
        AGEP: age,
        SEX: person.woman ? 2 : 1,
        SCHL: age < 3 ? null : age < 18 ? Math.max(1, age - 3) : person.college ? 21 : 16,
        DIS: person.disabled ? 1 : 2,
        COW: hours > 0 ? (person.selfEmployed ? 6 : 1) : null,
        WKHP: hours > 0 ? hours / 52 : null,
        WKWN: hours > 0 ? 52 : null,
        WAGP: asked(person.selfEmployed ? 0 : pay),
        SEMP: asked(person.selfEmployed ? pay : 0),
        PINCP: asked(pay + otherIncome),
        ADJINC: 1000000,
      };
    });
  }).flat();
}

export function csvOf(rows) {
  return [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join(",")}\n`).join("");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [households = 2000, seed = 2024, file = "synthetic-persons.csv.gz"] = process.argv.slice(2);
  const persons = drawPersons(Number(households), Number(seed));
  writeFileSync(file, gzipSync(csvOf(persons), { level: 9 }));
  console.log(`Wrote ${persons.length} synthetic persons to ${file}.`);
}
