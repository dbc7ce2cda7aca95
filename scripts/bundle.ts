/** Bundles the library, the command and the playground into dist/. */
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { type BuildOptions, build, type Metafile, type Plugin } from "esbuild";
import { readExamples } from "../src/node/package-files.ts";
import { notices } from "./licences.ts";
import { withoutLoaderPolyfill } from "./loader-plugin.ts";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const COMMON = {
  // An uncaught error prints its whole source line.
  lineLimit: 200,
  bundle: true,
  format: "esm",
  target: "es2022",
  metafile: true,
  legalComments: "none",
  mainFields: ["module", "main"],
  define: { EXAMPLES: JSON.stringify(readExamples("examples")) },
  plugins: [withoutLoaderPolyfill],
} satisfies BuildOptions;

/** Bundled CommonJS packages call `require`. Making one needs `import.meta.url`, which a user's own bundle may lack. */
const withoutRequire: Plugin = {
  name: "without-require",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
      kind === "require-call" && (isBuiltin(path) || path === "canvas") ? { path, namespace: "required" } : null,
    );
    // linkedom tries to load canvas, and does without it.
    onLoad({ filter: /./, namespace: "required" }, ({ path }) => ({
      contents: isBuiltin(path) ? `module.exports = process.getBuiltinModule("${path}");` : "throw new Error();",
    }));
  },
};

/** client-zip asks whether its input is a Response. That name makes Node load its HTTP parser, with a WebAssembly memory. */
const withoutResponse: Plugin = {
  name: "without-response",
  setup: ({ onLoad }) =>
    onLoad({ filter: /client-zip.index\.js$/ }, ({ path }) => ({
      contents: `class Response {}\n${readFileSync(path, "utf8")}`,
    })),
};

/**
 * Node 20 gives an object literal that opens with a spread a new hidden class for each key after it, which takes up to 30 µs.
 * Naming the usual prototype first avoids that, and changes nothing else.
 */
const withQuickSpreads: Plugin = {
  name: "with-quick-spreads",
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/\{(?=\s+\.\.\.)/g, "{ __proto__: Object.prototype,"),
      loader: "ts",
    })),
};

async function bundlePlayground(): Promise<Metafile> {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ["main.ts", "worker.ts", "offline.ts", "style.css"].map((file) => `playground/${file}`),
    outdir: "dist/playground",
    // Its main file asks for Node's streams.
    alias: { papaparse: "papaparse/papaparse.min.js" },
    minify: true,
  });
  for (const file of ["index.html", "icon.svg"]) copyFileSync(`playground/${file}`, `dist/playground/${file}`);
  return metafile;
}

export async function bundle(): Promise<void> {
  const node = await build({
    ...COMMON,
    platform: "node",
    entryPoints: {
      library: "src/node/library.ts",
      index: "src/node/index.ts",
      cli: "src/cli/launch.ts",
      command: "src/cli/main.ts",
      worker: "src/node/worker.ts",
      formats: "src/formats/index.ts",
    },
    outdir: "dist/node",
    splitting: true,
    // Its Node build is CommonJS, which cannot be trimmed and loads more slowly.
    alias: { yaml: "./node_modules/yaml/browser/index.js" },
    // Less to parse at start-up; the names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    external: Object.keys(dependencies),
    plugins: [withoutLoaderPolyfill, withoutRequire, withoutResponse, withQuickSpreads],
  });
  // Each is one file that needs nothing else, so a plain <script type="module"> can load it.
  const browser = await build({
    ...COMMON,
    entryPoints: { uwdg: "src/index.ts", formats: "src/formats/index.ts" },
    outdir: "dist/browser",
    minify: true,
    // Short lines would add 5 kB, even gzipped.
    lineLimit: 10_000,
  });
  writeFileSync("dist/LICENSES.txt", notices([node.metafile, browser.metafile, await bundlePlayground()]));
}
