// Inputs that another program hands to the command. They have no lasting path, so messages call them by a name.
import { resolve } from "node:path";

/** A temporary file, such as an exported data frame, or the text of a spec, tax file or fitted model. */
export type NamedInput =
  | { readonly name: string; readonly file: string; readonly text?: undefined }
  | { readonly name: string; readonly text: string; readonly file?: undefined };

const byPath = new Map<string, NamedInput>();

/** Gives the path that stands for the input. Paths inside a text then count from the working directory. */
export function addNamedInput(input: NamedInput): string {
  const path = input.file ?? input.name;
  byPath.set(resolve(path), input);
  return path;
}

export function namedInputAt(path: string): NamedInput | undefined {
  return byPath.get(resolve(path));
}
