import { existsSync, realpathSync } from "node:fs";
import { InputError } from "../input/errors.js";

/** Refuses an output file that is one of the command's inputs. */
export function refuseToOverwrite(out: string, inputs: readonly (string | null | undefined)[]): void {
  if (
    existsSync(out) &&
    inputs.some((input) => input && existsSync(input) && realpathSync(input) === realpathSync(out))
  ) {
    throw new InputError(`Writing ${out} would overwrite an input of this command. Name another file.`);
  }
}
