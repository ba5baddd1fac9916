// A spec for the user to fill in, when the hours and wage columns are not known.
import type { Candidates } from "./candidates.js";
import type { Comment } from "./commented.js";
import { DEFAULT_NAMES } from "./household.js";
import type { SpecBody } from "./models.js";
import type { DraftModel, DraftOptions } from "./options.js";
import { TAX_FILE } from "./taxes.js";
import type { Terms } from "./terms.js";

/** No survey has a column of this name, so `estimate` points at each line that still holds it. */
export const BLANK = "FILL_IN";

export function blankBody(model: DraftModel, options: DraftOptions, terms: Terms, found: Candidates): SpecBody {
  const given = (text: string | undefined, role: string): string | undefined => text && terms.one(text, role).formula;
  const list = (texts: readonly string[] | undefined, role: string): string[] | undefined =>
    texts && terms.covariates(texts, role).map(({ formula }) => formula);
  const listCandidates = (names: readonly string[]): string | false =>
    names.length > 0 && `Candidates: ${names.join(", ")}.`;
  const covariates = list(options.covariates, "covariates") ?? [];
  const wageCovariates = list(options.wageCovariates, "wage covariates") ?? [BLANK];
  const size = Math.max(1, options.hours?.length ?? 0, options.wage?.length ?? 0);
  const workers = Array.from({ length: size }, (_, k) => ({
    name: options.names?.[k] ?? DEFAULT_NAMES[k],
    hours: given(options.hours?.[k], "hours") ?? BLANK,
    wage: given(options.wage?.[k], "wage") ?? BLANK,
  }));
  const budget = (own: object): SpecBody["value"] => ({
    workers: Object.fromEntries(
      workers.map(({ name, ...columns }, k) => [
        name,
        { ...columns, ...(k > 0 && model !== "job-choice" ? { fixed: true } : own) },
      ]),
    ),
    nonlabor_income: given(options.nonlaborIncome, "non-labor income") ?? 0,
    tax_system: TAX_FILE,
  });
  const [{ name, hours, wage }] = workers;
  const values: Record<DraftModel, SpecBody["value"]> = {
    "job-choice": {
      ...budget({ offers: { points: [0, 10, 20, 30, 40, 50] } }),
      utility: { form: "box-cox", shifters: { [name]: covariates } },
    },
    hausman: { ...budget({ max_hours: 100 }), covariates },
    dagsvik: { ...budget({ max_hours: 168 }), wage_covariates: wageCovariates, taste_covariates: covariates },
    tobit: { outcome: hours, covariates },
    heckman: { outcome: `log(${wage})`, covariates: wageCovariates, selection: { when: `${hours} > 0`, covariates } },
  };
  const weekly = "For hours a week. Change this if the survey counts them over another period.";
  return {
    value: values[model],
    comments: [
      ...workers.flatMap((worker): Comment[] => [
        [["workers", worker.name, "hours"], "Hours of work.", listCandidates(found.hours)],
        [["workers", worker.name, "wage"], "Gross pay for one hour.", listCandidates(found.wage)],
        [["workers", worker.name, "offers"], weekly],
        [["workers", worker.name, "max_hours"], weekly],
      ]),
      [["outcome"], listCandidates(model === "tobit" ? found.hours : found.wage)],
      [
        ["nonlabor_income"],
        "Income before tax apart from those earnings, for the period of the hours.",
        listCandidates(found.nonlabor_income),
      ],
      [["tax_system"], "STYLIZED until you write the real rules into it."],
      ...[["utility", "shifters"], ["covariates"], ["wage_covariates"]].map(
        (path): Comment => [path, listCandidates(found.covariates)],
      ),
    ],
  };
}
