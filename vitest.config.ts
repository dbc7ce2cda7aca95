import { defineConfig } from "vitest/config";

const patience = { testTimeout: 150_000, hookTimeout: 150_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/system/**"],
          isolate: false,
          ...patience,
        },
      },
      { test: { name: "system", include: ["test/system/*.test.ts"], ...patience } },
    ],
    maxWorkers: 2,
  },
});
