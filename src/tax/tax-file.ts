import { realpathSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { z } from "zod";
import { namesIn } from "../formula/parse.js";
import { definitionsSchema, formulaSchema, nameSchema, placedEntries } from "../formula/scope.js";
import { refuse } from "../input/errors.js";
import { ofKind } from "../input/file-kinds.js";
import { displayPath } from "../input/files.js";
import { namedInputAt } from "../input/named-inputs.js";
import { lenientNumberSchema, numberIfPlain } from "../input/number-in-text.js";
import { nearestName, suggest } from "../input/phrases.js";
import { faultAt, namedPlace, type Place, type Placed } from "../input/place.js";
import { validate } from "../input/validate.js";
import { readYaml } from "../input/yaml-file.js";
import { CALCULATED_TAX, type Calculator, calculatorSchema, withCalculatorPaths } from "./calculators/calculator.js";
import { fileCalculator } from "./calculators/file-calculator.js";
import { functionCalculator, type TaxFunction } from "./calculators/tax-function.js";
import { type IncomeScenario, parameterKey, parameterValue, scenarioFormulas, type TaxSystem } from "./tax-system.js";

const scheduleSchema = z
  .array(z.tuple([lenientNumberSchema, lenientNumberSchema]))
  .min(1)
  .refine(
    (rows) => rows.every(([from], i) => i === 0 || from > rows[i - 1][0]),
    "must have rising thresholds. Write it as [[from, rate], ...], in order.",
  );

const levelSchema = z.preprocess(numberIfPlain, z.number().positive()).optional();

export const taxFileSchema = z.strictObject({
  title: z.string().optional().describe("How results call this system"),
  source: z.string().optional().describe("The law or publication that the rules come from"),
  extends: z.string().optional().describe("A tax file to overlay, parameter by parameter and rule by rule"),
  parameters: z
    .record(nameSchema, z.union([lenientNumberSchema, scheduleSchema]))
    .optional()
    .describe("Numbers, and tables of marginal rates as [[from, rate], ...]"),
  rules: definitionsSchema.optional().describe("Formulas, in any order, that end in tax and optionally benefits"),
  calculator: calculatorSchema
    .optional()
    .describe("Incomes worked out by another program. Rules see their net tax as calculated_tax, the default tax"),
  report: z.array(z.string()).optional().describe("Rules whose totals a simulation shows, beside those of the base"),
  uprating: z
    .strictObject({
      prices: levelSchema.describe("The price level of this law's year over the survey's, such as 1.1 (default 1)"),
      wages: levelSchema.describe("The same for wages (default: prices)"),
      nonlabor_income: levelSchema.describe("The same for non-labor income (default: prices)"),
    })
    .optional()
    .describe("Carries the survey to the year of this law"),
  balance: z
    .string()
    .nullable()
    .optional()
    .describe("In a reform, the parameter to solve for so that net revenue stays at the baseline's"),
  wage_factors: z
    .record(nameSchema, formulaSchema)
    .optional()
    .describe("In a reform, what each named worker's gross wage is multiplied by, such as 1.05"),
  nonlabor_income: formulaSchema
    .optional()
    .describe("In a reform, the new non-labor income before tax, such as nonlabor_income + 500"),
});

export type TaxFile = z.infer<typeof taxFileSchema>;
/** How the library takes a tax system: a file's path, its content, or a function. */
export type TaxSource = string | TaxFile | TaxFunction;

/** The names that tax and benefits depend on, and those that `others` do. */
export function namesInUse(
  rules: TaxSystem["rules"],
  others: IncomeScenario & Pick<TaxSystem, "report"> = {},
): Set<string> {
  const used = new Set([
    "tax",
    "benefits",
    ...(others.report ?? []),
    ...scenarioFormulas(others).flatMap(({ value }) => namesIn(String(value))),
  ]);
  for (const name of used) for (const word of namesIn(String(rules.get(name)?.value ?? ""))) used.add(word);
  return used;
}

/** Warns of names that nothing uses, and refuses those that look like misspellings of a name that matters. */
function unusedNames(
  own: readonly (readonly [string, Placed<unknown>])[],
  used: ReadonlySet<string>,
  base?: TaxSystem,
): string[] {
  const inherited = [...(base?.parameters.keys() ?? []), ...(base?.rules.keys() ?? [])];
  const unused = own
    .filter(([name]) => !used.has(name))
    .map(([name, { place }]) => ({
      fault: `${place.describe()}  "${name}" has no effect on tax or benefits.`,
      meant: inherited.includes(name)
        ? undefined
        : nearestName(
            name,
            [...inherited, "tax", "benefits"].filter((other) => !own.some(([key]) => key === other)),
          ),
    }));
  refuse(unused.flatMap(({ fault, meant }) => (meant ? [`${fault} Did you mean "${meant}"?`] : [])));
  return unused.map(({ fault }) => `${fault} Use it in a rule, or remove it.`);
}

/** The base's reported rules, and then the file's own. */
function reportedRules({ value: file, place }: Placed<TaxFile>, names: readonly string[], base?: TaxSystem): string[] {
  for (const [k, name] of (file.report ?? []).entries()) {
    if (!names.includes(name))
      throw faultAt(place.at("report", k), `No rule is named "${name}". ${suggest(name, names)}`);
  }
  return [...new Set([...(base?.report ?? []), ...(file.report ?? [])])];
}

function overlay(
  { value: file, place }: Placed<TaxFile>,
  title: string,
  base?: TaxSystem,
  ownCalculator?: Calculator,
): TaxSystem {
  const ownParameters = placedEntries(file.parameters ?? {}, place.at("parameters"));
  const ownRules = placedEntries(file.rules ?? {}, place.at("rules"));
  const parameters = new Map([...(base?.parameters ?? []), ...ownParameters]);
  const rules = new Map([...(base?.rules ?? []), ...ownRules]);
  for (const [name, rule] of ownRules) {
    if (file.parameters?.[name] !== undefined)
      throw faultAt(rule.place, `"${name}" is both a parameter and a rule. Rename one.`);
    if (base?.rules.has(name) && namesIn(String(rule.value)).includes(name)) {
      throw faultAt(
        rule.place,
        `This rule replaces the base's "${name}", and so cannot use it. Write the base's formula in its place: (${base.rules.get(name)?.value}).`,
      );
    }
    parameters.delete(name);
  }
  for (const [name] of ownParameters) rules.delete(name);
  if (!rules.has("tax") && !parameters.has("tax")) {
    if (!ownCalculator)
      throw faultAt(
        place.at("rules"),
        'No rule is named "tax". Add one, such as "tax: 0.25 * earnings". If this file holds only changes, name the tax file that it changes under "extends".',
      );
    rules.set("tax", { value: CALCULATED_TAX, place: place.at("calculator") });
  }
  const calculator = namesInUse(rules).has(CALCULATED_TAX) ? (ownCalculator ?? base?.calculator) : undefined;
  if (ownCalculator && !calculator) {
    throw faultAt(
      place.at("calculator"),
      `The rules do not use ${CALCULATED_TAX}, so the calculator has no effect. Use it, or remove the rule "tax".`,
    );
  }

  const inherited =
    base?.balance !== undefined && !Object.hasOwn(file.parameters ?? {}, parameterKey(base.balance))
      ? base.balance
      : undefined;
  const balance = (file.balance === undefined ? inherited : file.balance) ?? undefined;
  const scenario = {
    wageFactors: new Map([
      ...(base?.wageFactors ?? []),
      ...placedEntries(file.wage_factors ?? {}, place.at("wage_factors")),
    ]),
    nonlaborIncome:
      file.nonlabor_income === undefined
        ? base?.nonlaborIncome
        : { value: file.nonlabor_income, place: place.at("nonlabor_income") },
  };
  const numbers = [...parameters].filter(([, { value }]) => typeof value === "number").map(([name]) => name);
  const report = reportedRules({ value: file, place }, [...rules.keys(), ...numbers], base);
  const warnings = unusedNames([...ownParameters, ...ownRules], namesInUse(rules, { ...scenario, report }), base);
  const system = {
    title: file.title ?? title,
    source: file.source,
    place,
    parameters,
    rules,
    calculator,
    balance,
    report,
    uprating: (base?.uprating ?? file.uprating) && { ...base?.uprating, ...file.uprating },
    ...scenario,
    warnings,
  };
  if (balance !== undefined) parameterValue(system, balance, place.at("balance"));
  return system;
}

function calculatorIn({ value: { calculator }, place }: Placed<TaxFile>, folder: string): Calculator | undefined {
  if (!calculator) return undefined;
  if ("function" in calculator) return functionCalculator(calculator.function, place);
  return fileCalculator(
    withCalculatorPaths(calculator, (path) => resolve(folder, path)),
    place.at("calculator"),
  );
}

function systemOfFunction(tax: TaxFunction, place: Place): TaxSystem {
  const name = tax.name || "tax function";
  return overlay({ value: {}, place }, name, undefined, functionCalculator(name, place, tax));
}

function load(
  source: string | object,
  folder: string,
  namedAt?: Place,
  inForce?: TaxSystem,
  extendedBy: readonly string[] = [],
): TaxSystem {
  if (typeof source === "function")
    return systemOfFunction(source as TaxFunction, namedAt ?? namedPlace("tax function"));
  const path = typeof source === "string" ? resolve(folder, source) : undefined;
  const file = validate(
    taxFileSchema,
    path ? ofKind("tax file", readYaml(path, namedAt)) : { value: source, place: namedAt ?? namedPlace("tax system") },
  );
  const chain = path ? [...extendedBy, namedInputAt(path) ? path : realpathSync(path)] : extendedBy;
  if (new Set(chain).size < chain.length) {
    throw faultAt(
      namedAt ?? file.place,
      `The tax files extend one another in a cycle: ${chain.map(displayPath).join(" -> ")}. Remove one "extends".`,
    );
  }
  const { extends: parent, rules, wage_factors, nonlabor_income } = file.value;
  const isScenario = wage_factors !== undefined || nonlabor_income !== undefined;
  if (isScenario && !inForce) {
    throw faultAt(
      file.place.at(wage_factors ? "wage_factors" : "nonlabor_income"),
      "Only a reform can change wages or non-labor income. Remove this key, and give them in the spec.",
    );
  }
  const implied =
    (isScenario || file.value.uprating) && rules === undefined && !file.value.calculator ? inForce : undefined;
  const ownFolder = path ? dirname(path) : folder;
  const base = parent === undefined ? implied : load(parent, ownFolder, file.place.at("extends"), inForce, chain);
  return overlay(file, path ? basename(path) : "Untitled tax system", base, calculatorIn(file, ownFolder));
}

/** Reads a tax file, or takes its content. Paths count from `folder`; `namedAt` is where a spec or a caller names it. */
export function loadTaxSystem(source: string | object, folder = ".", namedAt?: Place): TaxSystem {
  return load(source, folder, namedAt);
}

/** A reform that uprates or changes wages or non-labor income, and has no rules or base, overlays `inForce`. */
export function loadReform(source: string | object, inForce: TaxSystem): TaxSystem {
  const reform = load(source, ".", undefined, { ...inForce, balance: undefined });
  if (reform.uprating || !inForce.uprating) return reform;
  const warning = `${reform.place.describe()}  The baseline has "uprating" and this reform has none, so it is applied to the wages and prices of the survey's year. If it is for the baseline's year, extend the baseline's file or repeat its "uprating".`;
  return { ...reform, warnings: [...reform.warnings, warning] };
}

/** The system as one file that needs no other. Rules and parameters that have no effect are left out. */
export function asTaxFile({ title, source, parameters, rules, calculator, report = [], uprating }: TaxSystem): TaxFile {
  const used = namesInUse(rules, { report });
  const plain = <Value>(entries: ReadonlyMap<string, Placed<Value>>): Record<string, Value> =>
    Object.fromEntries([...entries].filter(([name]) => used.has(name)).map(([name, { value }]) => [name, value]));
  return {
    title,
    source,
    parameters: plain(parameters),
    rules: plain(rules),
    calculator: calculator?.describe(),
    ...(report.length > 0 && { report: [...report] }),
    ...(uprating && { uprating }),
  };
}
