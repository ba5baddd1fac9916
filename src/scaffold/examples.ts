// The worked studies that come with the package, as folders that stand alone.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../input/errors.js";
import { displayPath, writeAtomically } from "../input/files.js";
import { suggest } from "../input/phrases.js";

const PACKAGE = fileURLToPath(new URL("../../", import.meta.url));
const STUDIES = join(PACKAGE, "estimations");

/** What running a study leaves behind. */
const OUTPUT = /(^|[\\/])results([\\/]|$)|\.fit\.json|\.report\.html$/;
/** A study's reference to one of the package's shared files. */
const SHARED_FILE = /(?:\.\.\/)+(?:data|data-schemas)\/[\w.-]+/g;

export interface Example {
  readonly name: string;
  /** The heading of its README. */
  readonly title: string;
}

export function listExamples(): Example[] {
  return readdirSync(STUDIES)
    .filter((name) => existsSync(join(STUDIES, name, "README.md")))
    .sort()
    .map((name) => {
      const [heading] = readFileSync(join(STUDIES, name, "README.md"), "utf8").split(/\r?\n/);
      return { name, title: heading.replace(/^#+ /, "") };
    });
}

/** The study's files by their paths in the copy. Shared files go into `data/`, and references to them follow. */
function filesOf(study: string): Map<string, string | Uint8Array> {
  const files = new Map<string, string | Uint8Array>();
  const paths = readdirSync(study, { recursive: true, encoding: "utf8" });
  for (const path of paths.filter((own) => !OUTPUT.test(own) && statSync(join(study, own)).isFile())) {
    const bytes = readFileSync(join(study, path));
    const follow = (reference: string): string => {
      const copy = join("data", basename(reference));
      files.set(copy, readFileSync(resolve(study, dirname(path), reference)));
      return relative(dirname(path), copy).replaceAll(sep, "/");
    };
    files.set(path, path.endsWith(".yaml") ? bytes.toString("utf8").replace(SHARED_FILE, follow) : bytes);
  }
  return files;
}

/** Copies all of a study, or nothing if that would overwrite a file, and gives the paths written. */
export function copyExample(name: string, folder: string = name): string[] {
  const names = listExamples().map((example) => example.name);
  if (!names.includes(name)) throw new InputError(`No example is named "${name}". ${suggest(name, names)}`);
  const files = [...filesOf(join(STUDIES, name))].map(([path, content]) => ({ path: join(folder, path), content }));
  const taken = files.find(({ path }) => existsSync(path));
  if (taken) {
    throw new InputError(
      `${displayPath(taken.path)} already exists, so nothing was copied. Name another folder with --out.`,
    );
  }
  for (const { path, content } of files) writeAtomically(path, content);
  return files.map(({ path }) => path);
}
