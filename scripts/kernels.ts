/** Compiles assembly/ to WebAssembly modules. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import asc from "assemblyscript/asc";
import { type Constants, specialise } from "./specialise.ts";

export async function compileKernel(name: string, constants: Constants = {}): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main(
    [`assembly/${name}/index.ts`, "--config", "asconfig.json", "-o", "out.wasm"],
    {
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
    },
  );
  if (error || !binary) throw new Error(`assembly/${name}: ${stderr.toString() || error?.message}`);
  return binary;
}
