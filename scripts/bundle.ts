/** Bundles the library, the command and the playground into dist/. */
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { type BuildOptions, build, type Metafile } from "esbuild";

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
} satisfies BuildOptions;

/** The licence of every package that went into a bundle. */
function notices(metafiles: Metafile[]): string {
  const inputs = metafiles.flatMap((metafile) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notice = (folder: string): string => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [`${name} ${version} (${license})`, ...texts.map((file) => readFileSync(`${folder}/${file}`, "utf8"))].join(
      "\n\n",
    );
  };
  return [...folders]
    .sort()
    .map(notice)
    .join(`\n${"-".repeat(80)}\n`);
}

async function bundlePlayground(): Promise<Metafile> {
  const files = readdirSync("examples").filter((file) => file.endsWith(".yaml"));
  const examples = Object.fromEntries(
    files.map((file) => [file.replace(".yaml", ""), readFileSync(`examples/${file}`, "utf8")]),
  );
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ["main.ts", "worker.ts", "offline.ts", "style.css"].map((file) => `playground/${file}`),
    outdir: "dist/playground",
    minify: true,
    define: { EXAMPLES: JSON.stringify(examples) },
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
      cli: "src/cli/main.ts",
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
    // linkedom tries to load canvas, and does without it.
    external: [...Object.keys(dependencies), "canvas"],
    // Bundled CommonJS packages require Node's own modules.
    banner: {
      js: 'import { createRequire as bundleRequire } from "node:module"; const require = bundleRequire(import.meta.url);',
    },
  });
  // Each is one file that needs nothing else, so a plain <script type="module"> can load it.
  const browser = await build({
    ...COMMON,
    entryPoints: { uwdg: "src/index.ts", formats: "src/formats/index.ts" },
    outdir: "dist/browser",
    minify: true,
  });
  writeFileSync("dist/LICENSES.txt", notices([node.metafile, browser.metafile, await bundlePlayground()]));
}
