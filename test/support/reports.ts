// Small fits to write reports on.
import { estimate } from "../../src/index.js";
import { drawPersons, fileOf } from "./persons.js";
import { inProject, PSID } from "./studies.js";

export const LABEL = `<b>50% & up</b> =1+1 "</svg><script>`;
export const flat = (title, rate) => ({ title, parameters: { rate }, rules: { tax: "rate * earnings" } });
export const TWO_REFORMS = [flat(LABEL, 0.1), flat("=1+1", 0.4)];
export const textOf = (html) =>
  html
    .replace(/<style>.*<\/style>/s, "")
    .replace(/<[^>]*>/g, " ")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

export const youngWivesFit = () =>
  estimate({
    model: "job-choice",
    title: LABEL,
    data: { file: PSID, where: "hours > 0 and age < 40", weight: "1 + youngkids" },
    workers: { wife: { hours: "hours", wage: "wage", offers: { points: [0, 500, 1000, 1500, 2000, 2500] } } },
    nonlabor_income: "hhours * hwage",
    tax_system: flat("A quarter", 0.25),
    utility: "a * log(consumption) + b * wife.hours / 1000",
    parameters: { a: 1, b: 0 },
  });

const US = inProject("estimations/us-2024");
export const EITC = `${US}/taxes/eitc-plus-40.yaml`;

/** Single women and single men choose, and everyone else does not. */
export function singlesFit(households) {
  const choosing = (where) => ({
    where: `not couple and head_chooses and ${where}`,
    workers: {
      head: { hours: "head_hours", wage: "if(head_wage > 0, head_wage, 20)", offers: { points: [0, 1040, 2080] } },
    },
    utility: "income * log(consumption) + work * head.hours / 1000 + works * (head.hours > 0)",
    parameters: { income: 1, work: 0, works: 0 },
  });
  const fixed = (role) => ({
    hours: `if(missing(${role}_age), 0, ${role}_hours)`,
    earnings: `if(missing(${role}_age), 0, ${role}_pay)`,
    fixed: true,
  });
  return estimate({
    model: "job-choice",
    starts: 1,
    data: { file: fileOf(drawPersons(households, 3)), schema: `${US}/schema.yaml`, weight: "head_PWGTP" },
    variables: { couple: "not missing(partner_age)" },
    nonlabor_income: "sum(members, each.other_income)",
    household_size: "count(members)",
    equivalence_scale: "sqrt(count(members))",
    tax_system: `${US}/taxes/us-2024.yaml`,
    segments: {
      women: choosing("head_woman"),
      men: choosing("not head_woman"),
      others: { workers: { head: fixed("head"), partner: fixed("partner") } },
    },
  });
}
