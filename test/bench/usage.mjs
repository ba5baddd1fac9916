// Loaded into a measured process, to tell the one that started it what it used.
import { existsSync, readFileSync, writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

const STATUS = "/proc/self/status";

if (isMainThread) {
  process.on("exit", () => {
    const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
    // On Linux, maxRSS is never less than the parent's size.
    const kilobytes = existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))[1] : maxRSS;
    writeSync(3, JSON.stringify({ bytes: 1024 * kilobytes, cpu: (userCPUTime + systemCPUTime) / 1e6 }));
  });
}
