import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { threadId } from "node:worker_threads";
import { InputError } from "./errors.js";
import { LIMITS } from "./limits.js";
import { namedInputAt } from "./named-inputs.js";
import { nearestName } from "./phrases.js";
import type { Place } from "./place.js";

/** A path as the user would type it: relative to the working directory when the file is near. */
export function displayPath(path: string): string {
  const named = namedInputAt(path);
  if (named) return named.name;
  const near = relative(process.cwd(), path);
  return isAbsolute(path) && near.length >= path.length ? path : near || ".";
}

function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

function neighbourOf(path: string): string | undefined {
  try {
    return nearestName(basename(path), readdirSync(dirname(path)));
  } catch {
    return undefined;
  }
}

const requiredFiles = new Set<string>();

/** The files that this thread has taken as inputs, so that no output replaces one. */
export function inputFiles(): string[] {
  return [...requiredFiles];
}

/** The size in bytes of a file that must exist and be readable. `namedAt` is where another file refers to it. */
export function requireFile(path: string, namedAt?: Place): number {
  const where = namedAt ? `${namedAt.describe()}  ` : "";
  const shown = displayPath(path);
  try {
    const status = statSync(path);
    if (status.isDirectory()) throw new InputError(`${where}${shown} is a folder. Name a file in it.`);
    closeSync(openSync(path, "r"));
    requiredFiles.add(resolve(path));
    return status.size;
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (errorCode(error) !== "ENOENT") {
      throw new InputError(`${where}Cannot read ${shown} (${errorCode(error)}). Check the path and its permissions.`);
    }
    const neighbour = neighbourOf(path);
    const rule = namedAt ? "A path in a file is relative to that file." : "Check the path.";
    throw new InputError(`${where}No file ${shown}. ${neighbour ? `Did you mean "${neighbour}"?` : rule}`);
  }
}

/** The bytes of a spec, schema, tax file or fitted model. */
export function readSmallFile(path: string, namedAt?: Place): Buffer {
  const text = namedInputAt(path)?.text;
  if (text !== undefined) return Buffer.from(text);
  if (requireFile(path, namedAt) > LIMITS.documentBytes) {
    throw new InputError(
      `${displayPath(path)} is larger than ${LIMITS.documentBytes / 2 ** 20} MB, the limit for specs, tax files and fitted models. Is it a survey file?`,
    );
  }
  return readFileSync(path);
}

/** Whether both paths lead to one existing file, by whatever links, and in whatever letter case the system ignores. */
export function isSameFile(a: string, b: string): boolean {
  if (!existsSync(a) || !existsSync(b)) return false;
  const [first, second] = [a, b].map((path) => statSync(path, { bigint: true }));
  // Some network drives give every file the number 0.
  if (first.ino !== 0n && first.ino === second.ino && first.dev === second.dev) return true;
  return relative(realpathSync(a), realpathSync(b)) === "";
}

/** How Windows says that another program has a file open. */
function isLocked(error: unknown): boolean {
  return process.platform === "win32" && ["EPERM", "EACCES", "EBUSY"].includes(errorCode(error) ?? "");
}

/** On Windows, a virus scanner may hold a new file open for a moment, and Excel holds one until it is closed. */
function replaceFile(draft: string, target: string): void {
  for (let milliseconds = 10; ; milliseconds *= 2) {
    try {
      renameSync(draft, target);
      return;
    } catch (error) {
      if (!isLocked(error)) throw error;
      if (milliseconds > 1000) {
        throw new InputError(
          `Cannot replace ${displayPath(target)} (${errorCode(error)}). Close it in any program that has it open, such as Excel or Word, or name another file.`,
        );
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
    }
  }
}

/** Writes beside the target and renames, so that a failure leaves the earlier file whole. */
export function writeAtomically(path: string, content: string | Uint8Array | Iterable<string | Uint8Array>): void {
  let draft: string | undefined;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // Renaming onto a device or pipe, such as /dev/stdout, would replace it.
    const isStream = existing !== undefined && !existing.isFile();
    const target = existing && !isStream ? realpathSync(path) : path;
    // Windows refuses to make the root of a drive, although it exists.
    if (!existsSync(dirname(target))) mkdirSync(dirname(target), { recursive: true });
    draft = isStream ? undefined : join(dirname(target), `.${basename(target)}.${process.pid}.${threadId}.tmp`);
    const file = openSync(draft ?? target, "w", existing?.mode);
    try {
      const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
      for (const piece of pieces) writeFileSync(file, piece);
      if (draft) fsyncSync(file);
    } finally {
      closeSync(file);
    }
    if (draft) replaceFile(draft, target);
  } catch (error) {
    if (draft && existsSync(draft)) rmSync(draft, { force: true, maxRetries: 3 });
    if (errorCode(error) === undefined) throw error;
    throw new InputError(
      `Cannot write ${displayPath(path)} (${errorCode(error)}). Name a file in a folder that you may write to and that has room.`,
    );
  }
}
