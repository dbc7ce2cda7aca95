/** Keeps each compiled kernel in build/kernels, and compiles again only those whose own sources have changed. */
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { Worker } from "node:worker_threads";
import { digestOf } from "./digest.ts";
import { type Kernel, sourcesOf } from "./kernel-list.ts";

const MAX_THREADS = 4;
const COMPILER = [
  "asconfig.json",
  "assembly/complex.ts",
  "src/kernel/unfuse.ts",
  ...["kernels", "specialise", "multiply-add"].map((name) => `scripts/${name}.ts`),
  ...["assemblyscript", "wabt"].map((name) => `node_modules/${name}/package.json`),
];

interface Entry {
  name: string;
  kernel: Kernel;
  /** Its name is the digest of the sources. */
  file: string;
}

/** Threads, unlike processes, share the machine code of the optimiser, which is itself WebAssembly. */
async function compileOnThread(queue: Entry[]): Promise<void> {
  const worker = new Worker("./build/tools/scripts/compile-worker.js");
  for (let entry = queue.shift(); entry; entry = queue.shift()) {
    worker.postMessage(entry.kernel);
    const [binary] = await once(worker, "message");
    const folder = dirname(entry.file);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    writeFileSync(`${folder}/partial`, binary);
    renameSync(`${folder}/partial`, entry.file);
  }
  await worker.terminate();
}

export async function compiled(kernels: [name: string, Kernel][]): Promise<[name: string, Uint8Array][]> {
  const entries = kernels.map(([name, kernel]): Entry => {
    const digest = digestOf([...COMPILER, ...sourcesOf(kernel.entry)], kernel);
    return { name, kernel, file: `build/kernels/${name}${kernel.isChecked ? "-checked" : ""}/${digest}.wasm` };
  });
  const queue = entries.filter(({ file }) => !existsSync(file));
  if (queue.length) console.error(`  compiling ${queue.map(({ name }) => name).join(", ")}`);
  const threads = Math.min(MAX_THREADS, availableParallelism(), queue.length);
  await Promise.all(Array.from({ length: threads }, () => compileOnThread(queue)));
  return entries.map(({ name, file }) => [name, readFileSync(file)]);
}
