import type { z } from "zod";
import { InputError } from "./errors.js";
import { suggest } from "./phrases.js";
import type { KeyPath, Placed } from "./place.js";

type Issue = z.core.$ZodIssue;
interface Fault {
  readonly path: KeyPath;
  readonly message: string;
}

const KINDS: Readonly<Record<string, string>> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list, such as [a, b]",
  tuple: "a list, such as [a, b]",
  object: "a block of keys and values",
  record: "a block of keys and values",
  null: "nothing",
};

/** Checks loose input against a schema, and reports every fault with its place. */
export function validate<Value>(schema: z.ZodType<Value>, input: Placed<unknown>): Placed<Value> {
  const result = schema.safeParse(input.value, { reportInput: true, error: allowedKeys });
  if (result.success) return { value: result.data, place: input.place };
  const faults = result.error.issues.flatMap((issue) => explain(issue, []));
  throw new InputError(faults.map(({ path, message }) => `${input.place.at(...path).describe()}  ${message}`));
}

/** Only the raw issue knows its schema, so the allowed keys are passed on in its message. */
function allowedKeys(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "unrecognized_keys") return undefined;
  const blocks = Object.entries((issue.inst as z.ZodObject).shape);
  const inner = blocks.flatMap(([key, schema]) =>
    Object.keys((schema.def.innerType ?? schema).shape ?? {}).map((below) => `${key}.${below}`),
  );
  return [...blocks.map(([key]) => key), ...inner].join(" ");
}

/** `allowed` also lists the keys one level down, as `data.weight`. */
function remedyForKey(unknown: string, allowed: readonly string[]): string {
  const home = allowed.find((key) => key.endsWith(`.${unknown}`))?.split(".")[0];
  if (home) return `Move it under "${home}".`;
  const own = allowed.filter((key) => !key.includes("."));
  const longer = own.filter((key) => key.split("_").includes(unknown));
  return longer.length === 1 ? `Did you mean "${longer[0]}"?` : suggest(unknown, own);
}

function explain(issue: Issue, above: KeyPath): Fault[] {
  const path = [...above, ...(issue.path as KeyPath)];
  const key = path.findLast((step) => typeof step === "string");
  const name = key === undefined ? "The file" : `"${key}"`;
  const subject = typeof path.at(-1) === "number" ? `An item of ${name}` : name;
  const fault = (message: string): Fault[] => [{ path, message }];
  const mismatch = (wanted: string): Fault[] =>
    issue.input === undefined
      ? fault(`${subject} is missing. Add it, as ${wanted}.`)
      : fault(`${subject} must be ${wanted}, but is ${show(issue.input)}.`);

  switch (issue.code) {
    case "unrecognized_keys":
      return issue.keys.map((unknown) => ({
        path: [...path, unknown],
        message: `Unknown key "${unknown}". ${remedyForKey(unknown, issue.message.split(" "))}`,
      }));
    case "invalid_type":
      return mismatch(expectation(issue));
    case "invalid_value":
      return typeof issue.input === "string"
        ? fault(`${subject} cannot be "${issue.input}". ${suggest(issue.input, issue.values.map(String))}`)
        : mismatch(expectation(issue));
    case "invalid_union": {
      const ofRightKind = issue.errors.filter((branch) => !branch.some(isWrongKind));
      const nearest = ofRightKind.sort((a, b) => a.length - b.length)[0];
      if (nearest) return nearest.flatMap((inner) => explain(inner, path));
      return issue.errors.length > 0 ? mismatch(expectation(issue)) : fault(`${subject}: ${issue.message}.`);
    }
    case "invalid_key":
      return issue.issues.flatMap((inner) => explain(inner, path));
    case "too_small":
      return fault(
        `${subject} must ${bound(issue.origin, issue.inclusive ? "at least" : "more than", issue.minimum)}.`,
      );
    case "too_big":
      return fault(`${subject} must ${bound(issue.origin, issue.inclusive ? "at most" : "less than", issue.maximum)}.`);
    default:
      return fault(`${subject} ${issue.message}`);
  }
}

function isWrongKind(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === "invalid_union") return issue.errors.every((branch) => branch.some(isWrongKind));
  return issue.code === "invalid_value" || (issue.code === "invalid_type" && issue.expected !== "int");
}

function expectation(issue: Issue): string {
  if (issue.code === "invalid_type") return KINDS[issue.expected] ?? issue.expected;
  if (issue.code === "invalid_value") return issue.values.map((value) => JSON.stringify(value)).join(" or ");
  if (issue.code !== "invalid_union") return issue.message;
  return [...new Set(issue.errors.map((branch) => expectation(branch.find(isWrongKind) ?? branch[0])))].join(" or ");
}

function bound(origin: string, comparison: string, limit: number | bigint): string {
  const unit = origin === "array" ? "item" : origin === "string" ? "character" : undefined;
  return unit ? `have ${comparison} ${limit} ${unit}${limit === 1 ? "" : "s"}` : `be ${comparison} ${limit}`;
}

function show(value: unknown): string {
  if (value === null) return "empty";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object") return "a block of keys";
  if (typeof value === "number" && !Number.isFinite(value)) return "not finite";
  return typeof value === "string" ? `"${value.length > 40 ? `${value.slice(0, 40)}…` : value}"` : String(value);
}
