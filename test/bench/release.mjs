// The last release, built in the same run, is the peer where no other program can be installed.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { inProject, node } from "./measure.mjs";

const LAST_RELEASE = "e9ed30d";

function build(folder) {
  const run = (program, ...args) => execFileSync(program, args, { cwd: folder, stdio: "pipe" });
  mkdirSync(folder, { recursive: true });
  run("git", "-C", inProject("."), "archive", "--output", join(folder, "source.tar"), LAST_RELEASE);
  run("tar", "-xf", "source.tar");
  run("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline");
  run(process.execPath, "scripts/build.mjs");
}

/** Gives a function that runs the last release's command, or nothing if it cannot be built. LAST_RELEASE may name a folder where it is. */
export function lastRelease({ folder, tell }) {
  const given = process.env.LAST_RELEASE;
  const root = given ? resolve(given) : join(folder, "last-release");
  const main = join(root, "dist/cli/main.js");
  if (given && !existsSync(main)) throw new Error(`LAST_RELEASE must name a built copy, but there is no ${main}.`);
  try {
    if (!existsSync(main)) build(root);
  } catch (error) {
    tell(`Skipped the last release, which needs commit ${LAST_RELEASE} and a package registry: ${error.message}`);
    return undefined;
  }
  return (...args) => node(main, ...args);
}
