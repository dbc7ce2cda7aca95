import { resolve } from "node:path";
import { defineConfig } from "vitest/config";

const patience = { testTimeout: 150_000, hookTimeout: 150_000 };

/** The property tests of the kernels, and what takes them through threads, moving meshes and extended precision. */
const ON_CHECKED_KERNELS = [
  "solver/dense",
  "equations/dense",
  "equations/features",
  "solver/threads",
  "solver/resolution",
  "studies/project",
  "studies/operator",
  "problem/expression",
  "extended/functions",
  "release/release",
].map((name) => `test/${name}.test.ts`);

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/system/**", "test/checked/**"],
          isolate: false,
          ...patience,
        },
      },
      {
        resolve: { alias: { "./generated/embedded.ts": resolve("build/checked/embedded.ts") } },
        test: {
          name: "checked",
          include: ["test/checked/*.test.ts", ...ON_CHECKED_KERNELS],
          isolate: false,
          ...patience,
        },
      },
      { test: { name: "system", include: ["test/system/*.test.ts"], ...patience } },
    ],
    maxWorkers: 2,
  },
});
