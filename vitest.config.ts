import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { bundledSources } from "./tests/support/bundled-sources.ts";
import { scratchUntilExit } from "./tests/support/scratch.ts";

const scratch = scratchUntilExit();

export default defineConfig({
  plugins: [bundledSources(scratch)],
  test: {
    include: ["tests/**/*.test.ts"],
    setupFiles: ["tests/support/setup.ts"],
    provide: { scratch },
    // The files of one worker share the compiled checker, the stubs, the build and CPython.
    isolate: false,
    maxWorkers: Math.min(availableParallelism(), 4),
    // Only to end a hang: no test depends on how fast it runs.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
