/** Writes the kernels and the helper thread's script into one source file, so that the library fetches nothing. */
import { mkdirSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { LIMITS } from "../src/problem/limits.ts";
import { compileKernel } from "./kernels.ts";

export async function embedKernels(): Promise<void> {
  const binaries: Record<string, string> = {};
  const embed = (name: string, bytes: Uint8Array): void => {
    binaries[name] = Buffer.from(bytes).toString("base64");
  };
  for (const name of ["expression", "projection"]) embed(name, await compileKernel(name));
  for (const width of [2, 3]) embed(`stepper${width}`, await compileKernel("stepper", { WIDTH: width }));
  for (let degree = 1; degree <= LIMITS.degree; degree++)
    embed(`cell${degree}`, await compileKernel("cell", { MODES: degree + 1 }));

  const helper = await build({ entryPoints: ["src/kernel/helper.ts"], bundle: true, minify: true, write: false });
  mkdirSync("src/kernel/generated", { recursive: true });
  writeFileSync(
    "src/kernel/generated/embedded.ts",
    `export const BINARIES: Record<string, string> = ${JSON.stringify(binaries, null, 2)};\n` +
      `export const HELPER_SOURCE: string = ${JSON.stringify(helper.outputFiles[0].text)};\n`,
  );
}
