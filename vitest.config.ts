import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// The time limit only stops a hang: speed is measured by `npm run bench`.
const limits = { testTimeout: 300_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    maxWorkers: availableParallelism(),
    maxConcurrency: availableParallelism(),
    projects: [
      {
        test: { name: "source", include: ["test/**/*.test.ts"], exclude: ["test/docs/**"], ...limits },
      },
      { test: { name: "external", include: ["test/**/*.external.ts"], ...limits } },
      { test: { name: "docs", include: ["test/docs/*.test.ts"], ...limits } },
    ],
  },
});
