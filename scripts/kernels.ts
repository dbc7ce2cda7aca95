/** Compiles assembly/ to WebAssembly modules. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import asc from "assemblyscript/asc";
import { type Constants, specialise } from "./specialise.ts";

export async function compileKernel(entry: string, constants: Constants): Promise<Uint8Array> {
  const features = constants.FMA ? ["--enable", "relaxed-simd"] : [];
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([entry, "--config", "asconfig.json", "-o", "out.wasm", ...features], {
    readFile(file, base) {
      try {
        const text = readFileSync(join(base, file), "utf8");
        return file.endsWith(".ts") ? specialise(text, constants) : text;
      } catch (cause) {
        if ((cause as NodeJS.ErrnoException).code === "ENOENT") return null;
        throw cause;
      }
    },
    writeFile(_file, contents) {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${entry}: ${stderr.toString() || error?.message}`);
  return binary;
}
