import { defineConfig } from "vitest/config";

// `*.long.test.ts` needs reference data or takes minutes: `make test-long` runs those.
const long = "test/**/*.long.test.ts";
const shared = { testTimeout: 600_000, hookTimeout: 600_000 };

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      { test: { ...shared, name: "quick", include: ["{test,examples}/**/*.test.ts"], exclude: [long] } },
      { test: { ...shared, name: "long", include: [long] } },
    ],
  },
});
