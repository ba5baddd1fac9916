// Results that outlive the process. Each save is a new file, so several machines can fill one store without locks.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { writeAtomically } from "../input/files.js";

export type StoreKey = string | number;

const DIGEST_BYTES = 32;

const digestOf = (fingerprint: string, body: Uint8Array): Buffer =>
  createHash("sha256").update(fingerprint).update(body).digest();

/** A value in V8's format, which keeps every bit of a number, behind a hash of it and of the work's `fingerprint`. */
export function serializeWithDigest(fingerprint: string, value: unknown): Buffer {
  const body = serialize(value);
  return Buffer.concat([digestOf(fingerprint, body), body]);
}

/** The value in a file, or undefined if the file is gone, damaged, or from other work. */
export function readIfIntact<Value>(fingerprint: string, path: string): Value | undefined {
  try {
    const bytes = readFileSync(path);
    const body = bytes.subarray(DIGEST_BYTES);
    return digestOf(fingerprint, body).equals(bytes.subarray(0, DIGEST_BYTES)) ? deserialize(body) : undefined;
  } catch {
    return undefined;
  }
}

/** What cannot be read back is simply missing, and so is computed again. */
export class CheckpointStore<Value> {
  private readonly values = new Map<StoreKey, Value>();
  private readonly filesRead = new Set<string>();
  private unsaved: [StoreKey, Value][] = [];

  constructor(
    private readonly folder: string,
    private readonly fingerprint: string,
    private readonly onPut: () => void,
  ) {
    this.refresh();
  }

  has(key: StoreKey): boolean {
    return this.values.has(key);
  }

  get(key: StoreKey): Value | undefined {
    return this.values.get(key);
  }

  put(key: StoreKey, value: Value): void {
    this.values.set(key, value);
    this.unsaved.push([key, value]);
    this.onPut();
  }

  /** Takes in what other processes have saved. */
  refresh(): void {
    for (const name of existsSync(this.folder) ? readdirSync(this.folder) : []) {
      if (!name.endsWith(".bin") || this.filesRead.has(name)) continue;
      const entries = readIfIntact<[StoreKey, Value][]>(this.fingerprint, join(this.folder, name));
      if (entries) this.filesRead.add(name);
      for (const [key, value] of entries ?? []) this.values.set(key, value);
    }
  }

  save(): void {
    if (this.unsaved.length === 0) return;
    const bytes = serializeWithDigest(this.fingerprint, this.unsaved);
    const name = `${bytes.toString("hex", 0, 12)}.bin`;
    writeAtomically(join(this.folder, name), bytes);
    this.filesRead.add(name);
    this.unsaved = [];
  }
}
