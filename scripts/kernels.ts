/** Compiles assembly/ to WebAssembly modules. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import type { Kernel } from "./kernel-list.ts";
import { withMultiplyAdds } from "./multiply-add.ts";
import { specialise } from "./specialise.ts";

/** Lets constant offsets become part of loads and stores. asc turns that off once it is told where static data go. */
const foldOffsets = { afterCompile: () => binaryen.setLowMemoryUnused(true) };

export async function compileKernel({ entry, constants, staticData, isChecked }: Kernel): Promise<Uint8Array> {
  const [from, to] = staticData.map((kilobytes) => 1024 * kilobytes);
  const target = isChecked ? "checked" : "release";
  const options = `--config asconfig.json --target ${target} --memoryBase ${from} --lowMemoryLimit ${to} -o out.wasm`;
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([entry, ...options.split(" ")], {
    transforms: [foldOffsets as never],
    readFile(file, base) {
      try {
        const text = readFileSync(join(base, file), "utf8");
        return file.endsWith(".ts") ? specialise(text, constants, isChecked) : text;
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
  return withMultiplyAdds(binary);
}
