import { defineConfig } from "vitest/config";

// The limits only end a hang: no test depends on how fast it runs.
export default defineConfig({
  test: { testTimeout: 120_000, hookTimeout: 120_000, expect: { poll: { timeout: 60_000 } } },
});
