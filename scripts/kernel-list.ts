/** The WebAssembly modules, by the names that src/kernel/modules.ts loads, and the files that each is made of. */
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { LIMITS } from "../src/problem/limits.ts";
import type { Constants } from "./specialise.ts";

export interface Kernel {
  entry: string;
  /** Those of assembly/globals.d.ts that it uses. */
  constants: Constants;
  /** Modules that work in one memory each need their own part of its first page: [from, to) in kB. */
  staticData: readonly [number, number];
  /** With assertions, and not optimised. */
  isChecked?: boolean;
}

/** The slowest to compile comes first. Those with the same entry are packed together. */
export const KERNELS: Record<string, Kernel> = {
  core: { entry: "assembly/core.ts", constants: { MODES: 0 }, staticData: [1, 24] },
  ...Object.fromEntries(
    Array.from({ length: LIMITS.degree }, (_, n): [string, Kernel] => [
      `cell${n + 1}`,
      { entry: "assembly/cell.ts", constants: { MODES: n + 2 }, staticData: [24, 28] },
    ]),
  ),
  extended: { entry: "assembly/extended/machine.ts", constants: { FMA: 0 }, staticData: [28, 32] },
  extendedFused: { entry: "assembly/extended/machine.ts", constants: { FMA: 1 }, staticData: [32, 36] },
};

/** A file, and all that its imports lead to. */
export function sourcesOf(entry: string): string[] {
  const files = new Set([entry]);
  for (const file of files)
    for (const [, path] of readFileSync(file, "utf8").matchAll(/ from "(\.[^"]*)";/g))
      files.add(`${join(dirname(file), path)}.ts`);
  return [...files];
}
