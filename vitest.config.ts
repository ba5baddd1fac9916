import { defineConfig } from "vitest/config";

// The time limit only stops a hang: speed is measured by `npm run bench`.
export default defineConfig({ test: { include: ["test/**/*.test.ts"], testTimeout: 180_000, hookTimeout: 180_000 } });
