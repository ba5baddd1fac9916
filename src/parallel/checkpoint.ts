// A folder that holds the finished parts of one piece of work. They are saved as the work goes, since kill -9 gives
// no chance to save at the end.
import { createHash } from "node:crypto";
import { accessSync, constants, existsSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../input/errors.js";
import { displayPath, writeAtomically } from "../input/files.js";
import { VERSION } from "../input/version.js";
import { CheckpointStore } from "./checkpoint-store.js";

/** Hashes of all that the results depend on. Each key is the phrase for a message if its hash differs: "other data". */
export type Identity = Readonly<Record<string, string>>;

export type NoticeListener = (message: string) => void;

const MANIFEST = "checkpoint.json";
/** The ending of every other name in the folder. Nothing else is ever deleted. */
const PART = ".part";
const isTemporaryFile = (name: string): boolean => name.startsWith(`.${MANIFEST}.`);

export function hashOf(document: unknown): string {
  return createHash("sha256").update(JSON.stringify(document)).digest("hex");
}

function namesIn(folder: string): string[] {
  try {
    if (!existsSync(folder)) return [];
    accessSync(folder, constants.W_OK);
    return readdirSync(folder);
  } catch (error) {
    throw new InputError(
      `Cannot keep a checkpoint in ${displayPath(folder)} (${(error as NodeJS.ErrnoException).code}). Name a folder that you may write to, with --checkpoint.`,
    );
  }
}

interface Manifest {
  readonly laborlab: string;
  readonly identity: Identity;
}

function manifestIn(folder: string): Manifest | undefined {
  try {
    const manifest = JSON.parse(readFileSync(join(folder, MANIFEST), "utf8"));
    return typeof manifest.laborlab === "string" && manifest.identity ? manifest : undefined;
  } catch {
    return undefined;
  }
}

/** Whether the folder holds this work's checkpoint already. One that holds anything else is refused. */
function holdsThisCheckpoint(folder: string, identity: Identity): boolean {
  if (namesIn(folder).every(isTemporaryFile)) return false;
  const shown = displayPath(folder);
  const found = manifestIn(folder);
  if (!found) {
    throw new InputError(
      `${shown} holds files, but no checkpoint that can be read. Empty it, or name a new folder with --checkpoint.`,
    );
  }
  const differences =
    found.laborlab === VERSION
      ? Object.keys(identity).filter((part) => found.identity[part] !== identity[part])
      : [`another version of laborlab (${found.laborlab}; this is ${VERSION})`];
  if (differences.length === 0) return true;
  throw new InputError(
    `The checkpoint in ${shown} is from ${differences.join(" and ")}, so it cannot be resumed. To finish that work, run it as it was. To start afresh, delete the folder or add --restart; to keep both, name another folder with --checkpoint.`,
  );
}

/** Deletes a checkpoint, and its folder if nothing else is in it. */
export function removeCheckpoint(folder: string): void {
  if (!manifestIn(folder)) return;
  for (const name of readdirSync(folder).filter((name) => name.endsWith(PART) || isTemporaryFile(name))) {
    rmSync(join(folder, name), { recursive: true, force: true, maxRetries: 5 });
  }
  rmSync(join(folder, MANIFEST), { force: true });
  try {
    rmdirSync(folder);
  } catch {
    // It holds a file of the user's, or is a link or a mount point.
  }
}

/** A save waits for the disk, so saves grow rarer as the work grows longer. In milliseconds. */
const intervalAfter = (elapsed: number): number => Math.min(30_000, Math.max(200, elapsed / 50));

export class Checkpoint {
  readonly folder: string;
  /** A hash of the version and the identity. It enters each file's digest, so files of other work are ignored. */
  readonly fingerprint: string;
  private readonly stores = new Map<string, CheckpointStore<unknown>>();
  private readonly opened = performance.now();
  private isOnDisk: boolean;
  private nextSaveTime: number;
  private outer?: Checkpoint;
  private readonly inner: Checkpoint[] = [];

  /** Work that ends within `afterSeconds` leaves nothing on the disk. */
  constructor(
    folder: string,
    readonly identity: Identity,
    afterSeconds = 0,
    private readonly onNotice?: NoticeListener,
  ) {
    this.folder = resolve(folder);
    this.fingerprint = hashOf([VERSION, identity]);
    this.isOnDisk = holdsThisCheckpoint(this.folder, identity);
    this.nextSaveTime = this.opened + (this.isOnDisk ? 0 : 1000 * afterSeconds);
    if (this.isOnDisk) onNotice?.(`Resuming from the checkpoint in ${displayPath(this.folder)}.`);
  }

  pathOf(part: string): string {
    return join(this.folder, part + PART);
  }

  store<Value>(name: string): CheckpointStore<Value> {
    const store =
      this.stores.get(name) ?? new CheckpointStore(this.pathOf(name), this.fingerprint, () => this.saveIfDue());
    this.stores.set(name, store);
    return store as CheckpointStore<Value>;
  }

  /** A checkpoint for one part of the work, saved and removed with this one. A part that changes starts afresh. */
  nested(identity: Identity): Checkpoint {
    const nested = new Checkpoint(this.pathOf(`nested-${hashOf(identity).slice(0, 16)}`), identity);
    nested.outer = this;
    this.inner.push(nested);
    return nested;
  }

  /** Deletes a store that is no longer needed, after saving the others. */
  discard(name: string): void {
    this.stores.delete(name);
    if (!existsSync(this.pathOf(name))) return;
    this.save();
    rmSync(this.pathOf(name), { recursive: true, force: true });
  }

  private saveIfDue(): void {
    if (performance.now() >= (this.outer ?? this).nextSaveTime) this.save();
  }

  /** Saves what is left at the end of a stage, unless the work has been too short to keep. */
  saveAtEndOfStage(): void {
    if ((this.outer ?? this).isOnDisk) this.save();
    else this.saveIfDue();
  }

  save(): void {
    (this.outer ?? this).write();
  }

  private write(): void {
    const manifest: Manifest = { laborlab: VERSION, identity: this.identity };
    const path = join(this.folder, MANIFEST);
    if (!existsSync(path)) writeAtomically(path, `${JSON.stringify(manifest, null, 2)}\n`);
    for (const store of this.stores.values()) store.save();
    for (const nested of this.inner) nested.write();
    if (!this.isOnDisk) {
      this.onNotice?.(`Keeping a checkpoint in ${displayPath(this.folder)}. If this stops, run it again to resume.`);
    }
    this.isOnDisk = true;
    this.nextSaveTime = performance.now() + intervalAfter(performance.now() - this.opened);
  }
}
