// The files of a draft.
import { join } from "node:path";
import { refuse } from "../input/errors.js";
import { displayPath, isSameFile } from "../input/files.js";
import { TAX_FILE } from "./taxes.js";

export const DRAFT_PATHS = { schema: "schema.yaml", tax: TAX_FILE, reform: "reform.yaml", spec: "spec.yaml" } as const;

export interface DraftFile {
  readonly kind: keyof typeof DRAFT_PATHS;
  readonly path: string;
  readonly text: string;
}

/** A file without a text is not written. */
export type DraftTexts = Readonly<Record<DraftFile["kind"], string | false | undefined>>;

/** `inputs` are the files that the draft reads. */
export function draftFiles(texts: DraftTexts, folder: string, inputs: readonly string[]): DraftFile[] {
  const files = (["schema", "tax", "reform", "spec"] as const).flatMap((kind) => {
    const text = texts[kind];
    return text ? [{ kind, path: join(folder, DRAFT_PATHS[kind]), text }] : [];
  });
  refuse(
    files
      .filter(({ path }) => inputs.some((input) => isSameFile(input, path)))
      .map(({ path }) => `The draft would overwrite ${displayPath(path)}, which it reads. Name another folder.`),
  );
  return files;
}
