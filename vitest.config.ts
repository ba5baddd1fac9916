import { availableParallelism } from "node:os";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vitest/config";

const ROOT = fileURLToPath(new URL(".", import.meta.url)).replaceAll("\\", "/");

/**
 * A test's import of src/X.js gets dist/X.js, which Node loads itself. Each test file has a process of its own, in which
 * the bundle loads in a tenth of a second, whereas hundreds of transformed modules and their packages take seconds.
 */
const builtSource: Plugin = {
  name: "built-source",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith(".") || specifier.endsWith(".browser.js")) return;
    const path = posix.join(importer, "..", specifier);
    if (path.startsWith(`${ROOT}src/`) && path.endsWith(".js")) return path.replace(`${ROOT}src/`, `${ROOT}dist/`);
  },
};

/** They would take `npm test` past five minutes. CI runs them too. */
const SLOW = [
  "cli/release",
  "fits/bootstrap/bootstrap",
  "formats/binary-fuzz",
  "models/dagsvik/estimation",
  "models/hausman/likelihood",
  "parallel/checkpoint",
  "parallel/slurm",
  "scaffold/draft",
  "simulation/psid",
  "study/sweden-1981",
  "tax/calculator-agreement",
].map((name) => `test/${name}.test.ts`);

const project = (name: string, include: string | string[], exclude: string[] = []) => ({
  plugins: [builtSource],
  test: {
    name,
    include: [include].flat(),
    exclude,
    server: { deps: { external: [/\/dist\/.*\.js$/] } },
    // The time limit only stops a hang: speed is measured by `npm run bench`.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});

export default defineConfig({
  test: {
    globalSetup: "test/support/build-if-changed.ts",
    forceRerunTriggers: ["**/src/**"],
    maxWorkers: availableParallelism(),
    maxConcurrency: availableParallelism(),
    projects: [
      project("source", "test/**/*.test.ts", ["test/docs/**", ...SLOW]),
      project("slow", SLOW),
      project("external", "test/**/*.external.ts"),
      project("docs", "test/docs/*.test.ts"),
    ],
  },
});
