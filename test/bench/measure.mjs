// Runs each piece of work in a process of its own, so that its peak memory is its own and no code is warm.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const USAGE = new URL("usage.mjs", import.meta.url).href;

export function timedProcess(program, args, options = {}) {
  const began = performance.now();
  const { status, error, stdout, stderr, output } = spawnSync(program, args, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: 2 ** 28,
    ...options,
  });
  const seconds = (performance.now() - began) / 1000;
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${error ?? stderr}`);
  return { seconds, stdout, ...JSON.parse(output[3] || "{}") };
}

/** A whole Node process: its wall and processor seconds, peak bytes, and output. */
export const node = (...args) => timedProcess(process.execPath, ["--import", USAGE, ...args]);

export const laborlab = (...args) => node(inProject("dist/cli/main.js"), ...args);

/** Calls a module's export in a new process, and gives what it returns, with that process's peak bytes. */
export function apart(module, name, ...args) {
  const { bytes, stdout } = node(inProject("test/bench/call.mjs"), module, name, JSON.stringify(args));
  return { bytes, ...JSON.parse(stdout) };
}

/** The result of some work, with its wall seconds and the processor seconds of all threads. */
export async function timed(work) {
  const [began, used] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(used);
  return { result, seconds: (performance.now() - began) / 1000, cpu: (user + system) / 1e6 };
}

export function quickest(times, run) {
  return Array.from({ length: times }, run).reduce((best, next) => (next.seconds < best.seconds ? next : best));
}

export const hasR = (library) => spawnSync("Rscript", ["-e", `library(${library})`]).status === 0;

const R_PRELUDE = `
options(digits = 17)
args <- commandArgs(TRUE)
say <- function(name, values) cat(name, format(as.numeric(values)), "\\n")
doubles <- function(path, names) {
  cells <- readBin(path, "double", file.size(path) / 8)
  as.data.frame(matrix(cells, ncol = length(names), dimnames = list(NULL, names)))
}
`;
const R_PEAK = `
if (file.exists("/proc/self/status"))
  say("kilobytes", gsub("[^0-9]", "", grep("VmHWM", readLines("/proc/self/status"), value = TRUE)))
`;

/** Runs R code, and gives the numbers that it names with `say`. `seconds` is the whole process's unless it says one. */
export function r(code, ...args) {
  const { seconds, stdout } = timedProcess("Rscript", ["-e", R_PRELUDE, "-e", code, "-e", R_PEAK, ...args]);
  const lines = stdout.split("\n").map((line) => line.trim().split(/\s+/));
  const said = Object.fromEntries(lines.map(([name, ...values]) => [name, values.map(Number)]));
  return { ...said, seconds: said.seconds?.[0] ?? seconds, bytes: said.kilobytes && 1024 * said.kilobytes[0] };
}
