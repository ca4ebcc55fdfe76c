import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/**/*.test.ts"],
    setupFiles: ["tests/support/setup.ts"],
    // Only to end a hang: no test depends on how fast it runs.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
