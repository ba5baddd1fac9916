// Under a limit on virtual memory, Node needs flags that can only be given when it starts.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import {
  ADDRESS_SPACE_LIMIT,
  NO_GUARD_REGION_FLAG,
  outOfMemory,
  WASM_MEMORY_LIMIT,
} from "../parallel/address-space.js";
import { EXIT, tell } from "./terminal.js";

/** Set in the second process, to the id of the first. */
const PARENT_VARIABLE = "LABORLAB_PARENT";
const FORWARDED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** How V8 and the C++ library end a process that is out of memory. */
const ABORT_SIGNALS = ["SIGABRT", "SIGTRAP", "SIGILL", "SIGSEGV"];
/** Below this limit, in bytes, Node can abort while it loads the libraries. */
const LEAST_LIMIT = 1.5e9;

/** kill -9 cannot be forwarded, so the second process looks whether the first is still there. */
function endWithParent(parent: number): void {
  setInterval(() => process.ppid === parent || process.kill(process.pid, "SIGKILL"), 500).unref();
}

/** If virtual memory is limited, runs this program again with the flags that it needs, and exits as that does. */
export async function relaunchIfMemoryIsLimited(): Promise<void> {
  if (ADDRESS_SPACE_LIMIT === Infinity || !process.allowedNodeEnvironmentFlags.has(NO_GUARD_REGION_FLAG)) return;
  const parent = process.env[PARENT_VARIABLE];
  if (parent !== undefined) {
    delete process.env[PARENT_VARIABLE];
    return endWithParent(Number(parent));
  }
  process.execArgv.push(NO_GUARD_REGION_FLAG);
  if (ADDRESS_SPACE_LIMIT < LEAST_LIMIT) {
    tell(outOfMemory().message.replace(/this\..*/, "laborlab. Raise the limit to 2 GB or more."));
    process.exit(EXIT.badInput);
  }
  // Parquet's decompressor would reserve 4 GB in each thread, and the C library 64 MB.
  const pages = Math.min(65536, Math.max(4096, WASM_MEMORY_LIMIT / 65536));
  const env = { MALLOC_ARENA_MAX: "2", ...process.env, [PARENT_VARIABLE]: String(process.pid) };
  const args = [...process.execArgv, `--wasm-max-mem-pages=${pages}`, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { stdio: "inherit", env });
  for (const signal of FORWARDED_SIGNALS) process.on(signal, () => child.kill(signal));
  const [code, signal] = (await once(child, "exit")) as [number, NodeJS.Signals | null];
  if (signal === null) process.exit(code);
  if (ABORT_SIGNALS.includes(signal)) {
    tell(outOfMemory().message);
    process.exit(EXIT.badInput);
  }
  process.removeAllListeners(signal).kill(process.pid, signal);
  process.exit(128 + constants.signals[signal]);
}
