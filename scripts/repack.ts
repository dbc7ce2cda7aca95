/** The kernels of the browser's bundle, packed by LZMA. That is 17 kB less to fetch, but slower to unpack than deflate. */
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { inflateRawSync } from "node:zlib";
import type { Plugin } from "esbuild";
import { compress } from "lzma1";
import { decodeLzma } from "../src/kernel/lzma.ts";
import { digestOf } from "./digest.ts";

const EMBEDDED = "src/kernel/generated/embedded.ts";
const CACHE = "build/repacked";
const UNPACKING = `
import { platform } from "../../platform.ts";
import { decodeLzma } from "../lzma.ts";
platform.inflate = async (text) => decodeLzma(Uint8Array.from(atob(text), (character) => character.charCodeAt(0)));
`;

function repacked(deflated: string): string {
  const kernels = inflateRawSync(Buffer.from(deflated, "base64"));
  const packed = compress(kernels, 9);
  if (!kernels.equals(decodeLzma(packed))) throw new Error("src/kernel/lzma.ts cannot read what lzma1 has written");
  return Buffer.from(packed).toString("base64");
}

/** Packing takes seconds, so its result is kept. */
function repackedSource(): string {
  const file = `${CACHE}/${digestOf([EMBEDDED, "src/kernel/lzma.ts", "scripts/repack.ts", "node_modules/lzma1/package.json"])}`;
  if (!existsSync(file)) {
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(`${CACHE}/partial`, readFileSync(EMBEDDED, "utf8").replace(/(?<="deflated":")[^"]*/g, repacked));
    renameSync(`${CACHE}/partial`, file);
  }
  return readFileSync(file, "utf8");
}

export const withLzmaKernels: Plugin = {
  name: "with-lzma-kernels",
  setup: ({ onLoad }) =>
    onLoad({ filter: /generated.embedded\.ts$/ }, () => ({ contents: repackedSource() + UNPACKING, loader: "ts" })),
};
