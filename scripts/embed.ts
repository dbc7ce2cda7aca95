/** Writes the kernels and the helper thread's script into source files, so that the library fetches nothing. */
import { mkdirSync, writeFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { build } from "esbuild";
import { type Archive, piecesOf } from "../src/kernel/archive.ts";
import { compiled } from "./kernel-cache.ts";
import { KERNELS } from "./kernel-list.ts";
import { withoutLoaderPolyfill } from "./loader-plugin.ts";

function archiveOf(kernels: [name: string, Uint8Array][]): Archive {
  const pieces = piecesOf(kernels.map(([, binary]) => binary));
  return {
    lengths: Object.fromEntries(kernels.map(([name, { length }]) => [name, length])),
    deflated: deflateRawSync(Buffer.concat(pieces), { level: 9 }).toString("base64"),
  };
}

export async function embedKernels(folder: string, isChecked: boolean): Promise<void> {
  const binaries = await compiled(Object.entries(KERNELS).map(([name, kernel]) => [name, { ...kernel, isChecked }]));
  const entries = new Set(Object.values(KERNELS).map(({ entry }) => entry));
  const archives = [...entries].map((entry) => archiveOf(binaries.filter(([name]) => KERNELS[name].entry === entry)));
  const helper = await build({
    entryPoints: ["src/kernel/helper.ts"],
    bundle: true,
    minify: true,
    write: false,
    plugins: [withoutLoaderPolyfill],
  });
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    `${folder}/embedded.ts`,
    `import type { Archive } from "../archive.ts";\n` +
      `export const ARCHIVES: Archive[] = ${JSON.stringify(archives)};\n` +
      `export const HELPER_SOURCE: string = ${JSON.stringify(helper.outputFiles[0].text)};\n`,
  );
}
