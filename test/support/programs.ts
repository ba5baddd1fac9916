import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path of the first of these programs that is installed. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** For tests that must fail, and not be skipped, without the program. */
export function requireProgram(...names) {
  const path = findProgram(...names);
  if (path === undefined) throw new Error(`This test needs ${names.join(" or ")} on the PATH.`);
  return path;
}
