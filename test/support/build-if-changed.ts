// Vitest runs this before any test, and again before each rerun, since the tests run the bundle in dist/.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const BUILD = fileURLToPath(new URL("../../scripts/build.mjs", import.meta.url));

const build = () => void execFileSync(process.execPath, [BUILD, "--for-tests"], { stdio: "inherit" });

export function setup(project) {
  build();
  project.onTestsRerun(build);
}
