// In a hierarchical extract, each household's record is followed by its persons', and each of those perhaps by others.
import type { FileFaults } from "../binary/file.js";
import { namedSheet, onlySheet } from "../binary/sheets.js";
import type { Codebook, CodebookVariable, RecordGroup } from "./codebook.js";

export interface RecordType {
  /** The codebook's name for it, such as H. */
  readonly name: string;
  /** Such as "household". */
  readonly noun: string;
  /** What the data have in the type variable, without leading zeros. */
  readonly code: string;
  readonly variables: readonly CodebookVariable[];
  /** Those whose values a record shares with the household above it. */
  readonly keys: readonly string[];
}

export interface Hierarchy {
  /** Absent in a rectangular extract, which has one type. */
  readonly typeVariable?: CodebookVariable;
  readonly types: readonly RecordType[];
  /** From the household down to the type that gives the rows. */
  readonly levels: readonly RecordType[];
}

export const bareCode = (text: string): string => text.trim().replace(/^0+(?=.)/, "");

const nounOf = ({ label, type }: RecordGroup): string => label.replace(/\s*records?$/i, "").toLowerCase() || type;

/** The time use surveys call a type H in the codebook and 1 in the data. The label of the code links the two. */
function codeOf(group: RecordGroup, { categories }: CodebookVariable): string {
  const category =
    categories.find(({ code }) => bareCode(code) === bareCode(group.type)) ??
    categories.find(({ label }) => label.replace(/\s*records?$/i, "").toLowerCase() === nounOf(group));
  return bareCode(category?.code ?? group.type);
}

/** Rows are persons unless `choice` names another type of record. */
export function hierarchyOf(file: FileFaults, { groups, variables }: Codebook, choice?: string | number): Hierarchy {
  if (groups.length < 2) {
    const types = [{ name: "", noun: "", code: "", variables, keys: [] }];
    return { types, levels: types };
  }
  const typeVariable = variables.find(({ name }) => name === groups[0].typeVariable);
  if (!typeVariable)
    throw file.fault("The codebook has several types of record, but no variable that tells them apart.");
  const types = groups.map(
    (group): RecordType => ({
      name: group.type,
      noun: nounOf(group),
      code: codeOf(group, typeVariable),
      variables: variables.filter(({ recordTypes }) => recordTypes.length === 0 || recordTypes.includes(group.type)),
      keys: group.keys,
    }),
  );
  const stray = variables.find((variable) => !types.some((type) => type.variables.includes(variable)));
  if (stray)
    throw file.fault(`In the codebook, "${stray.name}" belongs to no known type of record. Download it again.`);
  const called = (word: string): RecordType | undefined =>
    types.find(({ name, noun }) => name === word[0].toUpperCase() || noun === word);
  const household = called("household") ?? types.find(({ keys }) => keys.length === 0) ?? types[0];
  const others = types.filter((type) => type !== household);
  const person = called("person");
  const chosen =
    choice === undefined
      ? (person ?? onlySheet(file, "record type", others))
      : namedSheet(file, "record type", types, choice);
  return {
    typeVariable,
    types,
    levels: chosen === household ? [household] : [...new Set([household, person ?? chosen, chosen])],
  };
}
