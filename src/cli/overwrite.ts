import { existsSync, statSync } from "node:fs";
import { InputError } from "../input/errors.js";
import { inputFiles, isSameFile } from "../input/files.js";

/** Refuses an output that is a folder, one of `inputs`, or a file that has been read. Any YAML file may be an input. */
export function refuseToOverwrite(out: string, inputs: readonly (string | null | undefined)[]): void {
  if (!existsSync(out)) return;
  if (statSync(out).isDirectory()) throw new InputError(`Cannot write ${out}: it is a folder. Name a file in it.`);
  if ([...inputs, ...inputFiles()].some((input) => input && isSameFile(input, out))) {
    throw new InputError(`Writing ${out} would overwrite an input of this command. Name another file.`);
  }
  if (/\.ya?ml$/i.test(out)) {
    throw new InputError(`Writing ${out} would overwrite a spec, schema or tax file. Name another file.`);
  }
}
