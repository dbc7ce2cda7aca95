/** Bundles the library, the command and the playground into dist/. */
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { type BuildOptions, build, type Metafile, type Plugin } from "esbuild";
import { readExamples } from "../src/node/package-files.ts";
import { withLzmaKernels } from "./repack.ts";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const ALIASES = { "mathjs/number": "./scripts/mathjs-parts.js" };

const COMMON = {
  alias: ALIASES,
  // An uncaught error prints its whole source line.
  lineLimit: 200,
  bundle: true,
  format: "esm",
  target: "es2022",
  metafile: true,
  legalComments: "none",
  mainFields: ["module", "main"],
  define: { EXAMPLES: JSON.stringify(readExamples("examples")) },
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

/** In a single file, one import() makes esbuild wrap every module that it leads to in a function, which adds 5 kB. */
const withStaticImports: Plugin = {
  name: "with-static-imports",
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const imports: string[] = [];
      const body = readFileSync(path, "utf8").replace(/(?<=await )import\((".*?")\)/g, (_, source) => {
        const name = `imported${imports.length}`;
        imports.push(`import * as ${name} from ${source};`);
        return name;
      });
      return imports.length ? { contents: imports.join("") + body, loader: "ts" } : null;
    }),
};

/** The licence of every package that went into a bundle. */
function notices(metafiles: Metafile[]): string {
  const inputs = metafiles.flatMap((metafile) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notice = (folder: string): string => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const files = readdirSync(folder);
    const read = (file: string): string => readFileSync(`${folder}/${file}`, "utf8");
    const texts = files.filter((file) => /^(licen[cs]e|notice)/i.test(file)).map(read);
    // Some keep it at the end of their README.
    const inReadme = !texts.length && files.includes("README.md") && /^#+ licen[cs]e$.*/ims.exec(read("README.md"));
    return [`${name} ${version} (${license})`, ...(inReadme || texts)].join("\n\n");
  };
  return [...folders]
    .sort()
    .map(notice)
    .join(`\n${"-".repeat(80)}\n`);
}

async function bundlePlayground(): Promise<Metafile> {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ["main.ts", "worker.ts", "offline.ts", "style.css"].map((file) => `playground/${file}`),
    outdir: "dist/playground",
    // Its main file asks for Node's streams.
    alias: { ...ALIASES, papaparse: "papaparse/papaparse.min.js" },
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
      worker: "src/node/worker.ts",
      formats: "src/formats/index.ts",
    },
    outdir: "dist/node",
    splitting: true,
    // Its Node build is CommonJS, which cannot be trimmed and loads more slowly.
    alias: { ...ALIASES, yaml: "./node_modules/yaml/browser/index.js" },
    // Less to parse at start-up; the names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    external: Object.keys(dependencies),
    plugins: [withoutRequire, withoutResponse, withQuickSpreads],
  });
  // Each is one file that needs nothing else, so a plain <script type="module"> can load it.
  const browser = await build({
    ...COMMON,
    entryPoints: { uwdg: "src/index.ts", formats: "src/formats/index.ts" },
    outdir: "dist/browser",
    minify: true,
    // Short lines would add 5 kB, even gzipped.
    lineLimit: 10_000,
    plugins: [withLzmaKernels, withStaticImports],
  });
  writeFileSync("dist/LICENSES.txt", notices([node.metafile, browser.metafile, await bundlePlayground()]));
}
