// Loaded into a measured process, to tell the one that started it what it used.
import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

if (isMainThread) {
  process.on("exit", () => {
    const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
    writeSync(3, JSON.stringify({ bytes: 1024 * maxRSS, cpu: (userCPUTime + systemCPUTime) / 1e6 }));
  });
}
