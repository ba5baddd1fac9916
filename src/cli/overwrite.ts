import { InputError } from "../input/errors.js";
import { isSameFile } from "../input/files.js";

/** Refuses an output file that is one of the command's inputs. */
export function refuseToOverwrite(out: string, inputs: readonly (string | null | undefined)[]): void {
  if (inputs.some((input) => input && isSameFile(input, out))) {
    throw new InputError(`Writing ${out} would overwrite an input of this command. Name another file.`);
  }
}
