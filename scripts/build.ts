/** Runs the steps that are named, or else all that the package needs, unless their sources are as they were. */
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { digestOf } from "./digest.ts";

interface Step {
  output: string;
  sources: string[];
  /** Its tools load only if it runs. */
  run(output: string): Promise<void>;
}

const KERNEL_SOURCES = [
  "assembly",
  "asconfig.json",
  "package-lock.json",
  "scripts",
  ...["archive", "unfuse", "helper", "instance", "rendezvous"].map((name) => `src/kernel/${name}.ts`),
];

const STEPS: Record<string, Step> = {
  kernels: {
    output: "src/kernel/generated",
    sources: KERNEL_SOURCES,
    async run(output) {
      await (await import("./embed.ts")).embedKernels(output, false);
      writeFileSync(`${output}/records.ts`, (await import("./record-layouts.ts")).recordLayouts());
    },
  },
  package: {
    output: "dist",
    sources: ["src", "playground", "examples", "scripts", "package-lock.json"],
    run: async () => (await import("./bundle.ts")).bundle(),
  },
  types: {
    output: "dist/types",
    sources: ["src", "scripts/types.ts", "package-lock.json", "tsconfig.types.json"],
    run: async () => (await import("./types.ts")).writeTypes(),
  },
  "checked-kernels": {
    output: "build/checked",
    sources: KERNEL_SOURCES,
    run: async (output) => (await import("./embed.ts")).embedKernels(output, true),
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : ["kernels", "package", "types"]) {
  const { output, sources, run } = STEPS[name];
  const [stamp, digest] = [`build/${name}.stamp`, digestOf(sources)];
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) continue;
  console.error(`Building the ${name} …`);
  rmSync(stamp, { force: true });
  rmSync(output, { recursive: true, force: true });
  await run(output);
  mkdirSync("build", { recursive: true });
  writeFileSync(stamp, digest);
}
